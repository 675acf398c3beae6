package fletcher.pde.internal.matrix.csr;

/** Multiplies vectors by a matrix, on all threads and ranks. One product runs at a time. */
public final class Product {
  private static final double[] NONE = {};

  private final RowMatrix matrix;
  private final Columns columns;
  private final Csr rows;

  /** The operand followed by its ghosts, if there are any. */
  private final double[] extended;

  private final Runnable task;

  private double scale;
  private double[] x = NONE;
  private int xOffset;
  private double[] y = NONE;
  private int yOffset;
  private boolean add;

  /** Shares the matrix's arrays, so it follows changes of the values. */
  public Product(RowMatrix matrix) {
    this.matrix = matrix;
    columns = matrix.columns();
    rows = matrix.local();
    extended = columns.ghosts() == 0 ? NONE : new double[columns.size()];
    RowRanges ranges = matrix.ranges();
    task = ranges.task((thread, k) -> multiplyRows(ranges.first(k), ranges.first(k + 1)));
  }

  RowMatrix matrix() {
    return matrix;
  }

  /** Writes scale·A x to y, or adds it. The owned entries of both vectors start at the offsets. */
  public void multiply(
      double scale, double[] x, int xOffset, double[] y, int yOffset, boolean add) {
    columns.halo().fetch(x, xOffset, extended, columns.owned());
    if (extended.length > 0) {
      System.arraycopy(x, xOffset, extended, 0, columns.owned());
    }
    this.scale = scale;
    this.x = extended.length > 0 ? extended : x;
    this.xOffset = extended.length > 0 ? 0 : xOffset;
    this.y = y;
    this.yOffset = yOffset;
    this.add = add;
    task.run();
    this.x = NONE;
    this.y = NONE;
  }

  private void multiplyRows(int from, int to) {
    int[] start = rows.start;
    int[] column = rows.column;
    double[] value = rows.value;
    double[] in = x;
    double[] out = y;
    int inOffset = xOffset;
    int outOffset = yOffset;
    double factor = scale;
    boolean adds = add;
    for (int i = from; i < to; i++) {
      double sum = 0;
      for (int k = start[i], end = start[i + 1]; k < end; k++) {
        sum += value[k] * in[inOffset + column[k]];
      }
      out[outOffset + i] = adds ? out[outOffset + i] + factor * sum : factor * sum;
    }
  }
}
