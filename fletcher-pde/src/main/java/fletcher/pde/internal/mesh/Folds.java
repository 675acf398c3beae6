package fletcher.pde.internal.mesh;

import java.util.Optional;

/**
 * Finds a place where two cells lie on the same side of the facet between them.
 *
 * <p>Give each facet of each cell the sign of the side on which the cell lies. Around an inner
 * facet the two signs cancel unless the mesh folds there. So summing a signed hash of the inner
 * facets at their lowest nodes leaves 0 everywhere else, without a search for neighbours.
 */
final class Folds {
  /** An odd multiplier that spreads the nodes' numbers over all 64 bits. */
  private static final long MIX = 0x9e3779b97f4a7c15L;

  private Folds() {}

  static Optional<double[]> find(Triangulation mesh) {
    int dimension = mesh.dimension();
    int[] cells = mesh.corners();
    Facets outer = mesh.boundary();
    var sums = new long[mesh.nodeCount()];
    var corners = new double[(dimension + 1) * dimension];
    int nextOuter = 0;
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      Simplex.gather(dimension, mesh.coordinates(), cells, cell, corners);
      int side = Simplex.determinant(dimension, corners) > 0 ? 1 : -1;
      int first = cell * (dimension + 1);
      // Corners ascend, so both cells list a facet's nodes alike, and the side alternates.
      for (int opposite = 0; opposite <= dimension; opposite++, side = -side) {
        if (nextOuter < outer.count() && outer.codeOf(nextOuter) == Facets.code(cell, opposite)) {
          nextOuter++;
          continue;
        }
        long hash = 1;
        for (int k = 0; k <= dimension; k++) {
          hash = k == opposite ? hash : Long.rotateLeft((hash + cells[first + k]) * MIX, 29);
        }
        sums[cells[first + (opposite == 0 ? 1 : 0)]] += side * hash;
      }
    }
    for (int node = 0; node < sums.length; node++) {
      if (sums[node] != 0) {
        var place = new double[dimension];
        System.arraycopy(mesh.coordinates(), node * dimension, place, 0, dimension);
        return Optional.of(place);
      }
    }
    return Optional.empty();
  }
}
