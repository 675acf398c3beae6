package fletcher.core.internal.policy;

import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.standard.Site;
import fletcher.krylov.space.Space;

/** The paper's stopping test (9.1). */
final class PublishedTest {
  private final Space space;
  private final double tolerance;
  private double firstViolation = Double.NaN;
  private double firstGradient;

  PublishedTest(Space space, double tolerance) {
    this.space = space;
    this.tolerance = tolerance;
  }

  /** Returns whether both residuals are small, or ∇φ is at a point that is feasible to √ε. */
  boolean holds(PenaltyPoint point, double sigma, double penaltyGradient, double[] gSigma) {
    Site site = point.site();
    space.combine(1, point.tangent.wp, sigma, point.normal.wp, gSigma);
    if (Double.isNaN(firstViolation)) {
      firstViolation = space.maxAbs(site.c());
      firstGradient = space.maxAbs(gSigma);
    }
    double[] ySigma = new double[point.y.length];
    space.combine(1, point.y, sigma, point.normal.q, ySigma);
    double primalScale = 1 + space.maxAbs(site.x()) + firstViolation;
    double epsilonD = tolerance * (1 + space.maxAbs(ySigma) + firstGradient);
    double violation = space.norm(site.c());
    return (violation <= tolerance * primalScale && space.norm(gSigma) <= epsilonD)
        || (penaltyGradient <= epsilonD && violation <= Math.sqrt(tolerance) * primalScale);
  }
}
