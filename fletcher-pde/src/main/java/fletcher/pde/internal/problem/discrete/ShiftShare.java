package fletcher.pde.internal.problem.discrete;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse;

/**
 * The share c of the diagonal D that a {@code MatchedPreconditioner} adds to J_u.
 *
 * <p>On a wave where J_u is λ times D, the Schur complement over the preconditioner is (λ² + 1)/(λ
 * + c)². With c = √(λ² + 1) − λ for the least λ, that lies between 1/(1 + c²) and 1. So the
 * condition number is 2 only where D outweighs J_u on some wave. One solve shows the least λ, since
 * the largest entry of (J_u + cD)⁻¹D 1 is about 1/(λ + c). The share is kept from point to point.
 */
public final class ShiftShare {
  /** A change of the condition number by less than this does not repay another set-up. */
  private static final double WORTH_UPDATING = 0.15;

  private final Space space;
  private double first = 1;
  private double share = 1;
  private boolean isInUse;

  ShiftShare(Space space) {
    this.space = space;
  }

  /** Ends a solve. The next one starts anew. */
  public void forget() {
    isInUse = false;
  }

  /** Lets the next solve start from a coarser mesh's share, which saves it one set-up. */
  public void inherit(ShiftShare coarse) {
    first = coarse.share;
  }

  /**
   * Updates an inverse for J_u + cD, and returns whether it is usable. If it is exact, the scratch
   * vector then holds cD. Collective.
   *
   * @param adapts whether c may leave 1, which needs a single state and finite shifts
   */
  public boolean invert(Inverse inverse, double[] shift, boolean adapts, double[] scratch) {
    if (!isInUse) {
      share = first;
      first = 1;
      isInUse = true;
    }
    boolean usable = update(inverse, shift, scratch);
    if (!usable || !adapts || inverse.isExact()) {
      return usable;
    }
    inverse.solve(shift, 0, scratch, 0);
    double least = Math.max(0, 1 / space.maxAbs(scratch) - share);
    double best = 1 / (Math.hypot(least, 1) + least);
    if (Math.abs(best * best - share * share) <= WORTH_UPDATING) {
      return true;
    }
    share = best;
    return update(inverse, shift, scratch);
  }

  private boolean update(Inverse inverse, double[] shift, double[] scratch) {
    space.scale(share, shift, scratch);
    return inverse.update(scratch);
  }
}
