package fletcher.krylov;

import fletcher.krylov.space.Space;

/**
 * LSQR, for min ‖b − A x‖² + λ²‖x‖². Each iterate has the least residual in its Krylov space, and
 * the error of x falls at every iteration. Systems that are not least-squares problems go to its
 * partner, {@link Craig}, in the same workspace.
 *
 * <p>C. C. Paige and M. A. Saunders, ACM Trans. Math. Softw. 8 (1982), 43–71.
 */
public final class Lsqr extends KrylovMethod {
  private final Recurrence own;
  private final Recurrence partner;

  /** Creates a workspace whose vectors live in the given space. */
  public Lsqr(Space space) {
    super(space);
    GolubKahan process = new GolubKahan(point);
    own = new Steps(point, process);
    partner = new Craig.Steps(point, process);
  }

  @Override
  Recurrence recurrence(boolean leastSquares) {
    return leastSquares ? own : partner;
  }

  /**
   * Bidiagonalization from the long side, and the QR factorization of its matrix. The vectors u and
   * r are long, and v and x short. The point's q is x, and its W p is r = b − A x.
   */
  private static final class Steps implements Recurrence {
    private final SaddlePoint point;
    private final GolubKahan process;

    private boolean first;
    private double alpha;
    private double beta;
    private double rho;
    private double rhoBar;
    private double thetaOverRho;
    private double phiBar;
    private double c;
    private double s;

    Steps(SaddlePoint point, GolubKahan process) {
      this.point = point;
      this.process = process;
    }

    @Override
    public void start(double residualNorm) {
      // β₁u₁ = b,  α₁v₁ = Aᵀu₁,  φ̄₁ = β₁,  ρ̄₁ = α₁
      process.start(residualNorm);
      phiBar = point.norm();
      alpha = residualNorm / phiBar;
      rhoBar = alpha;
      first = true;
    }

    @Override
    public double diagonal() {
      // βₖ₊₁uₖ₊₁ = A vₖ − αₖuₖ
      beta = process.nextLong(alpha);

      // [ cₖ   sₖ ] [  ρ̄ₖ    0    φ̄ₖ ]   [ ρₖ  θₖ₊₁   φₖ  ]
      // [ sₖ  −cₖ ] [ βₖ₊₁  αₖ₊₁   0  ] = [ 0   ρ̄ₖ₊₁  φ̄ₖ₊₁ ]
      rho = Math.hypot(rhoBar, beta);
      c = rhoBar / rho;
      s = beta / rho;
      return rho;
    }

    @Override
    public void move() {
      // wₖ = vₖ − (θₖ / ρₖ₋₁) wₖ₋₁
      if (first) {
        process.firstDirection();
      } else {
        process.turn(thetaOverRho);
      }
      first = false;

      // xₖ = xₖ₋₁ + (φₖ / ρₖ) wₖ
      point.q.add(c * phiBar / rho, process.direction());

      // rₖ = sₖ² rₖ₋₁ − cₖφ̄ₖ₊₁uₖ₊₁
      phiBar *= s;
      process.movePrimal(s * s, -c * phiBar);
    }

    @Override
    public double offDiagonal() {
      // αₖ₊₁vₖ₊₁ = Aᵀuₖ₊₁ − βₖ₊₁vₖ
      alpha = process.nextShort(beta);
      double theta = s * alpha;
      thetaOverRho = theta / rho;
      rhoBar = -c * alpha;
      return theta;
    }
  }
}
