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
  /** Padding has the columns ~0 to ~15 in turn, so that no sum waits for the one before. */
  static final int IDLE_COLUMNS = 16;

  /** An entry takes up its row's rounding error only if that is at most this share of it. */
  private static final double SPARE = 1e-4;

  private int[] row;
  private int[] column;
  private float[] value;
  private int entries;
  private int rowStart;
  private double roundingError;

  Quads(int expectedEntries) {
    row = new int[expectedEntries / 4];
    column = new int[4 * row.length];
    value = new float[column.length];
  }

  /** Adds an entry to the open row. A column ~k stands for k past the base of {@link #finish}. */
  void add(int j, double entry) {
    if (entries == column.length) {
      resize(row.length + row.length / 4 + 16);
    }
    column[entries] = j;
    value[entries] = (float) entry;
    roundingError += entry - value[entries++];
  }

  /**
   * Ends row i. Its smallest entry of fair size takes up the rounding errors: the row's sum acts on
   * the smoothest vectors, which an inverse makes larger than all others by its condition number.
   */
  void endRow(int i) {
    int least = -1;
    for (int k = rowStart; k < entries; k++) {
      float size = Math.abs(value[k]);
      if (SPARE * size > Math.abs(roundingError) && (least < 0 || size < Math.abs(value[least]))) {
        least = k;
      }
    }
    if (least >= 0) {
      value[least] = (float) (value[least] + roundingError);
    }
    while (entries % 4 != 0) {
      add(~(entries % IDLE_COLUMNS), 0);
    }
    Arrays.fill(row, rowStart / 4, entries / 4, i);
    rowStart = entries;
    roundingError = 0;
  }

  void finish(int base) {
    resize(entries / 4);
    for (int k = 0; k < entries; k++) {
      column[k] = column[k] < 0 ? base + ~column[k] : column[k];
    }
  }

  private void resize(int quads) {
    row = Arrays.copyOf(row, quads);
    column = Arrays.copyOf(column, Math.multiplyExact(4, quads));
    value = Arrays.copyOf(value, column.length);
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
      // All places are read before the first store, which later loads may have to wait for.
      int a = j[k];
      int b = j[k + 1];
      int c = j[k + 2];
      int d = j[k + 3];
      double known = z[row[q]];
      double za = z[a] + u[k] * known;
      double zb = z[b] + u[k + 1] * known;
      double zc = z[c] + u[k + 2] * known;
      double zd = z[d] + u[k + 3] * known;
      z[a] = za;
      z[b] = zb;
      z[c] = zc;
      z[d] = zd;
    }
  }
}
