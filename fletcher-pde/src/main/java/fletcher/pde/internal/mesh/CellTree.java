package fletcher.pde.internal.mesh;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Finds the cell that holds a point, through a balanced tree of bounding boxes. Its depth does not
 * depend on how strongly the mesh is graded. Branch b has the children 2b and 2b + 1.
 */
final class CellTree {
  private static final int LEAF_SIZE = 8;

  /** A barycentric coordinate above minus this is rounding, and ends the search. */
  private static final double ROUNDING = 1e-12;

  private final int dimension;
  private final double[] coordinates;
  private final int[] cells;
  private final double slack;
  private final int[] order;
  private final double[] lower;
  private final double[] upper;

  CellTree(int dimension, double[] coordinates, int[] cells, double slack) {
    this.dimension = dimension;
    this.coordinates = coordinates;
    this.cells = cells;
    this.slack = slack;
    order = IntStream.range(0, cells.length / (dimension + 1)).toArray();
    var centres = new double[order.length * dimension];
    for (int i = 0; i < cells.length; i++) {
      for (int axis = 0; axis < dimension; axis++) {
        centres[i / (dimension + 1) * dimension + axis] += coordinates[cells[i] * dimension + axis];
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
        for (int k = 0; k <= dimension; k++) {
          include(branch, coordinates, cells[order[i] * (dimension + 1) + k]);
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

  /** As {@link Geometry#locate}. */
  int locate(double[] point, double[] weights) {
    var search = new Search(point, weights);
    search.visit(1, 0, order.length);
    if (search.best >= 0) {
      search.weigh(search.best);
      search.clamp();
    }
    return search.best;
  }

  private final class Search {
    private final double[] point;
    private final double[] weights;
    private final double[] corners = new double[(dimension + 1) * dimension];
    private int best = -1;
    private double bestWeight = Double.NEGATIVE_INFINITY;

    Search(double[] point, double[] weights) {
      this.point = point.clone();
      this.weights = weights;
    }

    void visit(int branch, int from, int to) {
      for (int axis = 0; axis < dimension; axis++) {
        int i = branch * dimension + axis;
        if (!(point[axis] >= lower[i] - slack && point[axis] <= upper[i] + slack)) {
          return;
        }
      }
      if (to - from > LEAF_SIZE) {
        visit(2 * branch, from, (from + to) >>> 1);
        if (bestWeight < -ROUNDING) {
          visit(2 * branch + 1, (from + to) >>> 1, to);
        }
        return;
      }
      for (int i = from; i < to && bestWeight < -ROUNDING; i++) {
        double least = weigh(order[i]);
        if (least > bestWeight && (least >= -ROUNDING || (least > -1e-2 && isWithinSlack()))) {
          best = order[i];
          bestWeight = least;
        }
      }
    }

    /** Returns the least barycentric coordinate, which is negative outside the cell. */
    double weigh(int cell) {
      Simplex.gather(dimension, coordinates, cells, cell, corners);
      Simplex.barycentric(dimension, corners, point, weights);
      double least = weights[0];
      for (int k = 1; k <= dimension; k++) {
        least = Math.min(least, weights[k]);
      }
      return least;
    }

    /** Moves the weights to a point of the cell. */
    void clamp() {
      double sum = 0;
      for (int k = 0; k <= dimension; k++) {
        weights[k] = Math.max(0, weights[k]);
        sum += weights[k];
      }
      for (int k = 0; k <= dimension; k++) {
        weights[k] /= sum;
      }
    }

    private boolean isWithinSlack() {
      clamp();
      for (int axis = 0; axis < dimension; axis++) {
        double gap = 0;
        for (int k = 0; k <= dimension; k++) {
          gap += weights[k] * (corners[k * dimension + axis] - point[axis]);
        }
        if (Math.abs(gap) > slack) {
          return false;
        }
      }
      return true;
    }
  }
}
