package fletcher.pde.internal.mesh;

import java.util.SplittableRandom;

/**
 * Orders points by recursive coordinate bisection: each range is split at its middle along its
 * longest axis. Points close in the order are then close in space, which serves the cache, the
 * partition between ranks and the search tree alike.
 */
final class Bisection {
  private final int dimension;
  private final double[] coordinates;
  private final int[] order;
  private final int leafSize;
  private final SplittableRandom pivots = new SplittableRandom(0);

  private Bisection(int dimension, double[] coordinates, int[] order, int leafSize) {
    this.dimension = dimension;
    this.coordinates = coordinates;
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
      select(from, to - 1, middle, longestAxis(from, to));
      split(from, middle);
      split(middle, to);
    }
  }

  private int longestAxis(int from, int to) {
    int longest = 0;
    double longestExtent = 0;
    for (int axis = 0; axis < dimension; axis++) {
      double lower = key(from, axis);
      double upper = lower;
      for (int i = from + 1; i < to; i++) {
        double x = key(i, axis);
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
  private void select(int first, int last, int middle, int axis) {
    while (first < last) {
      double pivot = key(pivots.nextInt(first, last + 1), axis);
      int i = first;
      int j = last;
      while (i <= j) {
        while (key(i, axis) < pivot) {
          i++;
        }
        while (key(j, axis) > pivot) {
          j--;
        }
        if (i <= j) {
          int kept = order[i];
          order[i++] = order[j];
          order[j--] = kept;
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

  private double key(int i, int axis) {
    return coordinates[order[i] * dimension + axis];
  }
}
