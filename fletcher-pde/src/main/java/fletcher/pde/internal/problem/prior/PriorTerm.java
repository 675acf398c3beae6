package fletcher.pde.internal.problem.prior;

import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.choice.Preference;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.operator.Request;
import fletcher.pde.internal.problem.discrete.Coupling;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.LaidOut;
import fletcher.pde.internal.problem.discrete.Lazy;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.statement.Belief;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The term ½ (z − mean)ᵀR (z − mean) of one control's declared prior. Its methods are collective.
 */
final class PriorTerm {
  final Slot slot;
  final Belief belief;
  final int offset;
  final double[] mean;

  /** A and M, for a field. */
  final Lazy<Block> root;

  final Lazy<Block> mass;
  private final Lazy<double[]> rootDiagonal;
  private final Lazy<double[]> massDiagonal;

  /**
   * Nothing says when a metric is done with, so the two that were used last keep their inverses.
   */
  private final Shifted[] recent;

  private final Lazy<Inverse> massInverse;
  private final double[] first;
  private final double[] second;

  PriorTerm(LaidOut problem, Slot slot, Belief belief) {
    Discretization model = problem.discretization();
    int[] offsets = problem.offsetsOf(slot);
    if (offsets.length != 1) {
      throw new IllegalArgumentException(
          slot.unknown + " varies in time, so it takes no prior; regularize it in the objective");
    }
    this.slot = slot;
    this.belief = belief;
    offset = offsets[0];
    mean = model.fields.entriesOf(slot, belief.mean(), "the prior's mean of " + slot.unknown);
    root = new Lazy<>(() -> assemble(model, slot, belief.gamma(), belief.delta()));
    mass = new Lazy<>(() -> assemble(model, slot, 0, 1));
    rootDiagonal = new Lazy<>(() -> BlockSystem.of(root.get()).diagonal());
    massDiagonal = new Lazy<>(() -> BlockSystem.of(mass.get()).diagonal());
    recent = new Shifted[] {new Shifted(model), new Shifted(model)};
    massInverse = new Lazy<>(() -> updated(inverseOf(model, mass.get()), null));
    first = new double[slot.size];
    second = new double[slot.size];
  }

  /** Returns γK + δM on a control's free nodes. */
  static Block assemble(Discretization model, Slot slot, double gamma, double delta) {
    Graph graph = model.form.graph();
    Quantity row = slot.unknown.test();
    Quantity column = slot.unknown.direction();
    Graph.Terms sum = graph.terms();
    sum.add(
        delta, graph.times(graph.input(Sample.valueOf(row)), graph.input(Sample.valueOf(column))));
    for (int axis = 0; gamma > 0 && axis < model.sampler.mesh().dimension(); axis++) {
      sum.add(
          gamma,
          graph.times(graph.input(new Sample(row, axis)), graph.input(new Sample(column, axis))));
    }
    Form form = Form.of(graph, slot.unknown.support(), sum.sum());
    var coupling = (Coupling.Sparse) Coupling.between(slot, slot, true, model.algebra);
    model
        .assembler
        .compile(List.of(Request.of(form, row, column).withSymmetry(true)), false)
        .addTo(List.of(coupling.begin()));
    coupling.finish();
    return coupling.block();
  }

  private static Inverse inverseOf(Discretization model, Block block) {
    return model.algebra.inverse(
        BlockSystem.of(block), Inverse.Purpose.EXACT, Preference.AUTOMATIC);
  }

  private Inverse updated(Inverse inverse, double @Nullable [] shift) {
    if (!inverse.update(shift)) {
      throw new IllegalArgumentException(
          "the prior of %s is not positive definite to working precision: %s"
              .formatted(slot.unknown, inverse.failure()));
    }
    return inverse;
  }

  /** Returns R (z − mean), on this control's entries alone. */
  double[] pull(double[] x) {
    double[] deviation = new double[slot.size];
    Arrays.setAll(deviation, i -> x[offset + i] - mean[i]);
    double[] pull = new double[slot.size];
    addProduct(1, deviation, pull, 0);
    return pull;
  }

  /** Adds a weight times R v to {@code out}. This control's entries of both begin at an index. */
  void addProduct(double weight, double[] v, double[] out, int at) {
    if (slot.isScalar()) {
      for (int i = at; i < at + slot.size; i++) {
        out[i] += weight * belief.delta() * v[i];
      }
    } else if (belief.order() == 1) {
      root.get().multiply(weight, v, at, out, at, true);
    } else {
      root.get().multiply(1, v, at, first, 0, false);
      massInverse.get().solve(first, 0, second, 0);
      root.get().multiply(weight, second, 0, out, at, true);
    }
  }

  /**
   * Writes about (R + S)⁻¹g for a field, where S is diagonal; for S = 0 it is exact. At order 2 it
   * takes (A + T) M⁻¹(A + T) with T M⁻¹T ≈ S, as Pearson and Wathen do.
   */
  void solve(double[] shift, double[] g, double[] out) {
    Inverse inverse = inverseFor(shift);
    if (belief.order() == 1) {
      inverse.solve(g, offset, out, offset);
    } else {
      inverse.solve(g, offset, first, 0);
      mass.get().multiply(1, first, 0, second, 0, false);
      inverse.solve(second, 0, out, offset);
    }
  }

  /** Writes numbers of the size of the diagonal of R + S, for a field. */
  void diagonal(double[] shift, double[] out) {
    double[] a = rootDiagonal.get();
    for (int i = 0; i < a.length; i++) {
      double own = belief.order() == 1 ? a[i] : a[i] * (a[i] / massDiagonal.get()[i]);
      out[offset + i] = own + shift[offset + i];
    }
  }

  @SuppressWarnings("ReferenceEquality") // A metric is known by its array, on all ranks alike.
  private Inverse inverseFor(double[] shift) {
    if (recent[0].shift != shift) {
      Collections.swap(Arrays.asList(recent), 0, 1);
    }
    Inverse inverse = recent[0].inverse.get();
    if (recent[0].shift != shift) {
      double[] own = Arrays.copyOfRange(shift, offset, offset + slot.size);
      if (belief.order() == 2) {
        double[] masses = massDiagonal.get();
        Arrays.setAll(own, i -> Math.sqrt(own[i] * masses[i]));
      }
      updated(inverse, slot.space.maxAbs(own) == 0 ? null : own);
      recent[0].shift = shift;
    }
    return inverse;
  }

  /** An inverse of A plus a diagonal, and the metric's shift that it was last updated for. */
  private final class Shifted {
    final Lazy<Inverse> inverse;
    double @Nullable [] shift;

    Shifted(Discretization model) {
      inverse = new Lazy<>(() -> inverseOf(model, root.get()));
    }
  }
}
