package fletcher.pde.internal.mesh;

import java.util.SplittableRandom;

/**
 * Orders points by recursive coordinate bisection: each range is split at its middle along its
 * longest axis. Points close in the order are then close in space, which serves the cache, the
 * partition between ranks and the search tree alike.
 */
final class Bisection {
  private final int dimension;

  /** One array for each axis, which moves with the order so that each pass reads it in turn. */
  private final double[][] keys;

  private final int[] order;
  private final int leafSize;
  private final SplittableRandom pivots = new SplittableRandom(0);

  private Bisection(int dimension, double[] coordinates, int[] order, int leafSize) {
    this.dimension = dimension;
    keys = new double[dimension][order.length];
    for (int i = 0; i < order.length; i++) {
      for (int axis = 0; axis < dimension; axis++) {
        keys[axis][i] = coordinates[order[i] * dimension + axis];
      }
    }
    this.order = order;
    this.leafSize = leafSize;
  }

  /** Rearranges the points listed in {@code order}, down to ranges of at most {@code leafSize}. */
  static void sort(int dimension, double[] coordinates, int[] order, int leafSize) {
    new Bisection(dimension, coordinates, order, leafSize).split(0, order.length);
  }

  private void split(int from, int to) {
    if (to - from > leafSize) {
      int middle = (from + to) >>> 1;
      select(from, to - 1, middle, keys[longestAxis(from, to)]);
      split(from, middle);
      split(middle, to);
    }
  }

  private int longestAxis(int from, int to) {
    int longest = 0;
    double longestExtent = 0;
    for (int axis = 0; axis < dimension; axis++) {
      double[] key = keys[axis];
      double lower = key[from];
      double upper = lower;
      for (int i = from + 1; i < to; i++) {
        double x = key[i];
        lower = x < lower ? x : lower;
        upper = x > upper ? x : upper;
      }
      if (upper - lower > longestExtent) {
        longest = axis;
        longestExtent = upper - lower;
      }
    }
    return longest;
  }

  /** Hoare's selection: afterwards no key before {@code middle} is above any key from it on. */
  private void select(int first, int last, int middle, double[] key) {
    while (first < last) {
      double pivot = key[pivots.nextInt(first, last + 1)];
      int i = first;
      int j = last;
      while (i <= j) {
        while (key[i] < pivot) {
          i++;
        }
        while (key[j] > pivot) {
          j--;
        }
        if (i <= j) {
          swap(i++, j--);
        }
      }
      if (j < middle) {
        first = i;
      }
      if (middle < i) {
        last = j;
      }
    }
  }

  private void swap(int i, int j) {
    int point = order[i];
    order[i] = order[j];
    order[j] = point;
    for (double[] key : keys) {
      double kept = key[i];
      key[i] = key[j];
      key[j] = kept;
    }
  }
}
