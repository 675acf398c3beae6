package fletcher.core.internal.policy;

import fletcher.core.internal.penalty.PenaltyPoint;

/** Notices when the steps have stopped, or all but stopped, getting anywhere. */
public final class Watchdog {
  /** A run has stalled after this many steps that change neither φ nor the residuals. */
  private static final int MOST_IDLE_STEPS = 25;

  /** It creeps if f gains less than this share of its size over a window of steps. */
  private static final double LEAST_GAIN = 1e-3;

  private static final int WINDOW = 100;

  /** A step is idle if it promises less than this share of the noise, and the residuals stay. */
  private static final double LEAST_PROMISE = 1e-3;

  /** Or if the radius has fallen to this share of its length. */
  private static final double COLLAPSE = 1e-10;

  /** The residuals stay unless they fall to this share. */
  private static final double PROGRESS = 0.9;

  private double leastError = Double.POSITIVE_INFINITY;
  private int idleSteps;
  private int steps;
  private double earlierObjective = Double.NaN;
  private boolean creeping;

  /**
   * Sees the current point after a step.
   *
   * @param promise the step's predicted decrease over the noise of φ
   * @param shrinkage the new radius over the step's length
   */
  public void watch(PenaltyPoint point, double promise, double shrinkage) {
    boolean promising = promise > LEAST_PROMISE && shrinkage > COLLAPSE;
    double error = Math.hypot(point.primal(), point.dual());
    boolean idle = !promising && error > PROGRESS * leastError;
    leastError = idle ? leastError : error;
    idleSteps = idle ? idleSteps + 1 : 0;
    if (++steps % WINDOW == 0) {
      creeping = point.objective() > earlierObjective - LEAST_GAIN * Math.abs(earlierObjective);
      earlierObjective = point.objective();
    }
  }

  /** Counts a restoration that rounding defeated. */
  public void watchIdleRestoration() {
    idleSteps += MOST_IDLE_STEPS / 5;
  }

  public boolean hasStalled() {
    return idleSteps >= MOST_IDLE_STEPS;
  }

  public boolean isCreeping() {
    return creeping;
  }

  public void reset() {
    idleSteps = 0;
    creeping = false;
  }
}
