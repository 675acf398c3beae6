package fletcher.core.internal.factor;

/**
 * A sparse lower triangular matrix T with a unit diagonal, as one dense trapezoid for each front.
 *
 * <p>A solve is bound by memory. So columns are stored and used in strips of four, row by row, and
 * the values are read in one stream. The last few columns of a front stand alone.
 */
final class TriangularFactor {
  /** For each front, its rows, of which the first are the pivots. */
  private final int[][] indices;

  /** For each front, the entries below the diagonal, strip after strip. */
  private final double[][] values;

  private final int[] orders;
  private final int[] widths;

  TriangularFactor(int fronts) {
    indices = new int[fronts][0];
    values = new double[fronts][0];
    orders = new int[fronts];
    widths = new int[fronts];
  }

  /**
   * Keeps the first {@code width} lines of a triangle, in the front's earlier storage if it fits.
   */
  void store(int front, double[][] lines, int[] rows, int order, int width) {
    orders[front] = order;
    widths[front] = width;
    int entries = Math.toIntExact(Front.entries(order, width));
    if (values[front].length < entries) {
      values[front] = new double[entries];
    }
    if (indices[front].length < order) {
      indices[front] = new int[order];
    }
    System.arraycopy(rows, 0, indices[front], 0, order);
    int k = 0;
    for (; k + 4 <= width; k += 4) {
      storeFour(lines, order, k, values[front]);
    }
    for (; k < width; k++) {
      System.arraycopy(lines[k], k + 1, values[front], start(order, k), order - k - 1);
    }
  }

  private static void storeFour(double[][] lines, int order, int k, double[] t) {
    double[] a = lines[k];
    double[] b = lines[k + 1];
    double[] c = lines[k + 2];
    double[] d = lines[k + 3];
    int at = start(order, k);
    for (int i = k + 1; i < k + 4; i++) {
      for (int j = k; j < i; j++) {
        t[at++] = lines[j][i];
      }
    }
    for (int i = k + 4; i < order; i++, at += 4) {
      t[at] = a[i];
      t[at + 1] = b[i];
      t[at + 2] = c[i];
      t[at + 3] = d[i];
    }
  }

  /** Returns where the strip or the single column that begins with column k is stored. */
  private static int start(int order, int k) {
    return (int) Front.entries(order, k);
  }

  /**
   * Writes the entries of a front's column k below the diagonal, each at its place in the front.
   */
  void column(int front, int k, double[] out) {
    int order = orders[front];
    int first = k - k % 4;
    if (first + 4 > widths[front]) {
      System.arraycopy(values[front], start(order, k), out, k + 1, order - k - 1);
      return;
    }
    int at = start(order, first) + k - first;
    for (int i = first + 1; i < order; at += Math.min(4, i++ - first)) {
      if (i > k) {
        out[i] = values[front][at];
      }
    }
  }

  /** Replaces x by T⁻¹x. */
  void solve(double[] x) {
    for (int f = 0; f < orders.length; f++) {
      int k = 0;
      for (; k + 4 <= widths[f]; k += 4) {
        forwardFour(values[f], indices[f], orders[f], k, x);
      }
      for (; k < widths[f]; k++) {
        forwardOne(values[f], indices[f], orders[f], k, x);
      }
    }
  }

  /** Replaces x by T⁻ᵀx. */
  void solveTranspose(double[] x) {
    for (int f = orders.length - 1; f >= 0; f--) {
      int k = widths[f];
      while (k % 4 != 0) {
        backwardOne(values[f], indices[f], orders[f], --k, x);
      }
      for (k -= 4; k >= 0; k -= 4) {
        backwardFour(values[f], indices[f], orders[f], k, x);
      }
    }
  }

  private static void forwardOne(double[] t, int[] rows, int order, int k, double[] x) {
    int shift = start(order, k) - k - 1;
    double known = x[rows[k]];
    for (int i = k + 1; i < order; i++) {
      x[rows[i]] -= t[shift + i] * known;
    }
  }

  private static void backwardOne(double[] t, int[] rows, int order, int k, double[] x) {
    int shift = start(order, k) - k - 1;
    double sum = 0;
    for (int i = order - 1; i > k; i--) {
      sum += t[shift + i] * x[rows[i]];
    }
    x[rows[k]] -= sum;
  }

  private static void forwardFour(double[] t, int[] rows, int order, int k, double[] x) {
    int at = start(order, k);
    double a = x[rows[k]];
    double b = x[rows[k + 1]] - t[at] * a;
    double c = x[rows[k + 2]] - t[at + 1] * a - t[at + 2] * b;
    double d = x[rows[k + 3]] - t[at + 3] * a - t[at + 4] * b - t[at + 5] * c;
    x[rows[k + 1]] = b;
    x[rows[k + 2]] = c;
    x[rows[k + 3]] = d;
    int shift = at + 6 - 4 * (k + 4);
    for (int i = k + 4; i < order; i++) {
      int row = shift + 4 * i;
      x[rows[i]] -= (t[row] * a + t[row + 1] * b) + (t[row + 2] * c + t[row + 3] * d);
    }
  }

  private static void backwardFour(double[] t, int[] rows, int order, int k, double[] x) {
    int at = start(order, k);
    double a = x[rows[k]];
    double b = x[rows[k + 1]];
    double c = x[rows[k + 2]];
    double d = x[rows[k + 3]];
    int shift = at + 6 - 4 * (k + 4);
    for (int i = order - 1; i >= k + 4; i--) {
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
