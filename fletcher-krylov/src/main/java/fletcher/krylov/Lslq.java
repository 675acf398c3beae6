package fletcher.krylov;

import fletcher.krylov.space.Space;

/**
 * LSLQ, for min ‖b − A x‖² + λ²‖x‖². It is SYMMLQ on the normal equations: iterate k is the point
 * of S·K nearest to the solution, where K is LSQR's Krylov space, so x grows and its error falls in
 * orthogonal steps. By default it ends with the transfer to the LSQR point. Systems that are not
 * least-squares problems go to its partner, {@link Lnlq}, in the same workspace.
 *
 * <p>The residual of iterate k takes the products of iteration k + 1, so without the transfer a
 * solve makes one more product with each operator than it has iterations.
 *
 * <p>R. Estrin, D. Orban and M. A. Saunders, SIAM J. Matrix Anal. Appl. 40 (2019), 254–275.
 */
public final class Lslq extends KrylovMethod {
  private final Recurrence own;
  private final Recurrence partner;

  /** Creates a workspace whose vectors live in the given space. */
  public Lslq(Space space) {
    super(space);
    GolubKahan process = new GolubKahan(point);
    own = new Steps(point, process, lqPoint);
    partner = new Lnlq.Steps(point, process, lqPoint);
  }

  @Override
  Recurrence recurrence(boolean leastSquares) {
    return leastSquares ? own : partner;
  }

  @Override
  boolean takesLqPoints() {
    return true;
  }

  /**
   * The recurrence in the paper's letters, in which u and r are long and v and x short. The point's
   * q is x, and its W p is r = b − A x. Superscripts ᴸ and ᶜ mark the LSLQ and the LSQR point.
   *
   * <p>The bidiagonalization gives A Vₖ = Uₖ₊₁Bₖ, and a QR factorization turns Bₖ into Rₖ and β₁e₁
   * into t. Then xᶜ = W̄ₖz̄ for M̄ₖz̄ = t, where Rₖ = M̄ₖQₖ is an LQ factorization and W̄ₖ = VₖQₖᵀ.
   * Leaving out the last entry of z̄ gives xᴸ. Only xᴸ and rᶜ are accumulated, since rᴸ may be far
   * longer than b, and a sum through it would lose every digit.
   */
  private static final class Steps implements Recurrence {
    private final SaddlePoint point;
    private final GolubKahan process;
    private final LqPoint lqPoint;

    private boolean first;
    private double alpha;
    private double beta;
    private double gamma;
    private double gammaBar;
    private double delta;
    private double cPrime;
    private double sPrime;
    private double psiBar;
    private double epsilonBar;
    private double zetaBar;

    Steps(SaddlePoint point, GolubKahan process, LqPoint lqPoint) {
      this.point = point;
      this.process = process;
      this.lqPoint = lqPoint;
    }

    @Override
    public void start(double residualNorm) {
      // β₁u₁ = b,  α₁v₁ = Aᵀu₁,  ψ̄₁ = β₁,  γ̄₁ = α₁
      process.start(residualNorm);
      psiBar = point.norm();
      alpha = residualNorm / psiBar;
      gammaBar = alpha;
      first = true;
    }

    @Override
    public double diagonal() {
      // βₖ₊₁uₖ₊₁ = A vₖ − αₖuₖ
      beta = process.nextLong(alpha);

      // [ c′ₖ   s′ₖ ] [  γ̄ₖ    0    ψ̄ₖ ]   [ γₖ  δₖ₊₁   τₖ  ]
      // [ s′ₖ  −c′ₖ ] [ βₖ₊₁  αₖ₊₁   0  ] = [ 0   γ̄ₖ₊₁  ψ̄ₖ₊₁ ]
      gamma = Math.hypot(gammaBar, beta);
      cPrime = gammaBar / gamma;
      sPrime = beta / gamma;
      return gamma;
    }

    @Override
    public void move() {
      // The last column of that reflection.
      double tau = cPrime * psiBar;
      psiBar *= sPrime;

      double etaZeta = 0;
      if (first) {
        // ε̄₁ = γ₁,  w̄₁ = v₁,  xᴸ₁ = 0
        epsilonBar = gamma;
        process.firstDirection();
      } else {
        // [ ε̄ₖ₋₁  δₖ ] [ cₖ   sₖ ]   [ εₖ₋₁  0  ]
        // [  0    γₖ ] [ sₖ  −cₖ ] = [  ηₖ   ε̄ₖ ]
        double epsilon = Math.hypot(epsilonBar, delta);
        double c = epsilonBar / epsilon;
        double s = delta / epsilon;
        epsilonBar = -c * gamma;

        // ζₖ₋₁ = cₖζ̄ₖ₋₁,  ηₖ = sₖγₖ
        double zeta = c * zetaBar;
        etaZeta = s * gamma * zeta;

        // wₖ₋₁ = cₖw̄ₖ₋₁ + sₖvₖ,  w̄ₖ = sₖw̄ₖ₋₁ − cₖvₖ,  xᴸₖ = xᴸₖ₋₁ + ζₖ₋₁wₖ₋₁
        process.reflect(c, s, zeta);
      }
      first = false;

      // ζ̄ₖ = (τₖ − ηₖζₖ₋₁) / ε̄ₖ,  xᶜₖ = xᴸₖ + ζ̄ₖw̄ₖ
      zetaBar = (tau - etaZeta) / epsilonBar;
      point.q.lead(zetaBar, process.direction());

      // rᴸₖ = rᶜₖ₋₁ + f (rᶜₖ − rᶜₖ₋₁), with f = ηₖζₖ₋₁ / τₖ
      double f = etaZeta / tau;
      lqPoint.form(process, 1 - f * cPrime * cPrime, -f * cPrime * psiBar, f, zetaBar);

      // rᶜₖ = s′ₖ² rᶜₖ₋₁ − c′ₖψ̄ₖ₊₁uₖ₊₁
      process.movePrimal(sPrime * sPrime, -cPrime * psiBar);
    }

    @Override
    public double offDiagonal() {
      // αₖ₊₁vₖ₊₁ = Aᵀuₖ₊₁ − βₖ₊₁vₖ
      alpha = process.nextShort(beta);

      // The middle column of the first reflection.
      delta = sPrime * alpha;
      gammaBar = -cPrime * alpha;
      return delta;
    }
  }
}
