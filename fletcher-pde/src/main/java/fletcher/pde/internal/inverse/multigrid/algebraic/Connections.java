package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.matrix.csr.Csr;
import fletcher.pde.internal.matrix.csr.RowMatrix;

/**
 * What each row says about a smooth error: that its value at unknown i is the sum of -aᵢⱼ/aᵢᵢ times
 * the values at the other unknowns j of the same field.
 */
final class Connections {
  /** A connection is strong if its weight is at least this share of the row's largest. */
  private static final double STRONG = 0.1;

  /** If a row's weights sum to less, smoothing alone removes its error, as at a fixed value. */
  private static final double PINNED = 0.1;

  /** The strong connections of each row, with weights that sum to 1. */
  final Csr strong;

  /** The sum of each row's weights. */
  final double[] sum;

  /** For each axis, the mean position of each row's neighbours under those weights. */
  final double[][] centre;

  private final Csr a;
  private final Unknowns unknowns;
  private final double[] diagonal;
  private final double[] fullSum;

  Connections(RowMatrix matrix, Unknowns owned) {
    a = matrix.local();
    unknowns = owned.map(matrix.columns()::extend);
    diagonal = new double[a.size()];
    sum = new double[a.size()];
    centre = new double[owned.position.length][a.size()];
    matrix.space().forRange(a.size(), 10, (part, from, to) -> sumRows(from, to));
    fullSum = matrix.columns().extend(sum.clone());
    strong = Csr.inParallel(matrix.space(), a.size(), 30, this::strongRows);
  }

  private void sumRows(int from, int to) {
    for (int i = from; i < to; i++) {
      diagonal[i] = a.get(i, i);
      for (int k = a.start[i]; k < a.start[i + 1]; k++) {
        int j = a.column[k];
        if (j != i && unknowns.field[j] == unknowns.field[i]) {
          sum[i] -= a.value[k];
        }
      }
      sum[i] /= diagonal[i];
    }
  }

  private Csr strongRows(int from, int to) {
    var rows = new Csr.Builder(to - from, a.start[to] - a.start[from]);
    double[] weights = {};
    for (int i = from; i < to; i++) {
      int length = a.start[i + 1] - a.start[i];
      if (weights.length < length) {
        weights = new double[length];
      }
      double largest = weigh(i, weights);
      if (fullSum[i] >= PINNED && sum[i] > 0) {
        addStrong(i, weights, STRONG * largest, rows);
      }
      rows.endRow();
    }
    return rows.build();
  }

  /** Finds a row's weights, their sum and centre without pinned neighbours, and the largest. */
  private double weigh(int i, double[] weights) {
    int first = a.start[i];
    int length = a.start[i + 1] - first;
    double factor = -1 / diagonal[i];
    double total = 0;
    double largest = 0;
    for (int k = 0; k < length; k++) {
      int j = a.column[first + k];
      boolean counts = j != i && unknowns.field[j] == unknowns.field[i] && fullSum[j] >= PINNED;
      weights[k] = counts ? factor * a.value[first + k] : 0;
      total += weights[k];
      largest = Math.max(largest, weights[k]);
    }
    sum[i] = total;
    for (int axis = 0; axis < centre.length; axis++) {
      double[] x = unknowns.position[axis];
      double moment = 0;
      for (int k = 0; k < length; k++) {
        moment += weights[k] * (x[a.column[first + k]] - x[i]);
      }
      centre[axis][i] = x[i] + moment / total;
    }
    return largest;
  }

  private void addStrong(int i, double[] weights, double least, Csr.Builder rows) {
    int first = a.start[i];
    int length = a.start[i + 1] - first;
    double total = 0;
    for (int k = 0; k < length; k++) {
      total += weights[k] >= least ? weights[k] : 0;
    }
    for (int k = 0; k < length; k++) {
      if (weights[k] >= least) {
        rows.add(a.column[first + k], weights[k] / total);
      }
    }
  }
}
