package fletcher.pde.internal.problem.steady;

import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.problem.discrete.Matrix;
import fletcher.pde.internal.problem.discrete.ShiftShare;
import java.util.OptionalDouble;

/**
 * Pearson and Wathen's preconditioner (J_u + D) M⁻¹ (J_u + D)ᵀ, where M is the metric on the
 * states. The diagonal D is chosen so that D M⁻¹D matches the term J_z W_z⁻¹J_zᵀ of the controls
 * that are sources, which the state preconditioner leaves out. The two cross terms are then the
 * only error, however small the controls' weight is. A {@link ShiftShare} keeps them small.
 */
final class MatchedPreconditioner implements Preconditioner {
  private final Space space;
  private final Inverse inverse;
  private final ShiftShare share;
  private final boolean adapts;
  private final double[] between;
  private final Space.Loop weigh = this::weigh;
  private double[] weights = {};
  private OptionalDouble proven = OptionalDouble.empty();

  MatchedPreconditioner(Space space, Inverse inverse, ShiftShare share, boolean adapts, int size) {
    this.adapts = adapts;
    this.share = share;
    this.space = space;
    this.inverse = inverse;
    between = new double[size];
  }

  /**
   * Prepares for the present J_u, keeps the weights M, and returns whether J_u + D could be
   * inverted. Collective.
   */
  boolean update(Matrix jacobian, Metric metric, double[] stateWeights, double[] shift) {
    weights = stateWeights;
    boolean usable = share.invert(inverse, shift, adapts, between);
    proven =
        usable && inverse.isExact()
            ? MatchingProof.singularValue(space, jacobian, metric, stateWeights, between)
            : OptionalDouble.empty();
    return usable;
  }

  @Override
  public OptionalDouble provenSingularValue() {
    return proven;
  }

  @Override
  public void apply(double[] in, double[] out) {
    inverse.solve(in, 0, between, 0);
    space.forRange(between.length, 1, weigh);
    inverse.solveTranspose(between, 0, out, 0);
  }

  @Override
  public String description() {
    return "matched, by " + inverse.description();
  }

  private void weigh(int part, int from, int to) {
    double[] vector = between;
    double[] factors = weights;
    for (int i = from; i < to; i++) {
      vector[i] *= factors[i];
    }
  }
}
