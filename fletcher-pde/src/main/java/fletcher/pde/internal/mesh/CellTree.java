package fletcher.pde.internal.mesh;

/** Finds the cell that holds a point. Of several, it takes the one with the lowest number. */
final class CellTree {
  /** A cell that is smaller than the slack still takes no point this many of its sizes away. */
  private static final double FARTHEST = 1e-2;

  private final int dimension;
  private final double[] coordinates;
  private final int[] cells;
  private final double slack;
  private final BoxTree boxes;

  CellTree(Triangulation mesh, double slack) {
    dimension = mesh.dimension();
    coordinates = mesh.coordinates();
    cells = mesh.corners();
    this.slack = slack;
    boxes = new BoxTree(dimension, coordinates, cells, dimension + 1, mesh.isOrdered());
  }

  /** As {@link Geometry#locate}. */
  int locate(double[] point, double[] weights) {
    var search = new Search(point, weights);
    boxes.search(point, point, slack, search::settlesOn);
    if (search.best >= 0) {
      weigh(search.best, point, weights);
    }
    return search.best;
  }

  /** Computes the barycentric coordinates of a point that lies in a cell, up to the slack. */
  void weigh(int cell, double[] point, double[] weights) {
    Simplex.barycentric(dimension, coordinates, cells, cell * (dimension + 1), point, weights);
    Simplex.clamp(dimension, weights);
  }

  private final class Search {
    private final double[] point;
    private final double[] weights;
    private int best = -1;
    private double bestWeight = -FARTHEST;

    Search(double[] point, double[] weights) {
      this.point = point;
      this.weights = weights;
    }

    boolean settlesOn(int cell) {
      int first = cell * (dimension + 1);
      double least =
          weights[Simplex.barycentric(dimension, coordinates, cells, first, point, weights)];
      boolean holds = least >= -Simplex.ROUNDING;
      double weight = holds ? 0 : least;
      if ((weight > bestWeight || (weight == bestWeight && cell < best))
          && (holds || isWithinSlack(first))) {
        best = cell;
        bestWeight = weight;
      }
      return least > Simplex.ROUNDING;
    }

    private boolean isWithinSlack(int first) {
      Simplex.clamp(dimension, weights);
      for (int axis = 0; axis < dimension; axis++) {
        double gap = 0;
        for (int k = 0; k <= dimension; k++) {
          gap += weights[k] * (coordinates[cells[first + k] * dimension + axis] - point[axis]);
        }
        if (Math.abs(gap) > slack) {
          return false;
        }
      }
      return true;
    }
  }
}
