package fletcher.core.internal.factor;

import java.util.Arrays;

/** A band matrix, and in its place the factors of Gaussian elimination with row exchanges. */
public final class BandLu {
  /** A pivot below this share of its row's largest entry, times the band, is rounding error. */
  private static final double SINGULAR = 1e-14;

  private final int size;
  private final int band;

  /** Entry (i, j) is at {@code i * stride + j + band}; exchanges double the upper band. */
  private final double[] entries;

  private final int stride;
  private final int[] pivots;
  private final double[] scales;
  private boolean exchanged;

  /** Makes a zero matrix whose entries (i, j) have |i − j| at most {@code band}. */
  public BandLu(int size, int band) {
    this.size = size;
    this.band = band;
    stride = 3 * band;
    entries = new double[Math.multiplyExact(size, stride + 1)];
    pivots = new int[size];
    scales = new double[size];
  }

  /** Becomes the zero matrix. */
  public void clear() {
    Arrays.fill(entries, 0);
  }

  /** Adds to an entry within the band. */
  public void add(int row, int column, double value) {
    entries[at(row, column)] += value;
  }

  /** Returns an entry within the band. */
  public double get(int row, int column) {
    return entries[at(row, column)];
  }

  /** Replaces the matrix by its factors, and returns false if it is singular or not finite. */
  public boolean factorize() {
    for (int i = 0; i < size; i++) {
      double largest = 0;
      for (int j = i - band; j <= i + band; j++) {
        largest = Math.max(largest, Math.abs(get(i, j)));
      }
      scales[i] = 1 / largest;
    }
    exchanged = false;
    for (int k = 0; k < size; k++) {
      int lastRow = Math.min(size - 1, k + band);
      int pivot = choosePivot(k, lastRow);
      if (!(relativeSize(pivot, k) > SINGULAR * band)) {
        return false;
      }
      pivots[k] = pivot;
      exchanged |= pivot != k;
      int lastColumn = Math.min(size - 1, k + upperBand());
      if (pivot != k) {
        exchange(k, pivot, lastColumn);
      }
      double inverse = 1 / get(k, k);
      entries[at(k, k)] = inverse;
      for (int i = k + 1; i <= lastRow; i++) {
        double multiplier = get(i, k) * inverse;
        entries[at(i, k)] = multiplier;
        for (int j = k + 1; j <= lastColumn; j++) {
          entries[at(i, j)] -= multiplier * get(k, j);
        }
      }
    }
    return true;
  }

  /** Keeps the diagonal unless it is ten times too small, since exchanges slow the solves. */
  private int choosePivot(int k, int lastRow) {
    int best = k;
    double largest = 10 * relativeSize(k, k);
    for (int i = k + 1; i <= lastRow; i++) {
      if (relativeSize(i, k) > largest) {
        best = i;
        largest = relativeSize(i, k);
      }
    }
    return best;
  }

  private double relativeSize(int row, int column) {
    return Math.abs(get(row, column)) * scales[row];
  }

  private void exchange(int k, int pivot, int lastColumn) {
    for (int j = k; j <= lastColumn; j++) {
      swap(entries, at(k, j), at(pivot, j));
    }
    swap(scales, k, pivot);
  }

  /** Replaces the first {@code size} entries of x by A⁻¹x or A⁻ᵀx. */
  public void solve(double[] x, boolean transposed) {
    if (band == 1 && !exchanged && size > 0) {
      solveTridiagonal(x, transposed);
    } else if (transposed) {
      solveTranspose(x);
    } else {
      solve(x);
    }
  }

  private void solve(double[] x) {
    for (int k = 0; k < size; k++) {
      swap(x, k, pivots[k]);
      for (int i = Math.min(size - 1, k + band); i > k; i--) {
        x[i] -= get(i, k) * x[k];
      }
    }
    for (int k = size - 1; k >= 0; k--) {
      double sum = x[k];
      for (int j = Math.min(size - 1, k + upperBand()); j > k; j--) {
        sum -= get(k, j) * x[j];
      }
      x[k] = sum * get(k, k);
    }
  }

  private void solveTranspose(double[] x) {
    for (int k = 0; k < size; k++) {
      x[k] *= get(k, k);
      for (int j = Math.min(size - 1, k + upperBand()); j > k; j--) {
        x[j] -= get(k, j) * x[k];
      }
    }
    for (int k = size - 1; k >= 0; k--) {
      for (int i = Math.min(size - 1, k + band); i > k; i--) {
        x[k] -= get(i, k) * x[i];
      }
      swap(x, k, pivots[k]);
    }
  }

  /** Each recurrence stays in a register, and waits for one product and one sum a row. */
  private void solveTridiagonal(double[] x, boolean transposed) {
    double carried = x[0];
    for (int k = 1; k < size; k++) {
      double factor = transposed ? get(k - 1, k) * get(k - 1, k - 1) : get(k, k - 1);
      carried = x[k] - factor * carried;
      x[k] = carried;
    }
    carried *= get(size - 1, size - 1);
    x[size - 1] = carried;
    for (int k = size - 2; k >= 0; k--) {
      double factor = transposed ? get(k + 1, k) : get(k, k + 1) * get(k, k);
      carried = x[k] * get(k, k) - factor * carried;
      x[k] = carried;
    }
  }

  private int upperBand() {
    return exchanged ? 2 * band : band;
  }

  private int at(int row, int column) {
    return row * stride + column + band;
  }

  private static void swap(double[] values, int i, int j) {
    double value = values[i];
    values[i] = values[j];
    values[j] = value;
  }
}
