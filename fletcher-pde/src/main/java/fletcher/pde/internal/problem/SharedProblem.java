package fletcher.pde.internal.problem;

import fletcher.core.internal.kink.Kinked;
import fletcher.core.posterior.Prior;
import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.problem.discrete.LaidOut;
import fletcher.pde.internal.problem.prior.ModelPrior;
import fletcher.pde.internal.problem.prior.PriorProblem;
import fletcher.pde.internal.problem.series.SeriesForms;
import fletcher.pde.internal.problem.series.SeriesProblem;
import fletcher.pde.internal.problem.statement.FieldValues;
import fletcher.pde.internal.problem.statement.Schedule;
import fletcher.pde.internal.problem.statement.Statement;
import fletcher.pde.internal.problem.steady.ModelProblem;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A model's problem that several threads may solve at once. A {@link ModelProblem} works in arrays
 * of its own, so each calling thread gets one, which lasts as long as both it and this problem do.
 */
public final class SharedProblem implements Kinked {
  private final Statement statement;
  private final Schedule schedule;
  private final List<Statement.Term> finalCost;
  private final Geometry mesh;
  private final Space space;
  private final Function<double[], List<String>> notices;
  private final Map<Thread, Instance> instances = new WeakHashMap<>();
  private final int variables;
  private final int constraints;

  /**
   * Builds the problem on the whole mesh, divided among the space's ranks. Collective.
   *
   * @throws IllegalArgumentException on every rank, if the statement is ill-formed
   */
  public SharedProblem(
      Statement statement,
      Schedule schedule,
      List<Statement.Term> finalCost,
      Geometry mesh,
      Space space,
      Function<double[], List<String>> notices) {
    this.schedule = schedule;
    this.finalCost = finalCost;
    this.notices = notices;
    this.statement = statement;
    this.mesh = mesh;
    this.space = space;
    Problem first = instance();
    // Asking for the start also checks it.
    variables = first.start().length;
    constraints = first.constraints();
  }

  /** Returns sentences on what the statement allows, but may not mean. */
  public List<String> doubts() {
    return own().bare().doubts();
  }

  public FieldValues fields() {
    return own().bare().values();
  }

  /** Returns the prior of all controls, for the posterior at a minimum. */
  public Prior priorAt(double[] x) {
    return new ModelPrior(own().bare(), x);
  }

  @Override
  public int variables() {
    return variables;
  }

  @Override
  public int constraints() {
    return constraints;
  }

  @Override
  public Space space() {
    return space;
  }

  @Override
  public double[] start() {
    return instance().start();
  }

  @Override
  public Evaluation evaluate(double[] x) {
    return instance().evaluate(x);
  }

  @Override
  public Optional<Metric> metric() {
    return instance().metric();
  }

  @Override
  public Optional<Bounds> variableBounds() {
    return instance().variableBounds();
  }

  @Override
  public Optional<Bounds> constraintBounds() {
    return instance().constraintBounds();
  }

  @Override
  public Optional<int[]> stateVariables() {
    return instance().stateVariables();
  }

  @Override
  public boolean hasOtherKinks() {
    return own().bare().hasOtherKinks();
  }

  @Override
  public Optional<Kinks> kinks() {
    return Kinked.of(instance());
  }

  @Override
  public Optional<Coarse> coarser() {
    return instance().coarser();
  }

  @Override
  public String identity() {
    return instance().identity();
  }

  @Override
  public Optional<long[]> globalIndices() {
    return instance().globalIndices();
  }

  @Override
  public List<String> notices(double[] x) {
    return Stream.concat(Diagnosis.at(own().bare(), x).stream(), notices.apply(x).stream())
        .toList();
  }

  private Problem instance() {
    return own().whole();
  }

  private synchronized Instance own() {
    return instances.computeIfAbsent(
        Thread.currentThread(),
        thread -> {
          LaidOut bare = newProblem();
          return new Instance(bare, PriorProblem.of(bare));
        });
  }

  private LaidOut newProblem() {
    SeriesForms.requireTimeFor(statement, schedule, finalCost);
    if (!schedule.repeats()) {
      return ModelProblem.of(statement, mesh, space);
    }
    var forms = new SeriesForms(statement, schedule, finalCost, mesh.dimension());
    LocalMesh local = mesh.local(space.communicator());
    return new SeriesProblem(forms, () -> new Sampler(local, space));
  }

  /** A thread's problem, without and with the declared priors. */
  private record Instance(LaidOut bare, Problem whole) {}
}
