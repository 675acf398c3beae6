package fletcher.krylov;

/**
 * The scalar recurrences that all methods share: norms, Ritz values and Gauss–Radau bounds.
 *
 * <p>After k steps of the Lanczos process on the normal equations, T = RᵀR with R upper bidiagonal.
 * The CG point is q = Σ tⱼwⱼ, whose directions follow wⱼ₊₁ = vⱼ₊₁ + (eⱼ/dⱼ) wⱼ from the Lanczos
 * vectors vⱼ and R's entries dⱼ and eⱼ; signs are chosen to make every scalar positive. Short
 * vectors are measured in P, and q is the change since the start.
 *
 * <p>The Gauss–Radau rule extends T by the row that makes σ² an eigenvalue. Its point is q + g ψ w,
 * where ψ is the residual norm, and it overestimates the solution both in energy and in norm. See
 * G. Meurant and P. Tichý, Numer. Algorithms 82 (2019), 937–968, for g and the Ritz estimate.
 */
final class Lanczos {
  /** Keeps a declared value that equals σ_min from being refuted by rounding errors. */
  private static final double ROUNDING_MARGIN = 1 - 1e-10;

  private double psi;
  private double previousPsi;
  private double d;
  private double e;
  private double t;
  private double ww;
  private double qw;
  private double qq;
  private double energy;
  private double largest;

  /** σ², and the Gauss–Radau step length g. */
  private double mu;

  private double g;
  private boolean refuted;

  /** The estimate of ‖R⁻¹‖², and the inner product of its vector with R⁻¹'s last column. */
  private double inverseSquare;

  private double alignment;

  /** Starts with a residual norm, and a lower bound on σ_min or 0. */
  void start(double residualNorm, double sigma) {
    psi = previousPsi = residualNorm;
    d = e = t = qw = qq = energy = largest = inverseSquare = alignment = 0;
    ww = 1;
    mu = sigma * sigma * ROUNDING_MARGIN;
    g = 1 / mu;
    refuted = false;
  }

  /** Takes R's next diagonal entry, which gives the step along w. */
  void diagonal(double entry) {
    d = entry;
    t = psi / d / d;
    energy += t * psi;
    qq += t * (2 * qw + t * ww);
    qw += t * ww;
    largest = Math.max(largest, Math.hypot(d, e));
    g -= 1 / (d * d);
    refuted |= !(g > 0);
    extendInverse();
  }

  /** Takes R's next off-diagonal entry, which gives the new residual and direction. */
  void offDiagonal(double entry) {
    e = entry;
    double ratio = e / d;
    previousPsi = psi;
    psi *= ratio;
    ww = 1 + ratio * ratio * ww;
    qw *= ratio;
    g /= mu * g + ratio * ratio;
  }

  /**
   * Incremental norm estimation: the best mix of the last estimate's vector and R⁻¹'s new column.
   */
  private void extendInverse() {
    double column = ww / (d * d);
    double cross = alignment * e / d;
    double angle = 0.5 * Math.atan2(2 * cross, inverseSquare - column);
    double c = Math.cos(angle);
    double s = Math.sin(angle);
    inverseSquare = c * c * inverseSquare + 2 * c * s * cross + s * s * column;
    alignment = c * cross + s * column;
  }

  /** Returns the norm of the CG point's residual; before {@link #offDiagonal}, the last one's. */
  double residual() {
    return psi;
  }

  /** Returns the residual norm at a fraction of the last step. */
  double residualAt(double fraction) {
    return Math.hypot((1 - fraction) * previousPsi, fraction * psi);
  }

  /** Returns the smallest residual norm of any point in the Krylov space. */
  double leastResidual() {
    return psi / Math.sqrt(ww);
  }

  /** Returns the length of the last step in the norm of diag(W, I), before {@link #offDiagonal}. */
  double primalStep() {
    return t * d;
  }

  /** Returns the distance from the start in the norm of diag(W, I). */
  double primalDistance() {
    return Math.sqrt(energy);
  }

  /** Returns the distance from the start in the norm of P. */
  double dualDistance() {
    return Math.sqrt(qq);
  }

  /** Returns an estimate, from below, of the preconditioned operator's norm. */
  double largestSingularValue() {
    return largest;
  }

  /** Returns an estimate, from above, of R's smallest singular value; infinite at the start. */
  double smallestSingularValue() {
    return 1 / Math.sqrt(inverseSquare);
  }

  /** Returns whether a Ritz value has fallen below the declared σ². */
  boolean refuted() {
    return refuted;
  }

  /** Returns the Gauss–Radau bound on the CG point's error in the norm of diag(W, I). */
  double primalBound() {
    return psi == 0 ? 0 : psi * Math.sqrt(g);
  }

  /** Returns the Gauss–Radau bound on the CG point's error in the norm of P. */
  double dualBound() {
    double step = psi == 0 ? 0 : g * psi;
    return Math.sqrt(step * (2 * qw + step * ww));
  }
}
