package fletcher.pde.internal.inverse;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import fletcher.pde.internal.matrix.csr.SystemMatrix;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An inverse of any block system, by a method that works on its compressed rows. */
public final class SparseInverse implements Inverse {
  /** Makes solvers for a sequence of matrices, and may keep what they can share. */
  public interface Method {
    /** Returns a solver, or null on all ranks if there is none. */
    @Nullable Solver solverFor(RowMatrix matrix);
  }

  private final SystemMatrix matrix;
  private final Method method;
  private final double[] b;
  private final double[] x;
  private @Nullable Solver solver;

  /** The unknowns with an infinite shift, whose solution is zero. */
  private int[] fixed = {};

  /** Collective. */
  public SparseInverse(Space space, BlockSystem system, Method method) {
    this.matrix = new SystemMatrix(space, system);
    this.method = method;
    b = new double[system.size()];
    x = new double[system.size()];
  }

  @Override
  public boolean update(double @Nullable [] shift) {
    double[] shifts = shift == null ? null : Arrays.copyOf(shift, b.length);
    fixed =
        shifts == null
            ? new int[0]
            : IntStream.range(0, b.length).filter(i -> Double.isInfinite(shifts[i])).toArray();
    solver = null; // Frees the old factors before the new ones are made.
    solver = method.solverFor(matrix.read(shifts));
    return solver != null;
  }

  @Override
  public void solve(double[] b, int bOffset, double[] out, int outOffset) {
    solve(false, b, bOffset, out, outOffset);
  }

  @Override
  public void solveTranspose(double[] b, int bOffset, double[] out, int outOffset) {
    solve(true, b, bOffset, out, outOffset);
  }

  private void solve(boolean transpose, double[] in, int inOffset, double[] out, int outOffset) {
    if (solver == null) {
      throw new IllegalStateException("the inverse has had no successful update");
    }
    boolean copyIn = inOffset != 0 || fixed.length > 0;
    if (copyIn) {
      System.arraycopy(in, inOffset, b, 0, b.length);
      for (int i : fixed) {
        b[i] = 0;
      }
    }
    solver.solve(transpose, copyIn ? b : in, outOffset != 0 ? x : out);
    if (outOffset != 0) {
      System.arraycopy(x, 0, out, outOffset, x.length);
    }
    for (int i : fixed) {
      out[outOffset + i] = 0;
    }
  }

  @Override
  public boolean isExact() {
    return solver != null && solver.isExact();
  }

  @Override
  public String description() {
    return solver == null ? "none" : solver.description();
  }
}
