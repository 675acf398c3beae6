package fletcher.core.internal.factor;

import fletcher.krylov.space.Space;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A sparse lower triangular matrix T with a unit diagonal, as one dense trapezoid for each front.
 *
 * <p>A solve is bound by memory. So columns are stored and used in strips of four, row by row, and
 * the values are read in one stream. Zeros fill up the last strip of a front.
 */
final class TriangularFactor {
  private static final int STRIP = 4;

  /** The entries below the diagonal in the first four rows of a strip. */
  private static final int HEAD = 6;

  private final Branches branches;
  private final Slabs[] slabs;

  /** The fronts of each branch, and last those of the trunk. */
  private final int[][] fronts;

  /** For each front, where its rows are in a solve's vector. The first are the pivots. */
  private final int[][] indices;

  // For each front, its slab and the start of its strips there.
  private final double[][] values;
  private final int[] starts;

  private final int[] widths;
  private final Runnable forwards;
  private final Runnable backwards;
  private double[] vector = {};

  TriangularFactor(Branches branches, Space space) {
    this.branches = branches;
    slabs = Arrays.stream(branches.entries).mapToObj(Slabs::new).toArray(Slabs[]::new);
    fronts = branches.fronts;
    indices = branches.targets.clone();
    values = new double[indices.length][];
    starts = new int[indices.length];
    widths = new int[indices.length];
    forwards = branches.task(space, (thread, branch) -> forward(fronts[branch], vector));
    backwards = branches.task(space, (thread, branch) -> backward(fronts[branch], vector));
  }

  /** Returns the rows that a front is stored with. */
  static int paddedOrder(int order, int width) {
    return Math.max(order, padded(width));
  }

  /** Returns the entries that a front is stored with. */
  static long entries(int order, int width) {
    return Front.entries(paddedOrder(order, width), padded(width));
  }

  private static int padded(int width) {
    return (width + STRIP - 1) & -STRIP;
  }

  /** Begins a factorization. */
  void clear() {
    Arrays.stream(slabs).forEach(Slabs::clear);
  }

  /**
   * Keeps the first {@code width} lines of a triangle. Branches may do so at once.
   *
   * @param factors one for each line, or null for ones
   */
  void store(
      int front, double[][] lines, double @Nullable [] factors, int[] rows, int order, int width) {
    int length = paddedOrder(order, width);
    int[] planned = branches.targets[front];
    if (planned.length == length
        && (length == order || planned[order] == branches.idle)
        && Arrays.equals(planned, 0, order, rows, 0, order)) {
      indices[front] = planned;
    } else {
      boolean fits = indices[front] != planned && indices[front].length == length;
      indices[front] = fits ? indices[front] : new int[length];
      System.arraycopy(rows, 0, indices[front], 0, order);
      Arrays.fill(indices[front], order, length, branches.idle);
    }
    Slabs own = slabs[branches.partOf[front]];
    widths[front] = width;
    starts[front] = own.take(Math.toIntExact(entries(order, width)));
    values[front] = own.current();
    for (int k = 0; k < width; k += STRIP) {
      int at = starts[front] + (int) Front.entries(length, k);
      storeStrip(lines, factors, order, Math.min(STRIP, width - k), k, values[front], at);
    }
  }

  /** The lines that a strip lacks are its first one times zero. */
  private static void storeStrip(
      double[][] lines,
      double @Nullable [] factors,
      int order,
      int count,
      int k,
      double[] t,
      int at) {
    double[] a = lines[k];
    double[] b = lines[count > 1 ? k + 1 : k];
    double[] c = lines[count > 2 ? k + 2 : k];
    double[] d = lines[count > 3 ? k + 3 : k];
    double fa = factors == null ? 1 : factors[k];
    double fb = count < 2 ? 0 : factors == null ? 1 : factors[k + 1];
    double fc = count < 3 ? 0 : factors == null ? 1 : factors[k + 2];
    double fd = count < 4 ? 0 : factors == null ? 1 : factors[k + 3];
    t[at] = k + 1 < order ? fa * a[k + 1] : 0;
    t[at + 1] = k + 2 < order ? fa * a[k + 2] : 0;
    t[at + 2] = k + 2 < order ? fb * b[k + 2] : 0;
    t[at + 3] = k + 3 < order ? fa * a[k + 3] : 0;
    t[at + 4] = k + 3 < order ? fb * b[k + 3] : 0;
    t[at + 5] = k + 3 < order ? fc * c[k + 3] : 0;
    int shift = at + HEAD - 4 * (k + 4);
    for (int i = k + 4; i < order; i++) {
      int row = shift + 4 * i;
      t[row] = fa * a[i];
      t[row + 1] = fb * b[i];
      t[row + 2] = fc * c[i];
      t[row + 3] = fd * d[i];
    }
  }

