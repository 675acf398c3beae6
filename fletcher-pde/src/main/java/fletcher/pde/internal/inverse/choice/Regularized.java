package fletcher.pde.internal.inverse.choice;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inversion;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.matrix.csr.Probes;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives a singular matrix an approximate inverse: that of the matrix plus a shift of about its
 * smallest other eigenvalues. On all but the null space it is then as good as any.
 */
final class Regularized implements Inversion {
  /** Row sums below this share of a row's entries are rounding error. */
  private static final double ROUNDING = 1e-13;

  private final Space space;
  private final BlockSystem system;
  private final Inversion method;
  private final Supplier<double[]> diagonal;

  /** Takes what gives the diagonal, with that of the Schur complement where it is zero. */
  Regularized(Space space, BlockSystem system, Inversion method, Supplier<double[]> diagonal) {
    this.space = space;
    this.system = system;
    this.method = method;
    this.diagonal = diagonal;
  }

  @Override
  public @Nullable Solver solverFor(double @Nullable [] shift) {
    Solver plain = shift == null && annihilatesConstants() ? null : method.solverFor(shift);
    if (plain != null) {
      return plain;
    }
    double share = share(system.globalSize(), system.dimension());
    double[] raised = diagonal.get();
    Arrays.setAll(raised, i -> share * Math.abs(raised[i]) + (shift == null ? 0 : shift[i]));
    Solver shifted = method.solverFor(raised);
    return shifted == null ? null : new Shifted(shifted);
  }

  /** Finds the commonest singular case without trying every method, the costly ones included. */
  private boolean annihilatesConstants() {
    Layout field = system.fields().get(0);
    if (system.fields().size() > 1 || space.any(field.size() < field.nodeMap().ownedCount())) {
      return false;
    }
    double[] x = new double[system.size()];
    double[] sums = new double[x.length];
    double[] sizes = new double[x.length];
    Arrays.fill(x, 1);
    system.subtract(false, x, sums);
    Arrays.setAll(x, i -> Probes.noise(i, 0));
    system.subtract(false, x, sizes);
    return space.norm(sums) <= ROUNDING * space.norm(sizes);
  }

  @Override
  public Optional<String> failure() {
    return method.failure();
  }

  /**
   * Returns h², the share of its diagonal that a second-order operator gives its smoothest modes.
   */
  static double share(long size, int dimension) {
    return Math.pow((double) size, -2.0 / dimension);
  }

  record Shifted(Solver solver) implements Solver {
    @Override
    public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
      solver.solve(transposed, b, bOffset, x, xOffset);
    }

    @Override
    public boolean isExact() {
      return false;
    }

    @Override
    public String description() {
      return solver.description() + ", shifted because the matrix is singular";
    }
  }
}
