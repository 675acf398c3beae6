package fletcher.pde.internal.mesh;

/**
 * Finds the cells of points that follow each other closely, by stepping from the last cell across
 * the facets that face the next point. A point between cells gets any of them.
 */
final class Walk implements CellFinder {
  /** A search of the tree costs about as much as this many steps, and never goes in circles. */
  private static final int MOST_STEPS = 30;

  private final int dimension;
  private final double[] coordinates;
  private final int[] cells;
  private final int[] neighbours;
  private final CellFinder search;
  private int last;

  /** Takes the search for points that are far away, or behind a boundary. */
  Walk(Triangulation mesh, CellFinder search) {
    this.search = search;
    dimension = mesh.dimension();
    coordinates = mesh.coordinates();
    cells = mesh.corners();
    neighbours = Sides.neighbours(dimension, mesh.nodeCount(), cells);
  }

  @Override
  public int find(double[] point, double[] weights) {
    int cell = last;
    for (int step = 0; step < MOST_STEPS && cell >= 0; step++) {
      int first = cell * (dimension + 1);
      int least = Simplex.barycentric(dimension, coordinates, cells, first, point, weights);
      if (weights[least] >= -Simplex.ROUNDING) {
        Simplex.clamp(dimension, weights);
        last = cell;
        return cell;
      }
      cell = neighbours[first + least];
    }
    cell = search.find(point, weights);
    last = cell >= 0 ? cell : last;
    return cell;
  }
}
