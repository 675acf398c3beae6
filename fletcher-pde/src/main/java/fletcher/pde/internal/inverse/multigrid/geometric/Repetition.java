package fletcher.pde.internal.inverse.multigrid.geometric;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.lattice.Lumping;
import fletcher.pde.internal.matrix.Block;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Repeats a cycle on its own residual, as often as rough coefficients make that pay.
 *
 * <p>Bᵀ M B is a good preconditioner if I − B A is small in the Euclidean norm. With rough
 * coefficients that norm grows with the mesh although the cycle converges well, and a second cycle
 * saves most Krylov iterations. The norm shows in the residual that Bᵀ leaves of a constant.
 */
final class Repetition {
  /** One cycle, or its transpose. */
  @FunctionalInterface
  interface Step {
    void apply(double[] b, int bOffset, double[] out, int outOffset, boolean transposed);
  }

  /** Below this relative residual another cycle costs more than the iterations that it saves. */
  private static final double ENOUGH = 0.4;

  /** Above this one, after the most cycles, the grids cannot represent the coefficients. */
  private static final double HOPELESS = 4;

  private static final int MOST_CYCLES = 4;

  private final Space space;
  private final Block block;
  private final Step step;
  private final double[] shift;
  private final double[] rightSide;
  private final double[] solution;
  private final double[] residual;
  private final double[] correction;
  private int cycles = 1;

  Repetition(Space space, Block block, Step step) {
    this.space = space;
    this.block = block;
    this.step = step;
    int size = block.rows().size();
    shift = new double[size];
    rightSide = new double[size];
    solution = new double[size];
    residual = new double[size];
    correction = new double[size];
  }

  /** Chooses the number of cycles for A = block + sign·shift; false if none will do. Collective. */
  boolean update(double @Nullable [] magnitudes, double sign) {
    Arrays.setAll(
        shift, i -> magnitudes == null ? 0 : sign * Math.min(magnitudes[i], Lumping.HUGE));
    Arrays.fill(rightSide, 1);
    step.apply(rightSide, 0, solution, 0, true);
    for (cycles = 1; ; cycles++) {
      findResidual(true);
      double relative = space.norm(residual) / Math.sqrt((double) block.rows().globalSize());
      if (relative <= ENOUGH || cycles == MOST_CYCLES) {
        return relative <= HOPELESS;
      }
      correct(true);
    }
  }

  int cycles() {
    return cycles;
  }

  void apply(double[] b, int bOffset, double[] out, int outOffset, boolean transposed) {
    System.arraycopy(b, bOffset, rightSide, 0, rightSide.length);
    step.apply(rightSide, 0, solution, 0, transposed);
    for (int k = 1; k < cycles; k++) {
      findResidual(transposed);
      correct(transposed);
    }
    System.arraycopy(solution, 0, out, outOffset, solution.length);
  }

  private void findResidual(boolean transposed) {
    space.multiply(shift, solution, residual);
    space.combine(1, rightSide, -1, residual, residual);
    if (transposed) {
      block.multiplyTranspose(-1, solution, 0, residual, 0, true);
    } else {
      block.multiply(-1, solution, 0, residual, 0, true);
    }
  }

  private void correct(boolean transposed) {
    step.apply(residual, 0, correction, 0, transposed);
    space.axpy(1, correction, solution);
  }
}
