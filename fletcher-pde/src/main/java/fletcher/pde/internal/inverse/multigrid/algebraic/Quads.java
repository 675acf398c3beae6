package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.matrix.csr.Csr;
import java.util.Arrays;

/**
 * A matrix as a flat list of quads: four entries of one row, padded with zeros.
 *
 * <p>The rows of a triangle or an interpolation are short and of irregular length, so a loop over
 * compressed rows spends half of its time on mispredicted branches. A loop over quads has none.
 */
final class Quads {
  private int[] row;
  private int[] column;
  private double[] value;
  private int count;

  /** The next free place in the last quad, from 1 to 3, or 0 if that is full. */
  private int slot;

  Quads(int expectedQuads) {
    row = new int[expectedQuads];
    column = new int[4 * expectedQuads];
    value = new double[4 * expectedQuads];
  }

  /** Returns a range of the rows of a matrix. */
  static Quads of(Csr matrix, int from, int to) {
    int count = 0;
    for (int i = from; i < to; i++) {
      count += (matrix.start[i + 1] - matrix.start[i] + 3) / 4;
    }
    var quads = new Quads(count);
    for (int i = from; i < to; i++) {
      for (int k = matrix.start[i]; k < matrix.start[i + 1]; k++) {
        quads.add(i, matrix.column[k], matrix.value[k]);
      }
    }
    return quads;
  }

  /** Appends an entry. Csr must come in ascending order. */
  void add(int i, int j, double entry) {
    if (slot == 0 || row[count - 1] != i) {
      open(i, j);
    }
    column[4 * count - 4 + slot] = j;
    value[4 * count - 4 + slot] = entry;
    slot = (slot + 1) & 3;
  }

  private void open(int i, int j) {
    if (count == row.length) {
      int capacity = count + count / 4 + 16;
      row = Arrays.copyOf(row, capacity);
      column = Arrays.copyOf(column, Math.multiplyExact(4, capacity));
      value = Arrays.copyOf(value, column.length);
    }
    // The padding reads an entry that the row reads anyway.
    column[4 * count + 1] = j;
    column[4 * count + 2] = j;
    column[4 * count + 3] = j;
    row[count++] = i;
    slot = 0;
  }

  /** Adds A x to y, first row first. With x = y and A lower triangular, it solves with I - A. */
  void addForward(double[] x, double[] y) {
    for (int q = 0; q < count; q++) {
      y[row[q]] += times(4 * q, x);
    }
  }

  /** Adds A x to y, last row first. With x = y and A upper triangular, it solves with I - A. */
  void addBackward(double[] x, double[] y) {
    for (int q = count - 1; q >= 0; q--) {
      y[row[q]] += times(4 * q, x);
    }
  }

  private double times(int k, double[] x) {
    return (value[k] * x[column[k]] + value[k + 1] * x[column[k + 1]])
        + (value[k + 2] * x[column[k + 2]] + value[k + 3] * x[column[k + 3]]);
  }
}
