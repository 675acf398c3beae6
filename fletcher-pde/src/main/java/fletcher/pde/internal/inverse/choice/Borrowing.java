package fletcher.pde.internal.inverse.choice;

import fletcher.pde.internal.inverse.RowMethod;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.factor.Factorization;
import fletcher.pde.internal.inverse.multigrid.Contraction;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import fletcher.pde.internal.matrix.csr.SquareMatrix;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Factorizes a matrix, unless the last factors nearly invert it too. They are then an approximate
 * inverse, which takes one or two iterations more a solve, where new factors cost fifty solves.
 */
final class Borrowing implements RowMethod {
  /** At 150,000 unknowns borrowing saves 6% of the time and doubles the products. */
  static final int LEAST_SIZE = 250_000;

  /** The largest share of an error that borrowed factors may leave. */
  private static final double CLOSE = 0.02;

  private static final int TRIAL_STEPS = 2;

  private final Factorization factorization;
  private @Nullable Solver last;

  Borrowing(Factorization factorization) {
    this.factorization = factorization;
  }

  void forget() {
    last = null;
  }

  @Override
  public @Nullable Solver solverFor(RowMatrix a) {
    if (last != null
        && Contraction.of(a.space(), new SquareMatrix(a, false), a.rows(), last, TRIAL_STEPS).rate()
            <= CLOSE) {
      return new Borrowed(last);
    }
    last = null; // Frees the old factors, unless a solver still needs them.
    last = factorization.solverFor(a);
    return last;
  }

  @Override
  public Optional<String> failure() {
    return factorization.failure();
  }

  private record Borrowed(Solver factors) implements Solver {
    @Override
    public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
      factors.solve(transposed, b, bOffset, x, xOffset);
    }

    @Override
    public boolean isExact() {
      return false;
    }

    @Override
    public boolean isCostly() {
      return true;
    }

    @Override
    public String description() {
      return factors.description() + " of an earlier point";
    }
  }
}
