package fletcher.krylov;

import fletcher.krylov.space.Space;

/**
 * The Golub–Kahan bidiagonalization of A stacked on λI, with long vectors u orthonormal in
 * diag(W⁻¹, I) and short vectors v orthonormal in P. Stacking keeps the damping λ²I, where rotating
 * it into the bidiagonal matrix would make it λ²P.
 *
 * <p>No pass is spent on normalizing: each vector is stored with its norm, which is folded into the
 * coefficients of its next use. P v and v live in the point's residual and its Riesz vector.
 */
final class GolubKahan {
  private final SaddlePoint point;
  private final Space space;
  private final Buffer head = new Buffer();
  private final Buffer tail = new Buffer();
  private final Buffer direction = new Buffer();

  private double uNorm;
  private double vNorm;
  private boolean first;

  GolubKahan(SaddlePoint point) {
    this.point = point;
    space = point.space;
  }

  /** Takes v from the point's residual, and u from (W p, −λq). */
  void start(double residualNorm) {
    vNorm = residualNorm;
    uNorm = point.norm();
    first = true;
    if (damping() > 0) {
      space.scale(-damping() * point.q.sign(), point.q.values(true), tail());
    }
  }

  /** Makes u the direction of (A v, λv) − weight · u, and returns that vector's norm. */
  double nextLong(double weight) {
    double[] v = point.rieszResidual();
    double[] u = head();
    // The new u is stored vNorm times too long, so that A v needs no scaling.
    double ofU = weight == 0 ? 0 : -weight * vNorm / uNorm;
    double tailSquare = 0;
    if (damping() > 0) {
      space.combine(damping(), v, ofU, tail(), tail());
      tailSquare = space.localDot(tail(), tail());
    }
    uNorm = point.measureStep(v, ofU, first ? point.weightedPrimal() : u, u, tailSquare);
    first = false;
    return uNorm / vNorm;
  }

  /** Makes P v the direction of (AᵀW⁻¹, λI) u − weight · P v, and returns that vector's norm. */
  double nextShort(double weight) {
    double[] pv = point.residual();
    double[] product = point.shortWork();
    point.multiplyTranspose(point.rieszStep(), product);
    space.combine(perU(1), product, -weight / vNorm, pv, pv);
    if (damping() > 0) {
      space.axpy(perU(damping()), tail(), pv);
    }
    vNorm = point.measureResidual(null);
    return vNorm;
  }

  /** Returns the short vector w along which the method moves q. */
  double[] direction() {
    return direction.sized(point.shortSize());
  }

  /** Sets w = v. */
  void firstDirection() {
    space.scale(1 / vNorm, point.rieszResidual(), direction());
  }

  /** Sets w = v − ratio · w. */
  void turn(double ratio) {
    space.combine(1 / vNorm, point.rieszResidual(), -ratio, direction(), direction());
  }

  /** Adds step · (c w + s v) to q, and sets w = s w − c v. */
  void reflect(double c, double s, double step) {
    point.q.reflect(c, s, step, direction(), 1 / vNorm, point.rieszResidual());
  }

  /** Sets the point's W p to keep · W p + take · u. */
  void movePrimal(double keep, double take) {
    point.movePrimal(keep, perU(take), head());
  }

  /** Writes the p and W p that {@link #movePrimal} would give, and leaves the point as it is. */
  void combinePrimal(double keep, double take, double[] p, double[] wp) {
    if (point.isZero()) {
      space.scale(perU(take), point.rieszStep(), p);
      space.scale(perU(take), head(), wp);
    } else {
      space.combine(keep, point.primalArray(), perU(take), point.rieszStep(), p);
      space.combine(keep, point.weightedPrimal(), perU(take), head(), wp);
    }
  }

  private double perU(double coefficient) {
    return uNorm == 0 ? 0 : coefficient / uNorm;
  }

  private double[] head() {
    return head.sized(point.longSize());
  }

  private double[] tail() {
    return tail.sized(point.shortSize());
  }

  private double damping() {
    return point.system().damping;
  }
}
