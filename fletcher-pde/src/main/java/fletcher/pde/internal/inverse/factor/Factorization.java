package fletcher.pde.internal.inverse.factor;

import fletcher.core.internal.factor.SparseFactors;
import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.GatheredSolver;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.SparseInverse;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Solves exactly, by LDLᵀ if the matrix is symmetric and by LU otherwise. The ordering and the
 * analysis serve while the pattern stays. Under MPI each rank factorizes the whole matrix.
 */
public final class Factorization implements SparseInverse.Method {
  private int[] pattern = {};
  private @Nullable SparseFactors analysed;

  /** Returns an exact inverse. Collective. */
  public static Inverse inverse(Space space, BlockSystem system) {
    return new SparseInverse(space, system, new Factorization());
  }

  @Override
  public @Nullable Solver solverFor(RowMatrix matrix) {
    var a = matrix.gathered().local();
    if (analysed == null || !Arrays.equals(pattern, a.column)) {
      pattern = a.column;
      var entries = SparseMatrix.ofRows(a.size(), a.start, a.column, a.value);
      analysed = new SparseFactors(entries, Space.ofThreads(1), () -> {});
    }
    SparseFactors factors = analysed.copy();
    if (!factors.factor(a.value)) {
      return null;
    }
    Solver solver = new Exact(factors);
    return matrix.rows().ranks().size() == 1 ? solver : new GatheredSolver(matrix.rows(), solver);
  }

  private record Exact(SparseFactors factors) implements Solver {
    @Override
    public void solve(boolean transpose, double[] b, double[] x) {
      factors.solve(transpose, b, x);
    }

    @Override
    public boolean isExact() {
      return true;
    }

    @Override
    public String description() {
      return factors.description();
    }
  }
}
