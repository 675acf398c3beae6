package fletcher.pde.internal.mesh;

import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A balanced tree of bounding boxes over cells or facets. Its depth does not depend on how strongly
 * the mesh is graded. Branch b has the children 2b and 2b + 1.
 */
final class BoxTree {
  private static final int LEAF_SIZE = 8;

  private final int dimension;
  private final double[] coordinates;
  private final int[] corners;
  private final int width;
  private final int count;
  private final int @Nullable [] order;
  private final double[] lower;
  private final double[] upper;

  /**
   * Takes the nodes of one item after another, {@code width} of them for each.
   *
   * @param ordered whether items that are close in the list are close in space already
   */
  BoxTree(int dimension, double[] coordinates, int[] corners, int width, boolean ordered) {
    this.dimension = dimension;
    this.coordinates = coordinates;
    this.corners = corners;
    this.width = width;
    count = corners.length / width;
    order = ordered ? null : bisected();
    int branches = 4 * Integer.highestOneBit(count / LEAF_SIZE + 1);
    lower = new double[branches * dimension];
    upper = new double[branches * dimension];
    enclose(1, 0, count);
  }

  private int[] bisected() {
    var items = new int[count];
    var centres = new double[count * dimension];
    for (int item = 0; item < count; item++) {
      items[item] = item;
      for (int i = item * width; i < (item + 1) * width; i++) {
        for (int axis = 0; axis < dimension; axis++) {
          centres[item * dimension + axis] += coordinates[corners[i] * dimension + axis];
        }
      }
    }
    Bisection.sort(dimension, centres, items, LEAF_SIZE);
    return items;
  }

  private int item(int place) {
    return order == null ? place : order[place];
  }

  private void enclose(int branch, int from, int to) {
    if (to - from <= LEAF_SIZE) {
      for (int axis = 0; axis < dimension; axis++) {
        encloseLeaf(branch, axis, from, to);
      }
      return;
    }
    enclose(2 * branch, from, (from + to) >>> 1);
    enclose(2 * branch + 1, (from + to) >>> 1, to);
    for (int axis = 0; axis < dimension; axis++) {
      int child = 2 * branch * dimension + axis;
      lower[branch * dimension + axis] = Math.min(lower[child], lower[child + dimension]);
      upper[branch * dimension + axis] = Math.max(upper[child], upper[child + dimension]);
    }
  }

  private void encloseLeaf(int branch, int axis, int from, int to) {
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    for (int i = from; i < to; i++) {
      for (int k = 0, first = item(i) * width; k < width; k++) {
        double x = coordinates[corners[first + k] * dimension + axis];
        least = x < least ? x : least;
        most = x > most ? x : most;
      }
    }
    lower[branch * dimension + axis] = least;
    upper[branch * dimension + axis] = most;
  }

  /**
   * Offers the items of each leaf that comes within a margin of a box, always in the same order.
   *
   * @param visitor returns true to end the search
   * @return whether it did
   */
  boolean search(double[] low, double[] high, double margin, IntPredicate visitor) {
    return search(1, 0, count, low, high, margin, visitor);
  }

  private boolean search(
      int branch,
      int from,
      int to,
      double[] low,
      double[] high,
      double margin,
      IntPredicate visitor) {
    for (int axis = 0; axis < dimension; axis++) {
      int i = branch * dimension + axis;
      if (!(high[axis] >= lower[i] - margin && low[axis] <= upper[i] + margin)) {
        return false;
      }
    }
    if (to - from > LEAF_SIZE) {
      int middle = (from + to) >>> 1;
      return search(2 * branch, from, middle, low, high, margin, visitor)
          || search(2 * branch + 1, middle, to, low, high, margin, visitor);
    }
    for (int i = from; i < to; i++) {
      if (visitor.test(item(i))) {
        return true;
      }
    }
    return false;
  }
}
