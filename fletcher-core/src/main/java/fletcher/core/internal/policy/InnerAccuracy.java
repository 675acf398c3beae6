package fletcher.core.internal.policy;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.systems.Systems;
import fletcher.core.run.Options;

/**
 * How accurately each augmented system is solved, unless the user fixed η.
 *
 * <p>Every solve is for a correction, so a loose relative accuracy is enough until its error shows
 * beside the quantity that it decides. Then all solves are tightened.
 */
public final class InnerAccuracy {
  private static final double LOOSE = 1e-2;

  /** Without a preconditioner an early error estimate cannot be trusted. */
  private static final double UNPRECONDITIONED = 1e-8;

  private static final double TIGHTEST = 1e-11;

  /** The share of a predicted decrease or a gradient that errors may take. */
  private static final double SHARE = 0.1;

  /** Screening needs only the size of a correction, so it may be this much looser. */
  private static final double SCREENING = 5;

  /** A product's accuracy is this multiple of the reduction still to come, within the limits. */
  private static final double PER_REMAINING = 50;

  private static final double MOST_TIGHTENING = 1e-3;
  private static final double MOST_RELAXATION = 10;

  /** Solves tighten in step with a ratio of curvatures below 1/20, down to the second factor. */
  private static final double PER_CURVATURE = 20;

  private static final double LEAST_CONDITIONING = 1e-6;

  /** A step that went as predicted loosens the solves by this factor. */
  private static final double RECOVERY = 3;

  private final Systems systems;
  private final boolean fixed;
  private final double loosest;
  private double eta;
  private double conditioning = 1;

  public InnerAccuracy(Systems systems, Options options) {
    this.systems = systems;
    fixed = options.innerTolerance().isPresent() || systems.isDirect();
    boolean measuresPrimalError = options.innerStop() == Options.InnerStop.AUTOMATIC;
    double automatic = measuresPrimalError ? LOOSE : LOOSE / 10;
    loosest =
        options.innerTolerance().orElse(systems.isPreconditioned() ? automatic : UNPRECONDITIONED);
    eta = loosest;
  }

  /** Returns whether the solves are direct, or their tolerance is the user's. */
  public boolean isFixed() {
    return fixed;
  }

  /** Returns whether solves take a few preconditioned iterations, and leave a visible error. */
  public boolean isLoose() {
    return !fixed && systems.isPreconditioned();
  }

  /** Returns the accuracy for the solves that define φ. */
  public Accuracy ofPoint() {
    return accuracy(1);
  }

  /** Returns the accuracy for the screening of a step. */
  public Accuracy ofScreening() {
    return accuracy(SCREENING);
  }

  /**
   * Returns the accuracy for a product inside conjugate gradients. It relaxes as they converge.
   *
   * @param remaining the factor by which their residual has yet to fall
   */
  public Accuracy ofProduct(double remaining) {
    return accuracy(
        Math.max(MOST_TIGHTENING, Math.min(MOST_RELAXATION, PER_REMAINING * remaining)));
  }

  private Accuracy accuracy(double factor) {
    return systems.accuracy(fixed ? eta : Math.max(TIGHTEST, factor * conditioning * eta));
  }

  /**
   * Takes the curvature along the last tangential step, over that across the constraints. What a
   * loose projection lets through meets the larger curvature, so the solves tighten as the ratio
   * falls.
   */
  public void followCurvature(double ratio) {
    if (ratio > 0) {
      conditioning =
          Math.max(
              LEAST_CONDITIONING,
              Math.min(Math.min(1, MOST_RELAXATION * conditioning), PER_CURVATURE * ratio));
    }
  }

  /**
   * Tightens the solves if the error of φ could spoil the ratio test, (7.1a) with η₁ a share of the
   * predicted decrease. Returns whether the point must be measured again.
   */
  public boolean tightenForDecrease(PenaltyPoint point, double sigma, double predicted) {
    double error = eta * point.primal() * (point.dual() + 2 * sigma * point.primal());
    return tighten(SHARE * Math.abs(predicted) / error);
  }

  /** Likewise for the error of ∇φ, (7.1b) with η₂ a share of ‖∇φ‖. */
  public boolean tightenForGradient(PenaltyPoint point, double sigma, double gradientNorm) {
    return tighten(SHARE * gradientNorm / (eta * (point.dual() + 2 * sigma * point.primal())));
  }

  /** Tightens the solves by the given factor if it is below 1, and returns whether it did. */
  private boolean tighten(double factor) {
    if (fixed || !(factor < 1) || eta <= TIGHTEST) {
      return false;
    }
    eta = Math.max(TIGHTEST, eta * Math.max(MOST_TIGHTENING, Math.min(factor, SHARE)));
    return true;
  }

  /** Goes part of the way back after a step that went as predicted. */
  public void relax() {
    eta = Math.min(loosest, RECOVERY * eta);
  }

  /** Tightens the solves by one notch, and returns whether it did. */
  public boolean tighten() {
    return tighten(SHARE);
  }
}
