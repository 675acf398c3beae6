package fletcher.krylov;

import fletcher.krylov.space.Space;

/**
 * The p of LSLQ's or LNLQ's own iterate. It is formed only where an observer or the caller sees it,
 * and then takes the caller's arrays, while the CG point moves to work vectors.
 */
final class LqPoint {
  private static final double[] NONE = {};

  private final SaddlePoint point;
  private final Space space;
  private final Buffer primal = new Buffer();
  private final Buffer weightedPrimal = new Buffer();

  private boolean open;
  private double[] p = NONE;
  private double[] wp = NONE;
  private double norm;
  private double fraction;
  private double dualGap;

  LqPoint(SaddlePoint point) {
    this.point = point;
    space = point.space;
  }

  /** Takes over the caller's arrays, before the point starts. */
  void open() {
    open = true;
    p = point.primalArray();
    wp = point.weightedPrimalArray();
    double[] own = primal.sized(p.length);
    point.usePrimalArrays(own, p == wp ? own : weightedPrimal.sized(p.length));
  }

  /**
   * Sets W p = keep · W p + take · u from the last CG point and the process's long vector u.
   *
   * @param fraction where this point lies on the line from that CG point, at 0, to the next, at 1
   * @param dualGap how far q is from the next CG point, in the norm of P
   */
  void form(GolubKahan process, double keep, double take, double fraction, double dualGap) {
    if (open) {
      this.fraction = fraction;
      this.dualGap = Math.abs(dualGap);
      process.combinePrimal(keep, take, p, wp);
      double square = space.localDot(p, wp) + point.dampedDualSquare(false);
      norm = Math.sqrt(Math.max(0, space.sum(square)));
    }
  }

  /** Returns the norm of (p, λq) in diag(W, I). */
  double norm() {
    return norm;
  }

  double fraction() {
    return fraction;
  }

  double dualGap() {
    return dualGap;
  }

  /** Writes the finished CG point to the caller's arrays. */
  void transfer() {
    if (open) {
      space.copy(point.primalArray(), p);
      space.copy(point.weightedPrimalArray(), wp);
    }
  }

  /** Makes what the caller's arrays hold the point's p again. */
  void handBack() {
    if (open) {
      point.usePrimalArrays(p, wp);
    }
  }

  /** Lets go of the caller's arrays. */
  void close() {
    open = false;
    p = wp = NONE;
  }
}
