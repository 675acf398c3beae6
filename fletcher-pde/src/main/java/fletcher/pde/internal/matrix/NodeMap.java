package fletcher.pde.internal.matrix;

import fletcher.pde.internal.halo.Halo;
import fletcher.pde.internal.mesh.LocalMesh;

/**
 * The nodes of one element on one rank's share of a mesh: all that matrices and their inverses know
 * of a function space.
 *
 * <p>Local numbers run over the ghosts of lower ranks, the owned nodes and the ghosts of higher
 * ranks, each group in its owner's order. Every cell that holds an owned node is a local cell.
 */
public interface NodeMap {
  /** Returns the nodes of linear elements, which are the mesh's own. */
  static NodeMap vertices(LocalMesh mesh) {
    return new VertexMap(mesh);
  }

  LocalMesh mesh();

  /** Returns the element's polynomial degree. */
  int degree();

  /** Returns the number of owned nodes and ghosts. */
  int nodeCount();

  int firstOwned();

  int ownedCount();

  /** Returns the exchange that fills ghosts from their owners. */
  Halo halo();

  double coordinate(int node, int axis);

  int nodesPerCell();

  /** Writes node k of cell {@code firstCell + i} to {@code nodes[i * nodesPerCell() + k]}. */
  void cellNodes(int firstCell, int count, int[] nodes);

  /**
   * Returns end 0 or end 1 of the edge on whose middle a node lies, or else the node itself. A
   * linear function has at each node the mean of its values at these two.
   */
  default int end(int node, int which) {
    return node;
  }
}