  /**
   * Writes the entries of a front's column k below the diagonal, each at its place in the front.
   */
  void column(int front, int order, int k, double[] out) {
    int first = k - k % STRIP;
    int at = starts[front] + (int) Front.entries(indices[front].length, first) + k - first;
    for (int i = first + 1; i < order; at += Math.min(STRIP, i++ - first)) {
      if (i > k) {
        out[i] = values[front][at];
      }
    }
  }

  /** Replaces x by T⁻¹x. It has the length that {@link Branches} gives. */
  void solve(double[] x) {
    Arrays.fill(x, branches.idle, x.length, 0);
    vector = x;
    forwards.run();
    branches.addCopies(x);
    forward(fronts[fronts.length - 1], x);
  }

  /** Replaces x by T⁻ᵀx. */
  void solveTranspose(double[] x) {
    x[branches.idle] = 0;
    backward(fronts[fronts.length - 1], x);
    branches.copy(x);
    vector = x;
    backwards.run();
  }

  private void forward(int[] some, double[] x) {
    for (int f : some) {
      for (int k = 0; k < widths[f]; k += STRIP) {
        forward(values[f], starts[f] + (int) Front.entries(indices[f].length, k), indices[f], k, x);
      }
    }
  }

  private void backward(int[] some, double[] x) {
    for (int last = some.length - 1; last >= 0; last--) {
      int f = some[last];
      for (int k = padded(widths[f]) - STRIP; k >= 0; k -= STRIP) {
        backward(
            values[f], starts[f] + (int) Front.entries(indices[f].length, k), indices[f], k, x);
      }
    }
  }

  private static void forward(double[] t, int at, int[] rows, int k, double[] x) {
    double a = x[rows[k]];
    double b = x[rows[k + 1]] - t[at] * a;
    double c = x[rows[k + 2]] - t[at + 1] * a - t[at + 2] * b;
    double d = x[rows[k + 3]] - t[at + 3] * a - t[at + 4] * b - t[at + 5] * c;
    x[rows[k + 1]] = b;
    x[rows[k + 2]] = c;
    x[rows[k + 3]] = d;
    int shift = at + HEAD - 4 * (k + 4);
    for (int i = k + 4; i < rows.length; i++) {
      int row = shift + 4 * i;
      x[rows[i]] -= (t[row] * a + t[row + 1] * b) + (t[row + 2] * c + t[row + 3] * d);
    }
  }

  private static void backward(double[] t, int at, int[] rows, int k, double[] x) {
    double a = x[rows[k]];
    double b = x[rows[k + 1]];
    double c = x[rows[k + 2]];
    double d = x[rows[k + 3]];
    int shift = at + HEAD - 4 * (k + 4);
    for (int i = rows.length - 1; i >= k + 4; i--) {
      int row = shift + 4 * i;
      double known = x[rows[i]];
      a -= t[row] * known;
      b -= t[row + 1] * known;
      c -= t[row + 2] * known;
      d -= t[row + 3] * known;
    }
    c -= t[at + 5] * d;
    b -= t[at + 4] * d + t[at + 2] * c;
    a -= t[at + 3] * d + t[at + 1] * c + t[at] * b;
    x[rows[k]] = a;
    x[rows[k + 1]] = b;
    x[rows[k + 2]] = c;
    x[rows[k + 3]] = d;
  }
}
