package fletcher.core.internal.policy;

import fletcher.core.internal.barrier.Barrier;
import fletcher.core.run.Options;

/** How far a step's own iteration goes: further near the solution, but not past the test. */
public final class Forcing {
  /** The test (9.1) has no scale from which to tell how near the solution is. */
  private static final double PUBLISHED = 1e-2;

  /** For a step that the residuals do not ask for, whose length is what counts. */
  public static final double OF_CONFIRMATION = 1e-2;

  private static final double LOOSEST = 0.1;

  /** A step that may be the last aims at this share of the tolerance. */
  private static final double AIM = 0.3;

  /** A step that would end within this factor of the tolerance goes all the way. */
  private static final double NEARLY = 30;

  private static final double LEAST_WORK = 0.5;

  private Forcing() {}

  /**
   * Returns the factor by which the step should reduce the model's gradient, or 1 if only the
   * violation is left to reduce.
   *
   * @param exact whether the augmented solves are tight enough for quadratic convergence
   */
  public static double of(
      Options options, Stopping stopping, Barrier barrier, boolean exact, boolean split) {
    if (options.publishedTest()) {
      return PUBLISHED;
    }
    double needed =
        stopping.dual() > 0 ? stopping.dualTolerance() / stopping.dual() : Double.POSITIVE_INFINITY;
    if (stopping.gap() > stopping.gapTolerance()) {
      return exact ? LOOSEST * LOOSEST : LOOSEST;
    }
    if (needed >= 2 && split) {
      return 1;
    }
    if (barrier.isActive() && !exact) {
      // The next step sees other bounds active, so a tight solve would be wasted.
      return Math.min(LEAST_WORK, Math.max(LOOSEST, AIM * needed));
    }
    double nearness = stopping.tolerance() / needed;
    double forcing = Math.min(LOOSEST, exact ? nearness : Math.sqrt(nearness));
    return forcing < NEARLY * needed ? Math.min(LEAST_WORK, AIM * needed) : forcing;
  }
}
