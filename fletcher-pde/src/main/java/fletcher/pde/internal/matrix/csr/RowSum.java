package fletcher.pde.internal.matrix.csr;

import java.util.Arrays;

/** A sum of sparse rows, kept dense. Its columns come out in the order in which they came in. */
public final class RowSum {
  private final double[] sum;
  private final byte[] absent;
  private final int[] columns;
  private int count;

  public RowSum(int width) {
    sum = new double[width];
    absent = new byte[width];
    Arrays.fill(absent, (byte) 1);
    columns = new int[width + 1];
  }

  /** Whether a column is new cannot be predicted, so it is counted without a branch. */
  public void add(int j, double value) {
    sum[j] += value;
    columns[count] = j;
    count += absent[j];
    absent[j] = 0;
  }

  /** Adds a multiple of a matrix's row i. */
  public void add(double factor, Csr matrix, int i) {
    for (int k = matrix.start[i], end = matrix.start[i + 1]; k < end; k++) {
      add(matrix.column[k], factor * matrix.value[k]);
    }
  }

  /** Adds row i of the product of two matrices. */
  void addProduct(Csr left, int i, Csr right) {
    for (int k = left.start[i]; k < left.start[i + 1]; k++) {
      add(left.value[k], right, left.column[k]);
    }
  }

  /** Adds another sum times a matrix. The other starts again from zero. */
  void addProduct(RowSum left, Csr right) {
    for (int k = 0; k < left.count; k++) {
      add(left.take(left.columns[k]), right, left.columns[k]);
    }
    left.restart();
  }

  /** Returns the number of columns that have come in. */
  public int count() {
    return count;
  }

  public int column(int k) {
    return columns[k];
  }

  /** Returns the sum in a column and forgets it. Once all are taken, {@link #restart}. */
  public double take(int j) {
    double value = sum[j];
    sum[j] = 0;
    absent[j] = 1;
    return value;
  }

  public void restart() {
    count = 0;
  }

  /** Adds the sum to the builder's open row, and starts again from zero. */
  void moveTo(Csr.Builder builder) {
    for (int k = 0; k < count; k++) {
      builder.add(columns[k], take(columns[k]));
    }
    restart();
  }
}
