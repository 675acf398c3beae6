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
    var incidence = new Incidence(mesh.dimension(), mesh.nodeCount(), cells);
    var facet = new int[mesh.dimension()];
    var first = new long[1];
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      for (int opposite = 0; opposite < width; opposite++) {
        for (int k = 0; k < facet.length; k++) {
          facet[k] = cells[cell * width + (k < opposite ? k : k + 1)];
        }
        incidence.cellsAt(facet, first);
        if (first[0] != Facets.code(cell, opposite)) {
          visitor.accept(cell, (int) (first[0] >> 2));
        }
      }
    }
  }
}
