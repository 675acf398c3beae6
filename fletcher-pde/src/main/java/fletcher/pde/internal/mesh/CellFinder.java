package fletcher.pde.internal.mesh;

/** Finds local cells that hold points, without communication. One thread uses it at a time. */
public interface CellFinder {
  /**
   * Returns a local cell that holds a point, or -1 if there is none.
   *
   * @param weights receives the point's barycentric coordinates, one for each corner
   */
  int find(double[] point, double[] weights);
}
