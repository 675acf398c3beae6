package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.matrix.csr.Product;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import java.util.Arrays;

/**
 * A cycle B applied again to its own residual. Across a large jump in the coefficients no
 * interpolation here is stable in L², and the repeats cost less than the Krylov iterations they
 * save.
 */
final class RepeatedCycle implements Solver {
  /** Cycles are added while Bᵀ leaves a larger share of a constant as its residual. */
  private static final double ENOUGH = 0.8;

  private static final int MOST_CYCLES = 3;

  private final Space space;
  private final Solver cycle;
  private final Product product;
  private final Product transposeProduct;
  private final double[] residual;
  private final double[] correction;
  private int cycles = 1;

  private RepeatedCycle(RowMatrix a, boolean symmetric, Solver cycle) {
    space = a.space();
    this.cycle = cycle;
    product = new Product(a);
    transposeProduct = symmetric ? product : new Product(a.transpose());
    residual = new double[a.local().size()];
    correction = new double[residual.length];
  }

  /** Returns the cycle itself, or as many repeats of it as pay. Collective. */
  static Solver whereItPays(RowMatrix a, boolean symmetric, Solver cycle) {
    var repeated = new RepeatedCycle(a, symmetric, cycle);
    repeated.chooseCycles(ENOUGH * Math.sqrt(a.rows().total()));
    return repeated.cycles == 1 ? cycle : repeated;
  }

  private void chooseCycles(double largestResidual) {
    Arrays.fill(residual, 1);
    for (; cycles < MOST_CYCLES; cycles++) {
      cycle.solve(true, residual, correction);
      transposeProduct.multiply(-1, correction, 0, residual, 0, true);
      if (space.norm(residual) <= largestResidual) {
        return;
      }
    }
  }

  @Override
  public void solve(boolean transpose, double[] b, double[] x) {
    cycle.solve(transpose, b, x);
    for (int k = 1; k < cycles; k++) {
      System.arraycopy(b, 0, residual, 0, residual.length);
      (transpose ? transposeProduct : product).multiply(-1, x, 0, residual, 0, true);
      cycle.solve(transpose, residual, correction);
      for (int i = 0; i < correction.length; i++) {
        x[i] += correction[i];
      }
    }
  }

  @Override
  public boolean isExact() {
    return false;
  }

  @Override
  public String description() {
    return cycle.description();
  }
}
