package fletcher.core.internal.factor;

import fletcher.krylov.space.Space;

/**
 * A symmetric front, with 1×1 and 2×2 pivots. An eliminated column holds its part of L D in the
 * lower triangle, and of Lᵀ in the upper one. A column of zeros gets 0 in D⁻¹.
 */
final class SymmetricFront extends Front {
  SymmetricFront(Space space) {
    super(space);
  }

  @Override
  boolean isSymmetric() {
    return true;
  }

  @Override
  boolean takePivot(int j, int end, double threshold) {
    double diagonal = Math.abs(lower[j][j]);
    boolean usable = diagonal > NEGLIGIBLE;
    double largest = usable && threshold == 0 ? 0 : largestBeside(j, j, end);
    if (usable ? diagonal >= threshold * largest : Math.max(diagonal, largest) <= NEGLIGIBLE) {
      takeSingle(j, usable);
      return true;
    }
    int partner = partnerOf(j, end);
    if (partner >= 0 && isStablePair(j, partner, end, threshold)) {
      takePair(Math.min(j, partner), Math.max(j, partner));
      return true;
    }
    return false;
  }

  private double entry(int i, int j) {
    return i >= j ? lower[j][i] : lower[i][j];
  }

  /** Returns the largest size in what remains of column j, outside rows j and {@code other}. */
  private double largestBeside(int j, int other, int end) {
    double largest = largest(lower[j], end, order);
    for (int i = eliminated; i < end; i++) {
      double size = Math.abs(entry(i, j));
      if (size > largest && i != j && i != other) {
        largest = size;
      }
    }
    return largest;
  }

  private int partnerOf(int j, int end) {
    int partner = -1;
    double largest = NEGLIGIBLE;
    for (int i = eliminated; i < end; i++) {
      double size = Math.abs(entry(i, j));
      if (size > largest && i != j) {
        largest = size;
        partner = i;
      }
    }
    return partner;
  }

  /** The test of Duff and Reid, for a block whose determinant does not come from cancellation. */
  private boolean isStablePair(int j, int k, int end, double threshold) {
    double a = lower[j][j];
    double b = Math.abs(entry(j, k));
    double c = lower[k][k];
    double determinant = Math.abs(a * c - b * b);
    double besideJ = largestBeside(j, k, end);
    double besideK = largestBeside(k, j, end);
    return determinant >= 0.5 * b * b
        && threshold * (Math.abs(c) * besideJ + b * besideK) <= determinant
        && threshold * (b * besideJ + Math.abs(a) * besideK) <= determinant;
  }

  private void takeSingle(int j, boolean usable) {
    int k = eliminated++;
    swap(k, j);
    double reciprocal = usable ? 1 / lower[k][k] : 0;
    inverse[k] = reciprocal;
    coupling[k] = 0;
    double[] column = lower[k];
    double[] scaled = upper[k];
    for (int i = k + 1; i < order; i++) {
      scaled[i] = reciprocal * column[i];
    }
  }

  private void takePair(int first, int second) {
    int k = eliminated;
    eliminated += 2;
    swap(k, first);
    swap(k + 1, second);
    double[] left = lower[k];
    double[] right = lower[k + 1];
    double determinant = left[k] * right[k + 1] - left[k + 1] * left[k + 1];
    inverse[k] = right[k + 1] / determinant;
    inverse[k + 1] = left[k] / determinant;
    coupling[k] = -left[k + 1] / determinant;
    coupling[k + 1] = 0;
    upper[k][k + 1] = 0;
    combine(inverse[k], left, coupling[k], right, upper[k]);
    combine(coupling[k], left, inverse[k + 1], right, upper[k + 1]);
  }

  private void combine(double a, double[] x, double b, double[] y, double[] out) {
    for (int i = eliminated; i < order; i++) {
      out[i] = a * x[i] + b * y[i];
    }
  }

  /** Exchanges rows and columns j ≤ k. */
  private void swap(int j, int k) {
    if (j == k) {
      return;
    }
    for (int i = 0; i < j; i++) {
      exchange(lower[i], j, lower[i], k);
      exchange(upper[i], j, upper[i], k);
    }
    exchange(lower[j], j, lower[k], k);
    for (int i = j + 1; i < k; i++) {
      exchange(lower[j], i, lower[i], k);
    }
    for (int i = k + 1; i < order; i++) {
      exchange(lower[j], i, lower[k], i);
    }
    exchange(rows, j, k);
    exchange(columns, j, k);
  }
}
