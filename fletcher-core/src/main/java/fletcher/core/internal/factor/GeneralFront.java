package fletcher.core.internal.factor;

import fletcher.krylov.space.Space;

/**
 * A front without symmetry. It pivots on the diagonal where that is stable, and otherwise on the
 * largest entry of the column among the rows that may be eliminated. An eliminated column holds its
 * part of L D, and its row that of U.
 */
final class GeneralFront extends Front {
  GeneralFront(Space space) {
    super(space);
  }

  @Override
  boolean isSymmetric() {
    return false;
  }

  @Override
  boolean takePivot(int j, int end, double threshold) {
    int best = j;
    for (int i = eliminated; i < end; i++) {
      if (size(i, j) > size(best, j)) {
        best = i;
      }
    }
    double largest = Math.max(size(best, j), largest(lower[j], end, order));
    double least = Math.max(NEGLIGIBLE, threshold * largest);
    int row = size(j, j) >= least ? j : best;
    if (!(size(row, j) >= least)) {
      return false;
    }
    int k = eliminated++;
    swapRows(k, row);
    swapColumns(k, j);
    double reciprocal = 1 / lower[k][k];
    inverse[k] = reciprocal;
    double[] scaled = upper[k];
    for (int i = k + 1; i < order; i++) {
      scaled[i] *= reciprocal;
    }
    return true;
  }

  private double size(int i, int j) {
    return Math.abs(holder(i, j)[Math.max(i, j)]);
  }

  /** Returns the array that holds entry (i, j), at the larger of the two indices. */
  private double[] holder(int i, int j) {
    return i >= j ? lower[j] : upper[i];
  }

  private void swapRows(int i, int k) {
    if (i != k) {
      for (int j = 0; j < order; j++) {
        exchange(holder(i, j), Math.max(i, j), holder(k, j), Math.max(k, j));
      }
      exchange(rows, i, k);
    }
  }

  private void swapColumns(int j, int k) {
    if (j != k) {
      for (int i = 0; i < order; i++) {
        exchange(holder(i, j), Math.max(i, j), holder(i, k), Math.max(i, k));
      }
      exchange(columns, j, k);
    }
  }
}
