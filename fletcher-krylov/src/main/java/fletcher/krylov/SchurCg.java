package fletcher.krylov;

import fletcher.krylov.space.Space;

/**
 * Conjugate gradients on the Schur complement S of the augmented system, with each residual
 * computed afresh from p. For least squares this is CGLS.
 *
 * <p>In exact arithmetic its iterates are those of LSQR and CRAIG. Later steps correct the rounding
 * errors of earlier ones, which matters where p is far smaller than W⁻¹a. Rounding errors in the
 * residuals blur its Ritz values, so declare a singular value at least 1% below σ_min.
 */
public final class SchurCg extends KrylovMethod {
  private final Recurrence steps;

  /** Creates a workspace whose vectors live in the given space. */
  public SchurCg(Space space) {
    super(space);
    steps = new Steps(point);
  }

  @Override
  Recurrence recurrence(boolean leastSquares) {
    return steps;
  }

  private static final class Steps implements Recurrence {
    /** An exact step leaves no slope along its direction; this share of it means noise. */
    private static final double LEFTOVER_SLOPE = 0.25;

    private final SaddlePoint point;
    private final Buffer direction = new Buffer();

    private double residual;
    private double beta;

    /** rᵀd before the step along d. */
    private double slope;

    private double alpha;
    private double diagonal;
    private boolean stalled;

    Steps(SaddlePoint point) {
      this.point = point;
    }

    @Override
    public void start(double residualNorm) {
      residual = residualNorm;
      slope = residual * residual;
      beta = 0;
    }

    @Override
    public double diagonal() {
      double[] d = direction();
      if (beta == 0) {
        point.space.copy(point.rieszResidual(), d);
      } else {
        point.space.combine(1, point.rieszResidual(), beta, d, d);
      }
      double length = point.measureDirection(d);
      alpha = slope / length / length;
      diagonal = length / residual;
      return diagonal;
    }

    @Override
    public void move() {
      point.moveAlong(alpha, direction());
    }

    @Override
    public double offDiagonal() {
      point.computeResidual();
      double next = point.measureResidual(direction());
      double ratio = next / residual;
      stalled = Math.abs(point.overlap()) > LEFTOVER_SLOPE * Math.abs(slope);
      beta = ratio * ratio;
      slope = next * next + beta * point.overlap();
      residual = next;
      return diagonal * ratio;
    }

    @Override
    public boolean stalled() {
      return stalled;
    }

    private double[] direction() {
      return direction.sized(point.shortSize());
    }
  }
}
