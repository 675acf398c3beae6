package fletcher.krylov;

import fletcher.krylov.space.Space;

/**
 * CRAIG, for the x of least norm with A x = b, or its damped form. Each iterate has the least error
 * of x in its Krylov space. Other systems are shifted to this form: p − W⁻¹a has the least norm for
 * the right-hand side b − AᵀW⁻¹a.
 *
 * <p>E. J. Craig, J. Math. Phys. 34 (1955), 64–73; M. Arioli, SIAM J. Matrix Anal. Appl. 34 (2013),
 * 571–592.
 */
public final class Craig extends KrylovMethod {
  private final Recurrence steps;

  /** Creates a workspace whose vectors live in the given space. */
  public Craig(Space space) {
    super(space);
    steps = new Steps(point, new GolubKahan(point));
  }

  @Override
  Recurrence recurrence(boolean leastSquares) {
    return steps;
  }

  /**
   * Bidiagonalization from the short side, and forward substitution with its matrix. The vectors u
   * and y are short, and v and x long. The point's q gains y, and its p loses x.
   */
  static final class Steps implements Recurrence {
    private final SaddlePoint point;
    private final GolubKahan process;

    private boolean first;
    private double alpha;
    private double previousAlpha;
    private double beta;
    private double tau;

    Steps(SaddlePoint point, GolubKahan process) {
      this.point = point;
      this.process = process;
    }

    @Override
    public void start(double residualNorm) {
      // β₁u₁ = b
      process.start(residualNorm);
      beta = residualNorm;
      tau = -1;
      first = true;
    }

    @Override
    public double diagonal() {
      // αₖvₖ = Aᵀuₖ − βₖvₖ₋₁
      previousAlpha = alpha;
      alpha = process.nextLong(first ? 0 : beta);
      return alpha;
    }

    @Override
    public void move() {
      // wₖ = uₖ − (βₖ / αₖ₋₁) wₖ₋₁
      if (first) {
        process.firstDirection();
      } else {
        process.turn(beta / previousAlpha);
      }
      first = false;

      // τₖ = −βₖτₖ₋₁ / αₖ from τ₀ = −1,  yₖ = yₖ₋₁ + (τₖ / αₖ) wₖ,  xₖ = xₖ₋₁ + τₖvₖ
      tau *= -beta / alpha;
      point.q.add(tau / alpha, process.direction());
      process.movePrimal(1, -tau);
    }

    @Override
    public double offDiagonal() {
      // βₖ₊₁uₖ₊₁ = A vₖ − αₖuₖ
      beta = process.nextShort(alpha);
      return beta;
    }
  }
}
