package fletcher.core.internal.factor;

import fletcher.core.problem.SparseMatrix;
import java.util.Arrays;

/**
 * Diagonal R and C such that the sizes in each row and column of R A C add up to about 1, by
 * Sinkhorn and Knopp's iteration. The limit does not depend on the units of the equations or the
 * unknowns, so neither do the pivots. Scaling by the largest entries lacks this property: it leaves
 * a saddle-point matrix with a tiny first block as it is.
 */
final class Equilibration {
  /** The sums of the columns may be off by this factor. */
  private static final double SLACK = 1.5;

  /** A sweep gains a digit or so on a block in other units. */
  private static final int MOST_SWEEPS = 50;

  final double[] rows;
  final double[] columns;
  private final SparseMatrix pattern;
  private final double[] sums;

  Equilibration(SparseMatrix pattern) {
    this.pattern = pattern;
    rows = new double[pattern.rows()];
    columns = new double[rows.length];
    sums = new double[rows.length];
  }

  /** Returns false if a row or column is zero or not finite. */
  boolean fit(double[] values) {
    Arrays.fill(columns, 1);
    for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
      Arrays.fill(sums, 0);
      for (int i = 0; i < rows.length; i++) {
        scaleRow(i, values);
      }
      boolean even = true;
      for (int j = 0; j < columns.length; j++) {
        double sum = sums[j] * columns[j];
        if (!(sum > 0 && sum < Double.POSITIVE_INFINITY && Double.isFinite(rows[j]))) {
          return false;
        }
        even &= sum < SLACK && sum > 1 / SLACK;
        columns[j] /= sum;
      }
      if (even) {
        break;
      }
    }
    return true;
  }

  private void scaleRow(int i, double[] values) {
    int[] indices = pattern.columnIndices();
    int from = pattern.rowStarts()[i];
    int to = pattern.rowStarts()[i + 1];
    double sum = 0;
    for (int k = from; k < to; k++) {
      sum += Math.abs(values[k]) * columns[indices[k]];
    }
    double scale = 1 / sum;
    rows[i] = scale;
    for (int k = from; k < to; k++) {
      sums[indices[k]] += scale * Math.abs(values[k]);
    }
  }

  /** Makes R and C equal, for a symmetric matrix. */
  void symmetrize() {
    for (int i = 0; i < rows.length; i++) {
      rows[i] = Math.sqrt(rows[i]) * Math.sqrt(columns[i]);
      columns[i] = rows[i];
    }
  }
}
