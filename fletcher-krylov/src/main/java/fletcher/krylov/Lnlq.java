package fletcher.krylov;

import fletcher.krylov.space.Space;

/**
 * LNLQ, for the x = W⁻¹Aᵀy of least norm with A x = b, or its damped form. It is SYMMLQ on the
 * equations for y: iterate k is the point of S·K nearest to the solution, where K is CRAIG's Krylov
 * space, so y grows and its error falls in orthogonal steps. By default it ends with the transfer
 * to the CRAIG point. Other systems are shifted to this form, as in {@link Craig}.
 *
 * <p>The x of iterate k takes the products of iteration k + 1, so without the transfer a solve
 * makes one more product with each operator than it has iterations.
 *
 * <p>R. Estrin, D. Orban and M. A. Saunders, SIAM J. Matrix Anal. Appl. 40 (2019), 1102–1124.
 */
public final class Lnlq extends KrylovMethod {
  private final Recurrence steps;

  /** Creates a workspace whose vectors live in the given space. */
  public Lnlq(Space space) {
    super(space);
    steps = new Steps(point, new GolubKahan(point), lqPoint);
  }

  @Override
  Recurrence recurrence(boolean leastSquares) {
    return steps;
  }

  @Override
  boolean takesLqPoints() {
    return true;
  }

  /**
   * The recurrence in the paper's letters, in which u and y are short and v and x long. The point's
   * q gains y, and its p loses x. Superscripts ᴸ and ᶜ mark the LNLQ and the CRAIG point.
   *
   * <p>The bidiagonalization gives AᵀUₖ = VₖLₖᵀ. Then xᶜ = Vₖt for Lₖt = β₁e₁, and yᶜ = W̄ₖz̄ for
   * M̄ₖz̄ = t, where Lₖᵀ = M̄ₖQₖ is an LQ factorization and W̄ₖ = UₖQₖᵀ. Leaving out the last entry
   * of z̄ gives yᴸ. Only xᶜ and yᴸ are accumulated: they grow by orthogonal steps, whereas xᴸ may
   * be far longer than the solution, and a sum through it would lose every digit.
   */
  static final class Steps implements Recurrence {
    private final SaddlePoint point;
    private final GolubKahan process;
    private final LqPoint lqPoint;

    private boolean first;
    private double alpha;
    private double beta;
    private double tau;
    private double epsilonBar;
    private double zetaBar;

    Steps(SaddlePoint point, GolubKahan process, LqPoint lqPoint) {
      this.point = point;
      this.process = process;
      this.lqPoint = lqPoint;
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
      alpha = process.nextLong(first ? 0 : beta);
      return alpha;
    }

    @Override
    public void move() {
      // τₖ = −βₖτₖ₋₁ / αₖ, from τ₀ = −1
      tau *= -beta / alpha;

      double etaZeta = 0;
      if (first) {
        // ε̄₁ = α₁,  w̄₁ = u₁,  yᴸ₁ = 0
        epsilonBar = alpha;
        process.firstDirection();
      } else {
        // [ ε̄ₖ₋₁  βₖ ] [ cₖ   sₖ ]   [ εₖ₋₁  0  ]
        // [  0    αₖ ] [ sₖ  −cₖ ] = [  ηₖ   ε̄ₖ ]
        double epsilon = Math.hypot(epsilonBar, beta);
        double c = epsilonBar / epsilon;
        double s = beta / epsilon;
        double eta = s * alpha;
        epsilonBar = -c * alpha;

        // ζₖ₋₁ = cₖζ̄ₖ₋₁
        double zeta = c * zetaBar;
        etaZeta = eta * zeta;

        // wₖ₋₁ = cₖw̄ₖ₋₁ + sₖuₖ,  w̄ₖ = sₖw̄ₖ₋₁ − cₖuₖ,  yᴸₖ = yᴸₖ₋₁ + ζₖ₋₁wₖ₋₁
        process.reflect(c, s, zeta);
      }
      first = false;

      // ζ̄ₖ = (τₖ − ηₖζₖ₋₁) / ε̄ₖ,  yᶜₖ = yᴸₖ + ζ̄ₖw̄ₖ
      zetaBar = (tau - etaZeta) / epsilonBar;
      point.q.lead(zetaBar, process.direction());

      // xᴸₖ = xᶜₖ₋₁ + ηₖζₖ₋₁vₖ
      lqPoint.form(process, 1, -etaZeta, etaZeta / tau, zetaBar);

      // xᶜₖ = xᶜₖ₋₁ + τₖvₖ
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
