package fletcher.pde.internal.mesh;

import java.util.Arrays;

/**
 * Cuts a facet down to its part inside a cell. In the cell's barycentric coordinates that is one
 * cut for each coordinate, keeping the side where it is positive (Sutherland and Hodgman).
 */
final class Clipper {
  /** Each cut adds at most one corner to a convex polygon; rounding may add a few more. */
  private static final int MOST_CORNERS = 48;

  private final int dimension;
  private final int width;
  private final double[] point;
  private final double[] cell;

  /** The gradient of each barycentric coordinate of the cell. */
  private final double[] gradients;

  private double[] polygon;
  private double[] next;
  private int count;

  Clipper(int dimension) {
    this.dimension = dimension;
    width = dimension + 1;
    cell = new double[width * dimension];
    gradients = new double[cell.length];
    point = new double[dimension];
    polygon = new double[MOST_CORNERS * width];
    next = polygon.clone();
  }

  /** Makes a cell the current one. */
  void moveTo(double[] coordinates, int[] cells, int index) {
    Simplex.gather(dimension, coordinates, cells, index, cell);
    Simplex.gradients(dimension, cell, gradients);
  }

  /** Returns whether the facet whose coordinates start at {@code first} meets the cell. */
  boolean meets(double[] facets, int first) {
    // One bit for each side of the cell that all corners so far lie beyond.
    int beyond = -1;
    for (count = 0; count < dimension; count++) {
      beyond &= weigh(facets, first + count * dimension, count * width);
    }
    if (beyond != 0) {
      return false;
    }
    for (int side = 0; side < width && count > 0; side++) {
      cut(side);
    }
    return count > 0;
  }

  /** Puts a point's barycentric coordinates in the polygon, and returns which are negative. */
  private int weigh(double[] points, int first, int place) {
    int negative = 0;
    for (int k = 0; k < width; k++) {
      // Coordinate k is 0 at every other corner.
      int origin = k == 0 ? dimension : 0;
      double weight = 0;
      for (int axis = 0; axis < dimension; axis++) {
        weight += gradients[k * dimension + axis] * (points[first + axis] - cell[origin + axis]);
      }
      polygon[place + k] = weight;
      negative |= weight < 0 ? 1 << k : 0;
    }
    return negative;
  }

  private void cut(int side) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      int from = i * width;
      int to = (i + 1) % count * width;
      double here = polygon[from + side];
      double there = polygon[to + side];
      if (here >= 0) {
        System.arraycopy(polygon, from, next, kept++ * width, width);
      }
      if ((here >= 0) != (there >= 0)) {
        double t = here / (here - there);
        for (int k = 0; k < width; k++) {
          next[kept * width + k] = polygon[from + k] + t * (polygon[to + k] - polygon[from + k]);
        }
        kept++;
      }
    }
    double[] old = polygon;
    polygon = next;
    next = old;
    count = kept;
  }

  /** Returns a point of both the cell and the last facet, if they met. */
  double[] commonPoint() {
    Arrays.fill(point, 0);
    for (int i = 0; i < count * width; i++) {
      for (int axis = 0; axis < dimension; axis++) {
        point[axis] += polygon[i] * cell[i % width * dimension + axis] / count;
      }
    }
    return point.clone();
  }
}
