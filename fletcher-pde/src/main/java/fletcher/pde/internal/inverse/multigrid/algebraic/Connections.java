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

  /** If they sum to more, the row has no fixed neighbour and little reaction. */
  private static final double FLOATING = 0.97;

  /** A centre this far off, as a share of the neighbours' distance, shows a boundary. */
  private static final double OFF_CENTRE = 0.1;

  /** The strong connections of each row, with weights that sum to 1. */
  final Csr strong;

  /** The sum of each row's weights. */
  final double[] sum;

  /** For each axis, the mean position of each row's neighbours under those weights. */
  final double[][] centre;

  /** Whether a vector's component lies on a free boundary, where no others surround it. */
  final boolean[] onSurface;

  private final Csr a;
  private final Unknowns unknowns;
  private final double[] diagonal;
  private final double[] fullSum;

  Connections(RowMatrix matrix, Unknowns owned) {
    a = matrix.local();
    unknowns = owned.map(matrix.columns()::extend);
    diagonal = new double[a.size()];
    onSurface = new boolean[a.size()];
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
    if (unknowns.components.get((int) unknowns.field[i]) && total > FLOATING) {
      centreOnItself(i, weights);
    }
    return largest;
  }

  /**
   * A row on a free boundary has its centre inside, as the smooth errors of a scalar have no normal
   * derivative. A rotation has one, so a vector is interpolated at its own place: P is then exact
   * on all linear fields, the rigid-body modes among them.
   */
  private void centreOnItself(int i, double[] weights) {
    double offCentre = 0;
    double reach = 0;
    for (int axis = 0; axis < centre.length; axis++) {
      double[] x = unknowns.position[axis];
      offCentre += (centre[axis][i] - x[i]) * (centre[axis][i] - x[i]);
      for (int k = a.start[i]; k < a.start[i + 1]; k++) {
        double distance = x[a.column[k]] - x[i];
        reach += Math.abs(weights[k - a.start[i]]) * distance * distance;
      }
      centre[axis][i] = x[i];
    }
    onSurface[i] = offCentre > OFF_CENTRE * OFF_CENTRE * reach;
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
