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

  // The strong connections of row i and their weights are at start[i] up to end[i].
  final int[] start;
  final int[] end;
  final int[] column;
  final float[] weight;

  /** The sum of each row's weights, weak ones included. */
  final double[] sum;

  /** For each axis, the mean position of each row's neighbours under those weights. */
  final double[][] centre;

  /** Whether a vector's component lies on a free boundary, where no others surround it. */
  final boolean[] onSurface;

  private final Csr a;
  private final double[] inverseDiagonal;
  private final Unknowns unknowns;

  /** The sums with pinned neighbours, for ghosts too. */
  private final double[] fullSum;

  Connections(RowMatrix matrix, double[] inverseDiagonal, Unknowns owned) {
    a = matrix.local();
    this.inverseDiagonal = inverseDiagonal;
    unknowns = owned.map(matrix.columns()::extend);
    start = a.start;
    end = new int[a.size()];
    column = new int[a.entries()];
    weight = new float[column.length];
    onSurface = new boolean[a.size()];
    sum = new double[a.size()];
    centre = new double[owned.position.length][a.size()];
    matrix.forEachRow(this::sumRow);
    fullSum = matrix.columns().extend(sum.clone());
    matrix.forEachRow(this::connect);
  }

  private void sumRow(int i) {
    double total = 0;
    for (int k = start[i]; k < start[i + 1]; k++) {
      total += isFellow(i, a.column[k]) ? a.value[k] : 0;
    }
    sum[i] = -inverseDiagonal[i] * total;
  }

  private boolean isFellow(int i, int j) {
    return j != i && unknowns.field[j] == unknowns.field[i];
  }

  /** Finds a row's weights without pinned neighbours, their sum and centre, and the strong ones. */
  private void connect(int i) {
    double total = 0;
    float largest = 0;
    for (int k = start[i]; k < start[i + 1]; k++) {
      int j = a.column[k];
      double own = isFellow(i, j) && fullSum[j] >= PINNED ? -inverseDiagonal[i] * a.value[k] : 0;
      weight[k] = (float) own;
      total += own;
      largest = Math.max(largest, weight[k]);
    }
    sum[i] = total;
    for (int axis = 0; axis < centre.length; axis++) {
      centre[axis][i] = unknowns.position[axis][i] + moment(i, unknowns.position[axis]) / total;
    }
    if (unknowns.components.get((int) unknowns.field[i]) && total > FLOATING) {
      centreOnItself(i);
    }
    end[i] = fullSum[i] >= PINNED && total > 0 ? keepStrong(i, STRONG * largest) : start[i];
  }

  private double moment(int i, double[] x) {
    double moment = 0;
    for (int k = start[i]; k < start[i + 1]; k++) {
      moment += weight[k] * (x[a.column[k]] - x[i]);
    }
    return moment;
  }

  /**
   * A row on a free boundary has its centre inside, as the smooth errors of a scalar have no normal
   * derivative. A rotation has one, so a vector is interpolated at its own place: P is then exact
   * on all linear fields, the rigid-body modes among them.
   */
  private void centreOnItself(int i) {
    double offCentre = 0;
    double reach = 0;
    for (int axis = 0; axis < centre.length; axis++) {
      double[] x = unknowns.position[axis];
      offCentre += (centre[axis][i] - x[i]) * (centre[axis][i] - x[i]);
      for (int k = start[i]; k < start[i + 1]; k++) {
        double distance = x[a.column[k]] - x[i];
        reach += Math.abs(weight[k]) * distance * distance;
      }
      centre[axis][i] = x[i];
    }
    onSurface[i] = offCentre > OFF_CENTRE * OFF_CENTRE * reach;
  }

  private int keepStrong(int i, double least) {
    int kept = start[i];
    for (int k = kept; k < start[i + 1]; k++) {
      column[kept] = a.column[k];
      weight[kept] = weight[k];
      kept += weight[k] >= least ? 1 : 0;
    }
    return kept;
  }
}
