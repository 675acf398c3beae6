package fletcher.pde.internal.mesh;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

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
  private final int[] order;
  private final double[] lower;
  private final double[] upper;

  /** Takes the nodes of one item after another, {@code width} of them for each. */
  BoxTree(int dimension, double[] coordinates, int[] corners, int width) {
    this.dimension = dimension;
    this.coordinates = coordinates;
    this.corners = corners;
    this.width = width;
    order = IntStream.range(0, corners.length / width).toArray();
    var centres = new double[order.length * dimension];
    for (int i = 0; i < corners.length; i++) {
      for (int axis = 0; axis < dimension; axis++) {
        centres[i / width * dimension + axis] += coordinates[corners[i] * dimension + axis];
      }
    }
    Bisection.sort(dimension, centres, order, LEAF_SIZE);
    int branches = 4 * Integer.highestOneBit(order.length / LEAF_SIZE + 1);
    lower = new double[branches * dimension];
    upper = new double[branches * dimension];
    Arrays.fill(lower, Double.POSITIVE_INFINITY);
    Arrays.fill(upper, Double.NEGATIVE_INFINITY);
    enclose(1, 0, order.length);
  }

  private void enclose(int branch, int from, int to) {
    if (to - from <= LEAF_SIZE) {
      for (int i = from; i < to; i++) {
        for (int k = 0; k < width; k++) {
          include(branch, coordinates, corners[order[i] * width + k]);
        }
      }
    } else {
      enclose(2 * branch, from, (from + to) >>> 1);
      enclose(2 * branch + 1, (from + to) >>> 1, to);
    }
    include(branch / 2, lower, branch);
    include(branch / 2, upper, branch);
  }

  private void include(int branch, double[] points, int point) {
    for (int axis = 0; axis < dimension; axis++) {
      int i = branch * dimension + axis;
      lower[i] = Math.min(lower[i], points[point * dimension + axis]);
      upper[i] = Math.max(upper[i], points[point * dimension + axis]);
    }
  }

  /**
   * Offers the items of each leaf that comes within a margin of a box, always in the same order.
   *
   * @param visitor returns true to end the search
   * @return whether it did
   */
  boolean search(double[] low, double[] high, double margin, IntPredicate visitor) {
    return search(1, 0, order.length, low, high, margin, visitor);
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
      if (visitor.test(order[i])) {
        return true;
      }
    }
    return false;
  }
}
