package fletcher.pde.internal.mesh;

/** The pairs of cells that share a facet. */
public final class CellPairs {
  /** Is given two cells. */
  public interface Visitor {
    void accept(int cell, int neighbour);
  }

  private CellPairs() {}

  /** Visits each pair of local cells once. */
  public static void forEach(LocalMesh mesh, Visitor visitor) {
    int width = mesh.dimension() + 1;
    var cells = new int[mesh.cellCount() * width];
    mesh.corners(0, mesh.cellCount(), cells);
    int[] neighbours = Sides.neighbours(mesh.dimension(), mesh.nodeCount(), cells);
    for (int i = 0; i < neighbours.length; i++) {
      if (neighbours[i] >= 0 && neighbours[i] < i / width) {
        visitor.accept(i / width, neighbours[i]);
      }
    }
  }
}
