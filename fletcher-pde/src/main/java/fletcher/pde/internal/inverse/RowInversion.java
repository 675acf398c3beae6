package fletcher.pde.internal.inverse;

import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import fletcher.pde.internal.matrix.csr.SystemMatrix;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Inverts a block system by the first of some methods that accepts its compressed rows. */
public final class RowInversion implements Inversion {
  private final SystemMatrix matrix;
  private final BlockSystem system;
  private final List<RowMethod> methods;

  public RowInversion(SystemMatrix matrix, BlockSystem system, List<RowMethod> methods) {
    this.matrix = matrix;
    this.system = system;
    this.methods = methods;
  }

  @Override
  public @Nullable Solver solverFor(double @Nullable [] shift) {
    RowMatrix rows = matrix.read(system, shift);
    for (RowMethod method : methods) {
      Solver solver = method.solverFor(rows);
      if (solver != null) {
        return shift == null ? solver : withoutFixed(solver, shift);
      }
    }
    return null;
  }

  @Override
  public Optional<String> failure() {
    return methods.stream().flatMap(method -> method.failure().stream()).findFirst();
  }

  private Solver withoutFixed(Solver solver, double[] shift) {
    int[] fixed =
        IntStream.range(0, system.size()).filter(i -> Double.isInfinite(shift[i])).toArray();
    return fixed.length == 0 ? solver : new Fixing(solver, fixed, new double[system.size()]);
  }

  /** Holds the unknowns with an infinite shift at zero. */
  private record Fixing(Solver free, int[] fixed, double[] work) implements Solver {
    @Override
    public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
      System.arraycopy(b, bOffset, work, 0, work.length);
      for (int i : fixed) {
        work[i] = 0;
      }
      free.solve(transposed, work, 0, x, xOffset);
      for (int i : fixed) {
        x[xOffset + i] = 0;
      }
    }

    @Override
    public boolean isExact() {
      return free.isExact();
    }

    @Override
    public String description() {
      return free.description();
    }
  }
}
