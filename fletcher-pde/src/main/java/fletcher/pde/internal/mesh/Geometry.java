package fletcher.pde.internal.mesh;

import fletcher.krylov.space.Communicator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * A whole mesh of simplices, immutable and the same on every rank. If the ranks hold it in shares,
 * refining it and finding points are collective.
 *
 * <p>The global numbers of nodes and cells do not depend on the number of ranks. Cells are in the
 * order of their lowest nodes, and may have either orientation.
 */
public interface Geometry {
  /** Is told where a point lies, as by {@link #locate}. */
  interface Located {
    void accept(int point, long cell, double[] weights);
  }

  /** Returns 1, 2 or 3. A cell has one corner more. */
  int dimension();

  /** Returns the number of nodes. */
  int nodeCount();

  /** Returns the number of cells. */
  long cellCount();

  /** Returns one coordinate of a node. */
  double coordinate(int node, int axis);

  /** Returns the node at one corner of a cell. */
  int corner(long cell, int corner);

  /** Returns the smallest coordinate along an axis. */
  double lower(int axis);

  /** Returns the largest coordinate along an axis. */
  double upper(int axis);

  /** Returns how far outside the mesh a point still counts as on its boundary. */
  default double slack() {
    double slack = 0;
    for (int axis = 0; axis < dimension(); axis++) {
      slack = Math.max(slack, Simplex.slack(lower(axis), upper(axis)));
    }
    return slack;
  }

  /** Returns the names of the regions, which are sets of cells and may overlap. */
  List<String> regionNames();

  /** Returns the names of the boundaries, which are sets of facets and may overlap. */
  List<String> boundaryNames();

  /** Returns a copy with a region of the cells whose centres pass the test. */
  Geometry withRegion(String name, Predicate<double[]> test);

  /** Returns a copy with a boundary of the outer facets whose centres pass the test. */
  Geometry withBoundary(String name, Predicate<double[]> test);

  /** Returns the mesh with every edge halved. */
  Geometry refined();

  /**
   * Returns a mesh of the same domain and names with edges about twice as long, if one is known.
   */
  Optional<Geometry> coarser();

  /**
   * Finds the cell that holds a point. A point between cells gets the same cell on every rank.
   *
   * @param weights receives the point's barycentric coordinates, one for each corner, on the ranks
   *     that have the cell
   * @return the cell, or -1 if the point is outside the mesh by more than rounding
   */
  long locate(double[] point, double[] weights);

  /** Locates points in their order, given the coordinates of one after another. */
  default void locateAll(double[] points, Located visitor) {
    var point = new double[dimension()];
    var weights = new double[point.length + 1];
    for (int i = 0; i < points.length / point.length; i++) {
      System.arraycopy(points, i * point.length, point, 0, point.length);
      visitor.accept(i, locate(point, weights), weights);
    }
  }

  /**
   * Returns the nearest point of the boundary to a point outside the mesh, unless it is more than a
   * small fraction of a cell away. A point on a curved rim lies that far outside the cells.
   */
  Optional<double[]> nearbyBoundaryPoint(double[] outside);

  /** Returns the largest number of ranks that can share this mesh. */
  int maxRanks();

  /**
   * Returns this rank's share, without communication.
   *
   * @throws IllegalArgumentException if there are more than {@link #maxRanks} ranks
   */
  LocalMesh local(Communicator communicator);
}
