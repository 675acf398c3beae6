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
  private final double[] weights;
  private final double[] cell;
  private double[] polygon;
  private double[] next;
  private int count;

  /** Takes the array in which the caller keeps the corners of the current cell. */
  Clipper(int dimension, double[] cell) {
    this.cell = cell;
    this.dimension = dimension;
    width = dimension + 1;
    point = new double[dimension];
    weights = new double[width];
    polygon = new double[MOST_CORNERS * width];
    next = polygon.clone();
  }

  /** Returns whether the facet whose coordinates start at {@code first} meets the cell. */
  boolean meets(double[] facets, int first) {
    for (count = 0; count < dimension; count++) {
      System.arraycopy(facets, first + count * dimension, point, 0, dimension);
      Simplex.barycentric(dimension, cell, point, weights);
      System.arraycopy(weights, 0, polygon, count * width, width);
    }
    for (int side = 0; side < width && count > 0; side++) {
      cut(side);
    }
    return count > 0;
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
