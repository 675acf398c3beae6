package fletcher.pde.internal.problem.steady;

import fletcher.core.problem.Metric;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.problem.discrete.Coupling;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.Fields;
import fletcher.pde.internal.problem.discrete.Matrix;
import fletcher.pde.internal.problem.discrete.MatrixForm.Pair;
import fletcher.pde.internal.problem.discrete.Slot;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the diagonal D of a {@link MatchedPreconditioner}: Dᵢ² = Mᵢ Σ (J_z W_z^(−1/2) 1)ᵢ², summed
 * over the controls that are sources, in cells or on facets. Taken node by node from the metric, it
 * follows a variable coefficient, and vanishes where a bound holds the control.
 *
 * <p>Where W_z holds a stiffness matrix, its size depends on the frequency, and D can match only
 * one. A wave on which a stiffness matrix is t times its diagonal has <em>frequency</em> t. The one
 * that counts is where J_u and D are equal, since J_u dominates above it.
 */
public final class MatchingShift {
  private static final int FREQUENCY_ITERATIONS = 4;

  /** D is too small for all slower waves, so matching below the crossing balances the error. */
  private static final double BELOW_CROSSING = 0.1;

  private final Space space;
  private final List<Pair> sources;

  /**
   * For each source, the state's nodes for each of the control's, over which its mass is spread.
   */
  private final double[] densities;

  private final int variables;
  private final int constraints;
  private final boolean isConstant;
  private double[] shift = {};
  private double[] roots = {};
  private double frequency = 1;
  private @Nullable Metric lastMetric;

  public MatchingShift(Discretization model, List<Pair> sources) {
    Fields fields = model.fields;
    space = model.space;
    densities = new double[sources.size()];
    Arrays.setAll(
        densities, k -> nodes(model, sources.get(k).row()) / nodes(model, sources.get(k).column()));
    this.sources = sources;
    variables = Fields.end(fields.slots());
    constraints = Fields.end(fields.states());
    isConstant = sources.stream().allMatch(Pair::isConstant);
  }

  private static double nodes(Discretization model, Slot slot) {
    return model.space.sum(model.sampler.spaceOf(slot.unknown).ownedCount());
  }

  /** Returns whether any control is a source. */
  boolean exists() {
    return !sources.isEmpty();
  }

  /** Returns the diagonal of |D|, which is valid until the next call. Collective. */
  public double[] of(Matrix jacobian, Metric metric, double[] stateWeights) {
    if (isConstant && metric.equals(lastMetric)) {
      return shift;
    }
    boolean isFirst = lastMetric == null;
    lastMetric = metric;
    if (isFirst) {
      shift = new double[constraints];
    }
    if (roots.length == 0) {
      roots = new double[variables];
    }
    if (metric instanceof ModelMetric own && own.isSmoothing()) {
      if (isFirst) {
        findFrequency(jacobian, own, stateWeights);
      }
      own.withStiffness(frequency, roots);
    } else {
      space.copy(metric.diagonal(), roots);
    }
    match(jacobian, stateWeights);
    if (isFirst && isConstant) {
      // Without bounds there is no second call.
      roots = new double[0];
    }
    return shift;
  }

  /**
   * Solves t·trace(J_u) = trace(D(t)), by steps that are exact if D falls like 1/√t. States differ
   * in their units, so each has its own traces, and the largest ratio counts.
   */
  private void findFrequency(Matrix jacobian, ModelMetric metric, double[] stateWeights) {
    Map<Slot, Double> traces = new LinkedHashMap<>();
    for (Coupling coupling : jacobian.couplings()) {
      if (coupling instanceof Coupling.Sparse block && block.row().equals(block.column())) {
        traces.put(block.row(), space.sum(Arrays.stream(block.diagonal()).map(Math::abs).sum()));
      }
    }
    traces.values().removeIf(trace -> !(trace > 0));
    for (int k = 0; k < FREQUENCY_ITERATIONS && !traces.isEmpty(); k++) {
      metric.withStiffness(frequency, roots);
      match(jacobian, stateWeights);
      double ratio = 0;
      for (var trace : traces.entrySet()) {
        Slot state = trace.getKey();
        double matched = space.sum(Arrays.stream(shift, state.offset, state.end()).sum());
        ratio = Math.max(ratio, matched / trace.getValue());
      }
      frequency = Math.min(1, Math.cbrt(frequency * ratio * ratio));
    }
    frequency *= BELOW_CROSSING;
  }

  /** Sets the shift from the controls' weights, which the array of roots holds on entry. */
  private void match(Matrix jacobian, double[] stateWeights) {
    for (int i = constraints; i < variables; i++) {
      roots[i] = 1 / Math.sqrt(roots[i]);
    }
    Arrays.fill(shift, 0);
    for (Coupling coupling : jacobian.couplings()) {
      int source = sourceOf(coupling);
      if (source >= 0) {
        // The product goes to the states' part of the same array, which holds no root.
        coupling.multiply(1, roots, roots, false);
        addSquares(densities[source], roots, coupling.row().offset, coupling.row().end());
      }
    }
    for (int i = 0; i < constraints; i++) {
      shift[i] = Math.sqrt(stateWeights[i] * shift[i]);
    }
  }

  private void addSquares(double factor, double[] product, int from, int to) {
    for (int i = from; i < to; i++) {
      shift[i] += factor * product[i] * product[i];
    }
  }

  /** Returns a coupling's place among the sources, or -1. */
  private int sourceOf(Coupling coupling) {
    int k = sources.size() - 1;
    while (k >= 0
        && !(sources.get(k).row().equals(coupling.row())
            && sources.get(k).column().equals(coupling.column()))) {
      k--;
    }
    return k;
  }
}
