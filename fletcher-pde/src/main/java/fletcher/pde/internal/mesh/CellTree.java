package fletcher.pde.internal.mesh;

/** Finds the cell that holds a point. */
final class CellTree {
  /** A barycentric coordinate above minus this is rounding, and ends the search. */
  private static final double ROUNDING = 1e-12;

  private final int dimension;
  private final double[] coordinates;
  private final int[] cells;
  private final double slack;
  private final BoxTree boxes;

  CellTree(int dimension, double[] coordinates, int[] cells, double slack) {
    this.dimension = dimension;
    this.coordinates = coordinates;
    this.cells = cells;
    this.slack = slack;
    boxes = new BoxTree(dimension, coordinates, cells, dimension + 1);
  }

  /** As {@link Geometry#locate}. */
  int locate(double[] point, double[] weights) {
    var search = new Search(point, weights);
    boxes.search(point, point, slack, search::settlesOn);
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

    boolean settlesOn(int cell) {
      double least = weigh(cell);
      if (least > bestWeight && (least >= -ROUNDING || (least > -1e-2 && isWithinSlack()))) {
        best = cell;
        bestWeight = least;
      }
      return bestWeight >= -ROUNDING;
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
