package fletcher.pde.internal.inverse;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.mesh.Slab;
import fletcher.pde.testing.ThreadRanks;
import java.util.Arrays;

/** Plain references for the tests. */
public final class Dense {
  private Dense() {}

  /** Returns A x or Aᵀx in one process, cell by cell and without any matrix. */
  public static double[] product(
      Equation a, Layout in, double[] x, Layout out, boolean transposed) {
    var y = new double[out.size()];
    a.forEachContribution(
        (Slab) in.mesh(),
        (row, column, value) -> {
          int from = in.entry(transposed ? row : column);
          int to = out.entry(transposed ? column : row);
          if (from >= 0 && to >= 0) {
            y[to] += value * x[from];
          }
        });
    return y;
  }

  /** Returns the ranks' results, one after the other. */
  public static double[] onRanks(int ranks, ThreadRanks.Program<double[]> program) {
    return ThreadRanks.run(ranks, program).stream().flatMapToDouble(Arrays::stream).toArray();
  }

  /** Returns the largest difference, relative to the largest expected entry. */
  public static double error(double[] actual, double[] expected) {
    Space space = Space.ofThreads(1);
    var difference = new double[expected.length];
    space.combine(1, actual, -1, expected, difference);
    return space.maxAbs(difference) / Math.max(space.maxAbs(expected), Double.MIN_NORMAL);
  }

  /** Returns the cell counts in a text such as 8x5. */
  public static int[] cells(String text) {
    return Arrays.stream(text.split("x", -1)).mapToInt(Integer::parseInt).toArray();
  }
}
