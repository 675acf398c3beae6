package fletcher.pde.internal.mesh;

/** The cells around each node, which tell the cells on either side of a facet. */
final class Incidence {
  private final int width;
  private final int[] cells;
  private final int[] start;
  private final int[] around;

  Incidence(int dimension, int nodeCount, int[] cells) {
    this.cells = cells;
    width = dimension + 1;
    start = new int[nodeCount + 1];
    for (int node : cells) {
      start[node]++;
    }
    for (int node = 0; node < nodeCount; node++) {
      start[node + 1] += start[node];
    }
    around = new int[cells.length];
    for (int i = cells.length - 1; i >= 0; i--) {
      around[--start[cells[i]]] = i / width;
    }
  }

  /**
   * Counts the cells that have a facet, given by its nodes.
   *
   * @param first receives the {@link Facets#code} of the facet in the first of them
   */
  int cellsAt(int[] facet, long[] first) {
    int rarest = facet[0];
    for (int node : facet) {
      if (start[node + 1] - start[node] < start[rarest + 1] - start[rarest]) {
        rarest = node;
      }
    }
    int count = 0;
    for (int i = start[rarest]; i < start[rarest + 1]; i++) {
      int opposite = opposite(around[i], facet);
      if (opposite >= 0 && count++ == 0) {
        first[0] = Facets.code(around[i], opposite);
      }
    }
    return count;
  }

  /** Returns the cell's only corner that is not on the facet, or -1 if there are several. */
  private int opposite(int cell, int[] facet) {
    int opposite = -1;
    for (int k = 0; k < width; k++) {
      int node = cells[cell * width + k];
      boolean shared = false;
      for (int other : facet) {
        shared |= other == node;
      }
      if (!shared) {
        if (opposite >= 0) {
          return -1;
        }
        opposite = k;
      }
    }
    return opposite;
  }
}
