package fletcher.pde.internal.inverse.multigrid.algebraic;

import java.util.Arrays;

/**
 * A strictly upper triangular matrix U as a flat list of quads: four entries of one row.
 *
 * <p>Its rows are short and of irregular length, so a loop over compressed rows would spend half of
 * its time on mispredicted branches. A loop over quads has none. Both solves read the same entries,
 * so they are each other's exact transposes although the entries have single precision.
 */
final class Quads {
  /**
   * Padding has the columns after the last row in turn, so that no sum waits for the one before.
   */
  static final int IDLE_COLUMNS = 16;

  /** An entry takes up its row's rounding error only if that is at most this share of it. */
  private static final double SPARE = 1e-4;

  private final int[] row;
  private final int[] column;
  private final float[] value;

  private Quads(Builder made) {
    row = Arrays.copyOf(made.row, made.entries / 4);
    column = Arrays.copyOf(made.column, made.entries);
    value = Arrays.copyOf(made.value, made.entries);
  }

  /** Takes rows in the order of a forward sweep. Its storage serves one matrix after the other. */
  static final class Builder {
    private int[] row = {};
    private int[] column = {};
    private float[] value = {};
    private int firstIdle;
    private int entries;
    private int rowStart;
    private double roundingError;

    void start(int rows, int expectedEntries) {
      firstIdle = rows;
      entries = 0;
      rowStart = 0;
      if (column.length < expectedEntries) {
        growFrom(expectedEntries);
      }
    }

    private void growFrom(int size) {
      row = Arrays.copyOf(row, size / 3 + 16);
      column = Arrays.copyOf(column, Math.multiplyExact(4, row.length));
      value = Arrays.copyOf(value, column.length);
    }

    /** Adds an entry to the open row. */
    void add(int j, double entry) {
      if (entries == column.length) {
        growFrom(entries);
      }
      column[entries] = j;
      value[entries] = (float) entry;
      roundingError += entry - value[entries++];
    }

    /**
     * Ends row i. Its smallest entry of fair size takes up the rounding errors: the row's sum acts
     * on the smoothest vectors, which an inverse makes larger than all others by its condition
     * number.
     */
    void endRow(int i) {
      int least = -1;
      float smallest = Float.POSITIVE_INFINITY;
      float fair = (float) (Math.abs(roundingError) / SPARE);
      for (int k = rowStart; k < entries; k++) {
        float size = Math.abs(value[k]);
        if (size > fair && size < smallest) {
          least = k;
          smallest = size;
        }
        row[k >> 2] = i;
      }
      if (least >= 0) {
        value[least] = (float) (value[least] + roundingError);
      }
      while (entries % 4 != 0) {
        column[entries] = firstIdle + entries % IDLE_COLUMNS;
        value[entries++] = 0;
      }
      rowStart = entries;
      roundingError = 0;
    }

    Quads build() {
      return new Quads(this);
    }
  }

  /** Replaces z by (I − U)⁻¹z. */
  void solve(double[] z) {
    int[] j = column;
    float[] u = value;
    for (int q = row.length - 1; q >= 0; q--) {
      int k = 4 * q;
      z[row[q]] +=
          (u[k] * z[j[k]] + u[k + 1] * z[j[k + 1]])
              + (u[k + 2] * z[j[k + 2]] + u[k + 3] * z[j[k + 3]]);
    }
  }

  /** Replaces z by (I − U)⁻ᵀz. */
  void solveTranspose(double[] z) {
    int[] j = column;
    float[] u = value;
    for (int q = 0; q < row.length; q++) {
      int k = 4 * q;
      // Reading all four places first takes nearly twice as long, unless the processor has been
      // told to let no load pass a store.
      double known = z[row[q]];
      z[j[k]] += u[k] * known;
      z[j[k + 1]] += u[k + 1] * known;
      z[j[k + 2]] += u[k + 2] * known;
      z[j[k + 3]] += u[k + 3] * known;
    }
  }
}
