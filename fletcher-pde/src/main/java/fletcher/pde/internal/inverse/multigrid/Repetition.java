package fletcher.pde.internal.inverse.multigrid;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.matrix.Action;

/**
 * Repeats a cycle B on its own residual, as often as rough coefficients make that pay.
 *
 * <p>Bᵀ M B is a good preconditioner if I − B A is small in the Euclidean norm. With rough
 * coefficients that norm grows with the mesh although the cycle converges well, and a second cycle
 * saves most Krylov iterations. The norm shows in the residual that Bᵀ leaves of a smooth vector.
 */
public final class Repetition implements Solver {
  private final Space space;
  private final Action a;
  private final Solver cycle;
  private final double[] solution;
  private final double[] residual;
  private final double[] correction;
  private int cycles;
  private double left;

  /**
   * Chooses the number of cycles, up to {@code most}. Collective.
   *
   * @param probe a smooth vector, which is used up
   * @param enough the share of the probe below which a residual is not worth another cycle
   */
  public Repetition(Space space, Action a, double[] probe, Solver cycle, double enough, int most) {
    this.space = space;
    this.a = a;
    this.cycle = cycle;
    solution = new double[probe.length];
    residual = probe;
    correction = new double[probe.length];

    double first = space.norm(residual);
    do {
      cycle.solve(true, residual, 0, correction, 0);
      a.subtract(true, correction, residual);
      left = space.norm(residual) / first;
    } while (++cycles < most && !(left <= enough));
  }

  /** Returns the share of the probe that the repeats leave as its residual. */
  public double left() {
    return left;
  }

  /** Returns the repeats, or the cycle itself if one is enough. */
  public Solver solver() {
    return cycles == 1 ? cycle : this;
  }

  @Override
  public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
    cycle.solve(transposed, b, bOffset, solution, 0);
    for (int k = 1; k < cycles; k++) {
      System.arraycopy(b, bOffset, residual, 0, residual.length);
      a.subtract(transposed, solution, residual);
      cycle.solve(transposed, residual, 0, correction, 0);
      space.axpy(1, correction, solution);
    }
    System.arraycopy(solution, 0, x, xOffset, solution.length);
  }

  @Override
  public boolean isExact() {
    return false;
  }

  @Override
  public String description() {
    return cycle.description() + " (" + cycles + " cycles)";
  }
}
