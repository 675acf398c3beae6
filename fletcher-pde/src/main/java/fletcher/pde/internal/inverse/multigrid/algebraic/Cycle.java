package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.matrix.csr.Probes;
import fletcher.pde.internal.matrix.csr.Product;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One level of a V-cycle from zero: a forward sweep, the coarse correction and a backward sweep.
 * Its transpose is the same cycle for Aᵀ.
 */
final class Cycle implements Solver {
  private static final int TRIAL_CYCLES = 4;

  private final GaussSeidel smoother;
  private final GaussSeidel transposeSmoother;
  private final Coarsening coarsening;
  private final @Nullable Solver coarse;
  private final double[] iterate;
  private final double[] coarseB;
  private final double[] coarseX;

  /** Takes the solver of the next level, or null if smoothing leaves nothing for one to do. */
  Cycle(RowMatrix a, boolean symmetric, Coarsening coarsening, @Nullable Solver coarse) {
    smoother = new GaussSeidel(a);
    transposeSmoother = symmetric ? smoother : new GaussSeidel(a.transpose());
    this.coarsening = coarsening;
    this.coarse = coarse;
    iterate = new double[Math.max(smoother.iterateLength(), transposeSmoother.iterateLength())];
    coarseB = new double[coarsening.coarse.field.length];
    coarseX = new double[coarseB.length];
  }

  @Override
  public void solve(boolean transpose, double[] b, double[] x) {
    GaussSeidel sweeps = transpose ? transposeSmoother : smoother;
    // Until the last sweep, x holds the residual.
    sweeps.sweepFirst(b, iterate, x);
    if (coarse != null) {
      Arrays.fill(coarseB, 0);
      coarsening.restrict.add(x, coarseB);
      coarse.solve(transpose, coarseB, coarseX);
      coarsening.interpolate.add(coarseX, iterate);
    }
    sweeps.sweepLast(b, iterate, x);
  }

  /** Estimates the spectral radius of I - BA by a few steps of the power method. */
  double contraction(RowMatrix a) {
    var product = new Product(a);
    Space space = a.space();
    double[] error = new double[a.local().size()];
    Arrays.setAll(error, i -> Probes.noise(a.rows().first() + i, 0));
    double[] defect = new double[error.length];
    double[] correction = new double[error.length];
    // Noise holds too little of the few smooth errors that can grow, so add its image under B.
    solve(false, error, correction);
    space.combine(1 / space.norm(error), error, 1 / space.norm(correction), correction, error);
    double before = 0;
    for (int step = 0; step < TRIAL_CYCLES; step++) {
      before = space.norm(error);
      product.multiply(1, error, 0, defect, 0, false);
      solve(false, defect, correction);
      space.axpy(-1, correction, error);
    }
    return before < 1e-12 ? 0 : space.norm(error) / before;
  }

  @Override
  public boolean isExact() {
    return false;
  }

  @Override
  public String description() {
    return "algebraic multigrid";
  }
}
