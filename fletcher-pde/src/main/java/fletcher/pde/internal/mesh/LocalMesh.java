package fletcher.pde.internal.mesh;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.halo.Halo;
import java.util.BitSet;

/**
 * One rank's share of a mesh: the nodes it owns, every cell that touches one of them, and the other
 * nodes of those cells, called ghosts.
 *
 * <p>Each rank owns a contiguous range of global node numbers, in rank order. Local numbers keep
 * the global order, so a vector over the local nodes reads: ghosts of lower ranks, owned nodes,
 * ghosts of higher ranks. A cell belongs to the owner of its lowest node, so the cells read: those
 * of lower ranks, then the owned ones. On one rank local and global numbers are equal.
 *
 * <p>All numbers here are local unless they are called global. Methods that are not collective may
 * be called from several threads at once.
 */
public interface LocalMesh {
  /** Returns the whole mesh. */
  Geometry geometry();

  /** Returns the ranks that share the mesh. */
  Communicator communicator();

  /** Returns 1, 2 or 3. A cell has one corner more. */
  default int dimension() {
    return geometry().dimension();
  }

  /** Returns the number of owned nodes and ghosts. */
  int nodeCount();

  /** Returns the first owned node. */
  int firstOwned();

  /** Returns the number of owned nodes, at least 1. */
  int ownedCount();

  /** Returns a node's global number. */
  int globalNode(int node);

  /** Returns the global number of a rank's first node; one past the last rank gives the total. */
  int firstGlobalNode(int rank);

  /** Returns one coordinate of a node. */
  double coordinate(int node, int axis);

  /** Returns the number of cells that touch an owned node. */
  int cellCount();

  /** Returns the first owned cell. All later ones are owned too; an integral sums over those. */
  int firstOwnedCell();

  /** Returns the local number of a global cell, or -1 if it touches no owned node. */
  int localCell(long globalCell);

  /** Returns a cell's global number. */
  long globalCell(int cell);

  /**
   * Returns a new search for the local cells of points.
   *
   * @param anyCell whether a point between cells may get any of them, which is quicker for many
   *     points that follow each other closely; otherwise it gets the same one whatever came before
   */
  CellFinder finder(boolean anyCell);

  /** Returns the node at one corner of a cell. */
  int corner(int cell, int corner);

  /** Writes corner k of cell {@code first + i} to {@code nodes[i * (dimension + 1) + k]}. */
  void corners(int first, int count, int[] nodes);

  /**
   * Returns the cells of a region in a new set.
   *
   * @throws IllegalArgumentException listing the known names, if this is none of them
   */
  BitSet region(String name);

  /** Returns the local cells' facets that belong to just one cell of the whole mesh. */
  Facets boundary();

  /**
   * Returns the local cells' facets on a named boundary, which may run through the interior.
   *
   * @throws IllegalArgumentException listing the known names, if this is none of them
   */
  Facets boundary(String name);

  /** Returns the exchange that fills ghosts from their owners. */
  Halo halo();

  /** Returns the nodes of the facets, with the ghosts that other ranks find. Collective. */
  default BitSet nodesOf(Facets facets) {
    var nodes = new BitSet(nodeCount());
    for (int facet = 0; facet < facets.count(); facet++) {
      for (int k = 0; k < dimension(); k++) {
        nodes.set(corner(facets.cell(facet), facets.cellCorner(facet, k)));
      }
    }
    halo().update(nodes);
    return nodes;
  }
}
