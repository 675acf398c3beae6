package fletcher.pde.internal.mesh;

import java.util.Arrays;

/**
 * What one rank keeps of a {@link Triangulation}, numbered as {@link LocalMesh} says.
 *
 * @param piece the local nodes and cells; its boundary is their part of the whole mesh's
 * @param ghosts the global numbers of the ghosts, ascending
 * @param ghostCells the global numbers of the local cells that lower ranks own, ascending
 * @param ownedFrom the global number of the first owned node
 * @param cellsFrom the global number of the first owned cell
 */
record Share(Triangulation piece, int[] ghosts, int[] ghostCells, int ownedFrom, int cellsFrom) {
  Share withPiece(Triangulation other) {
    return new Share(other, ghosts, ghostCells, ownedFrom, cellsFrom);
  }

  int ownedCount() {
    return piece.nodeCount() - ghosts.length;
  }

  int firstOwned() {
    return -Arrays.binarySearch(ghosts, ownedFrom) - 1;
  }

  int globalNode(int node) {
    if (node < ghosts.length && ghosts[node] < ownedFrom) {
      return ghosts[node];
    }
    int after = node - ownedCount();
    return after >= 0 && ghosts[after] > ownedFrom
        ? ghosts[after]
        : node - firstOwned() + ownedFrom;
  }

  /** Returns the local number of a global node, or -1. */
  int localNode(int global) {
    if (global >= ownedFrom && global - ownedFrom < ownedCount()) {
      return global - ownedFrom + firstOwned();
    }
    int ghost = Arrays.binarySearch(ghosts, global);
    return ghost < 0 ? -1 : ghost + (global < ownedFrom ? 0 : ownedCount());
  }

  int globalCell(int cell) {
    return cell < ghostCells.length ? ghostCells[cell] : cell - ghostCells.length + cellsFrom;
  }

  /** Returns the local number of a global cell, or -1. */
  int localCell(long global) {
    if (global < cellsFrom) {
      return Math.max(-1, Arrays.binarySearch(ghostCells, (int) global));
    }
    long cell = global - cellsFrom + ghostCells.length;
    return cell < piece.cellCount() ? (int) cell : -1;
  }
}
