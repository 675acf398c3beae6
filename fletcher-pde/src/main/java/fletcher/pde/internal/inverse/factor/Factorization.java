package fletcher.pde.internal.inverse.factor;

import fletcher.core.internal.ldl.LdlAnalysis;
import fletcher.core.internal.ldl.MinimumDegree;
import fletcher.core.internal.ldl.SparseLdl;
import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.GatheredSolver;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.SparseInverse;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.csr.Csr;
import fletcher.pde.internal.matrix.csr.Probes;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Solves exactly, by LDLᵀ if the matrix is symmetric and by LU otherwise. The ordering and the
 * analysis serve while the pattern stays. Under MPI each rank factorizes the whole matrix.
 */
public final class Factorization implements SparseInverse.Method {
  private static final double PIVOT_THRESHOLD = 0.01;

  /** A matrix counts as singular if a known solution of size 1 comes back with a larger error. */
  private static final double LARGEST_ERROR = 1e-3;

  private int[] pattern = {};
  private @Nullable LdlAnalysis analysis;
  private int @Nullable [] order;

  /** Returns an exact inverse. Collective. */
  public static Inverse inverse(Space space, BlockSystem system) {
    return new SparseInverse(space, system, new Factorization());
  }

  @Override
  public @Nullable Solver solverFor(RowMatrix matrix) {
    RowMatrix whole = matrix.gathered();
    if (!Arrays.equals(pattern, whole.local().column)) {
      pattern = whole.local().column;
      analysis = null;
      order = null;
    }
    Solver solver = Probes.isSymmetric(whole) ? ldl(whole.local()) : null;
    if (solver == null) {
      solver = lu(whole.local());
    }
    if (solver == null || !recoversKnownSolution(solver, whole.local())) {
      return null;
    }
    return matrix.rows().ranks().size() == 1 ? solver : new GatheredSolver(matrix.rows(), solver);
  }

  private @Nullable Solver ldl(Csr a) {
    if (analysis == null) {
      analysis = new LdlAnalysis(SparseMatrix.ofRows(a.size(), a.start, a.column, a.value));
    }
    var ldl = new SparseLdl(analysis);
    return ldl.factor(a.value, PIVOT_THRESHOLD) ? new Symmetric(ldl) : null;
  }

  private @Nullable Solver lu(Csr a) {
    if (order == null) {
      order = MinimumDegree.order(a.start, a.column);
    }
    return SparseLu.of(a, order);
  }

  private static boolean recoversKnownSolution(Solver solver, Csr a) {
    double[] known = new double[a.size()];
    Arrays.setAll(known, i -> Probes.noise(i, 0));
    double[] b = new double[a.size()];
    Arrays.setAll(b, i -> a.rowTimes(i, known, 0));
    double[] x = new double[a.size()];
    solver.solve(false, b, x);
    for (int i = 0; i < x.length; i++) {
      if (!(Math.abs(x[i] - known[i]) <= LARGEST_ERROR)) {
        return false;
      }
    }
    return true;
  }

  private record Symmetric(SparseLdl factors) implements Solver {
    @Override
    public void solve(boolean transpose, double[] b, double[] x) {
      factors.solve(b, x);
    }

    @Override
    public boolean isExact() {
      return true;
    }

    @Override
    public String description() {
      return "sparse LDLT";
    }
  }
}
