package fletcher.core.internal.policy;

import fletcher.core.internal.penalty.Parameters;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.run.Options;

/** How σ and δ change between steps. The models raise σ themselves where a step needs it. */
public final class PenaltySchedule {
  /** The split model's step does not depend on σ, so it starts with next to none. */
  private static final double FIRST_SPLIT = 1e-8;

  /** In a metric close to H, σ* is of order 1. */
  private static final double FIRST_WHOLE = 1;

  /** Section 8 keeps the two residuals within this factor of each other, by steps of 2. */
  private static final double BALANCE = 100;

  /** σ falls by this factor once the residuals have fallen to the next share of their least. */
  private static final double FALL = 0.25;

  private static final double PROGRESS = 0.9;

  /** It rises by this factor when φ has failed to hold the iterates near the constraints. */
  private static final double RISE = 3;

  private final Options options;
  private final Parameters parameters;
  private final boolean split;
  private double leastError = Double.POSITIVE_INFINITY;

  public PenaltySchedule(Options options, Parameters parameters, boolean split) {
    this.options = options;
    this.parameters = parameters;
    this.split = split;
    parameters.sigma = options.penalty().orElse(split ? FIRST_SPLIT : FIRST_WHOLE);
    parameters.rho = options.quadraticPenalty();
    parameters.delta = options.regularization().orElse(0);
  }

  /** Changes σ after an accepted step to this point. */
  public void follow(PenaltyPoint point) {
    if (options.penaltyRule() == Options.PenaltyRule.BALANCED) {
      if (point.primal() > BALANCE * point.dual()) {
        parameters.sigma *= 2;
      } else if (point.dual() > BALANCE * point.primal()) {
        parameters.sigma /= 2;
      }
    } else if (options.penaltyRule() == Options.PenaltyRule.AUTOMATIC && split) {
      // Lowering σ only after progress rules out a cycle.
      double error = Math.hypot(point.primal(), point.dual());
      if (error < PROGRESS * leastError || BALANCE * point.primal() < point.dual()) {
        leastError = Math.min(error, leastError);
        parameters.sigma *= FALL;
      }
    }
  }

  /** Forgets the residuals so far, since φ is another function now. */
  public void forget() {
    leastError = Double.POSITIVE_INFINITY;
  }

  /** Raises σ before a restoration. */
  public void raise() {
    if (options.penaltyRule() != Options.PenaltyRule.FIXED) {
      parameters.sigma *= RISE;
    }
  }

  /** Applies (6.3) with ν(δ) = δ², and returns whether δ changed. */
  public boolean lowerRegularization(double gradientNorm) {
    double old = parameters.delta;
    double next = Math.max(Math.min(gradientNorm, old), old * old);
    parameters.delta = Math.max(next, Math.min(old, options.smallestRegularization()));
    return parameters.delta != old;
  }
}
