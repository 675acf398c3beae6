package fletcher.pde.internal.problem.steady;

import fletcher.core.problem.Problem;
import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.operator.NodalData;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.Fields;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.statement.Unknown;
import fletcher.pde.internal.space.Remeshing;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** The same model on a coarser mesh, with the interpolation of its solution. */
public final class CoarseModel implements Problem.Coarse {
  /** Below this many nodes a solve from the model's own start costs less than another level. */
  private static final int FEWEST_NODES = 2000;

  /** Copies of a mesh make a level pay sooner, until it is too coarse to resemble the next. */
  private static final int MOST_COPIES = 4;

  /** A level has about this many times fewer nodes than the next, or fewer still. */
  private static final int LEAST_RATIO = 3;

  private final Discretization fine;
  private final Discretization coarse;
  private final ModelProblem problem;
  private final Map<Basis, UnaryOperator<double[]>> refinements = new HashMap<>();

  public CoarseModel(Discretization fine, Discretization coarse) {
    this.fine = fine;
    this.coarse = coarse;
    problem = new ModelProblem(coarse);
  }

  /** Returns the coarser model if there is one and it pays. Collective. */
  static Optional<Problem.Coarse> of(Discretization fine) {
    return onCoarserMesh(
        fine,
        1,
        samplers ->
            new CoarseModel(fine, new Discretization(fine.statement, fine.form, samplers.get())));
  }

  /** Builds a problem from samplers of a coarser mesh, if there is one and it pays. Collective. */
  public static Optional<Problem.Coarse> onCoarserMesh(
      Discretization fine, int copies, Function<Supplier<Sampler>, Problem.Coarse> builder) {
    LocalMesh mesh = fine.sampler.mesh();
    int nodes = mesh.geometry().nodeCount();
    Optional<Geometry> coarser =
        Math.max(nodes, largestField(fine)) * Math.min(copies, MOST_COPIES) < FEWEST_NODES
            ? Optional.empty()
            : mesh.geometry().coarser();
    while (coarser.isPresent() && coarser.get().nodeCount() > nodes / LEAST_RATIO) {
      coarser = coarser.get().coarser();
    }
    if (coarser.isEmpty() || coarser.get().maxRanks() < mesh.communicator().size()) {
      return Optional.empty();
    }
    try {
      LocalMesh local = coarser.get().local(mesh.communicator());
      Supplier<Sampler> samplers =
          () ->
              new Sampler(
                  local,
                  fine.space,
                  (data, target) ->
                      Remeshing.between(fine.sampler.spaceOf(data), target)
                          .apply(averaged(fine, data)));
      return Optional.of(builder.apply(() -> samplers.get().moveTo(fine.sampler.moment())));
    } catch (IllegalArgumentException unresolved) {
      // A thin region or a short boundary has vanished, which all ranks find together.
      return Optional.empty();
    }
  }

  private static long largestField(Discretization model) {
    return model.fields.states().stream()
        .filter(slot -> !slot.isScalar())
        .mapToLong(slot -> slot.layout().globalSize())
        .max()
        .orElse(0);
  }

  /**
   * Returns the local means of P1 data, so that a jump or noise between the coarse nodes still
   * counts. The boundary keeps its values, where a mean would be one-sided. So do other data: a
   * mean would cost P2 an order of accuracy, and is no change for P0.
   */
  private static double[] averaged(Discretization fine, NodalData data) {
    double[] values = fine.sampler.values(data);
    Basis basis = data.basis();
    if (basis != LinearBasis.P1) {
      return values;
    }
    Graph graph = fine.form.graph();
    double[] mass = fine.assembler.lumpedMass(Support.DOMAIN, basis);
    double[] mean =
        fine.assembler.moments(
            Form.of(graph, Support.DOMAIN, graph.input(Sample.valueOf(data))), basis);
    for (int node = 0; node < mean.length; node++) {
      mean[node] /= mass[node];
    }
    fine.sampler.nodes(Support.BOUNDARY, basis).stream().forEach(node -> mean[node] = values[node]);
    return mean;
  }

  @Override
  public ModelProblem problem() {
    return problem;
  }

  @Override
  public double[] refineVariables(double[] x) {
    fine.shiftShare.inherit(coarse.shiftShare);
    var refined = new double[Fields.end(fine.fields.slots())];
    for (Slot slot : fine.fields.slots()) {
      double[] values = coarse.fields.expanded(slot.unknown, x);
      if (slot.unknown.role() != Unknown.Role.LIFTING) {
        double[] whole = refineWhole(slot, values);
        fine.fields.summands(slot.unknown).forEach(s -> s.extract(whole, refined, s.offset));
      }
    }
    return refined;
  }

  /** The multipliers are the nodal values of a function, the adjoint state. */
  @Override
  public double[] refineMultipliers(double[] y) {
    var refined = new double[Fields.end(fine.fields.equations())];
    for (Slot slot : coarse.fields.equations()) {
      double[] adjoint = slot.newExpanded();
      slot.expand(y, adjoint);
      Slot target = fine.fields.equations().get(slot.index);
      target.extract(refineWhole(slot, adjoint), refined, target.offset);
    }
    return refined;
  }

  private double[] refineWhole(Slot slot, double[] values) {
    if (slot.isScalar()) {
      return values;
    }
    return slot.unknown.support().isDomain() ? refine(slot, values) : refineOnPart(slot, values);
  }

  /** The two meshes resolve a part differently, so coarse nodes outside it must not count. */
  private double[] refineOnPart(Slot slot, double[] values) {
    var inside = new double[values.length];
    coarse.sampler.nodes(slot.unknown.support(), slot.unknown.basis()).stream()
        .forEach(node -> inside[node] = 1);
    double[] share = refine(slot, inside);
    double[] refined = refine(slot, values);
    Arrays.setAll(refined, node -> share[node] > 0 ? refined[node] / share[node] : 0);
    return refined;
  }

  private double[] refine(Slot slot, double[] values) {
    return refinements
        .computeIfAbsent(
            slot.unknown.basis(),
            basis -> Remeshing.between(coarse.sampler.spaceOf(basis), fine.sampler.spaceOf(basis)))
        .apply(values);
  }
}
