package fletcher.core.internal.kink;

import fletcher.core.internal.standard.Halt;
import fletcher.core.problem.Problem;
import fletcher.core.run.Status;

/**
 * Ends a solve whose steps cross a declared kink back and forth. The model is then wrong at any
 * length, so the radius collapses while the dual residual stays. Other problems are left alone.
 */
public final class Chatter {
  /** A radius below this share of the largest so far has collapsed. */
  private static final double COLLAPSED = 1e-3;

  /** This many such steps in a row may pass before the dual residual has halved. */
  private static final int PATIENCE = 40;

  private final boolean isRough;
  private double largestRadius;
  private double dualToHalve = Double.POSITIVE_INFINITY;
  private int steps;

  public Chatter(Problem problem) {
    isRough = problem instanceof Kinked kinked && kinked.hasOtherKinks();
  }

  /**
   * Sees the state after a step.
   *
   * @throws Halt if the iteration is caught on a kink
   */
  public void check(double radius, double dual) {
    largestRadius = Math.max(largestRadius, radius);
    if (!(radius < COLLAPSED * largestRadius) || dual < dualToHalve / 2) {
      dualToHalve = dual;
      steps = 0;
    } else if (isRough && ++steps > PATIENCE) {
      throw new Halt(
          Status.STALLED,
          "the steps are caught on a kink (abs, max or min)",
          "Round it off; the notices say where it is.");
    }
  }
}
