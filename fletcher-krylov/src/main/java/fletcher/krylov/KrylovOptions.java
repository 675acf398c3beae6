package fletcher.krylov;

import fletcher.krylov.space.Space;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * When a Krylov method stops, and who watches it. Instances are immutable.
 *
 * <p>A solve has converged once its rule's measure is at most the relative tolerance times the
 * rule's scale, or at most the absolute tolerance. {@link KrylovMethod} defines p, q and the norms.
 */
public final class KrylovOptions {
  /** What is measured, and against what. Later releases may add constants. */
  public enum Stop {
    /**
     * The residual of the augmented system, against the residual at q = 0. With a preconditioner,
     * the right-hand side is taken if it is smaller.
     */
    RESIDUAL,
    /**
     * The bound on the error of (p, q), against their norm. The system must declare a smallest
     * singular value.
     */
    ERROR,
    /**
     * The bound on the error of (p, λq), against its norm; neither depends on the preconditioner.
     * Without a declared singular value, the error is estimated from Ritz values. An iterate is
     * tested before its residual is computed, which often saves the last Aᵀ and P⁻¹; the result
     * then holds the residual norm of the iterate before.
     */
    PRIMAL_ERROR
  }

  private static final int BY_SIZE = -1;
  private static final KrylovOptions DEFAULTS =
      new KrylovOptions(Stop.RESIDUAL, 1e-8, 0, BY_SIZE, true, null);

  final Stop stop;
  final boolean transfer;
  final @Nullable Consumer<KrylovResult> observer;
  private final double relative;
  private final double absolute;
  private final int iterationLimit;

  private KrylovOptions(
      Stop stop,
      double relative,
      double absolute,
      int iterationLimit,
      boolean transfer,
      @Nullable Consumer<KrylovResult> observer) {
    this.stop = stop;
    this.relative = relative;
    this.absolute = absolute;
    this.iterationLimit = iterationLimit;
    this.transfer = transfer;
    this.observer = observer;
  }

  /**
   * Returns the defaults: a relative residual of 1e-8, the transfer, and an iteration limit of 100
   * plus 20 times the number of unknowns.
   */
  public static KrylovOptions defaults() {
    return DEFAULTS;
  }

  /** Returns a copy with the given stopping rule. */
  public KrylovOptions withStop(Stop stop) {
    Objects.requireNonNull(stop, "stop");
    return new KrylovOptions(stop, relative, absolute, iterationLimit, transfer, observer);
  }

  /** Returns a copy with the given relative tolerance, at least 0. */
  public KrylovOptions withTolerance(double tolerance) {
    Arguments.nonNegative("tolerance", tolerance);
    return new KrylovOptions(stop, tolerance, absolute, iterationLimit, transfer, observer);
  }

  /** Returns a copy with the given absolute tolerance, at least 0. */
  public KrylovOptions withAbsoluteTolerance(double absoluteTolerance) {
    Arguments.nonNegative("absoluteTolerance", absoluteTolerance);
    return new KrylovOptions(stop, relative, absoluteTolerance, iterationLimit, transfer, observer);
  }

  /** Returns a copy with the given iteration limit, at least 0. */
  public KrylovOptions withIterationLimit(int iterationLimit) {
    if (iterationLimit < 0) {
      throw new IllegalArgumentException(
          "iterationLimit must not be negative, but is " + iterationLimit);
    }
    return new KrylovOptions(stop, relative, absolute, iterationLimit, transfer, observer);
  }

  /**
   * Returns a copy that says whether LSLQ and LNLQ end with the transfer to the LSQR or CRAIG
   * point, whose error is smaller. The stopping rule is applied to the point that would be
   * returned.
   */
  public KrylovOptions withTransfer(boolean transfer) {
    return new KrylovOptions(stop, relative, absolute, iterationLimit, transfer, observer);
  }

  /**
   * Returns a copy whose observer is called after each iteration. During the call the solve's
   * output arrays hold the iterate, except in FGMRES, which forms it only at a restart.
   */
  public KrylovOptions withObserver(Consumer<KrylovResult> observer) {
    Objects.requireNonNull(observer, "observer");
    return new KrylovOptions(stop, relative, absolute, iterationLimit, transfer, observer);
  }

  /** The largest measure that meets the tolerances. */
  double target(double scale) {
    return Math.max(absolute, relative * scale);
  }

  /** The limit that was set, or else the method's own. */
  long limitOr(long usual) {
    return iterationLimit == BY_SIZE ? usual : iterationLimit;
  }

  /** The limit for a rank's share of unknowns; the same on every rank. */
  int iterationLimit(Space space, int unknowns) {
    return iterationLimit == BY_SIZE ? (int) (100 + 20 * space.sum(unknowns)) : iterationLimit;
  }
}
