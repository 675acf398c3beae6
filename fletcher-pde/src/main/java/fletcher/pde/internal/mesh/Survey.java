package fletcher.pde.internal.mesh;

import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * What one pass through the {@link Sides} of sorted cells shows: the boundary, where some listed
 * facets lie, a fold, and a facet with more than two cells.
 */
final class Survey {
  static final int NONE = Integer.MAX_VALUE;

  private final int dimension;
  private final boolean[] positive;
  private final Sides sides;
  private final LongStream.Builder outer = LongStream.builder();
  private final int[] listed;
  private final Buckets listedByLowest;
  private final long[] found;

  /** The lowest node of a facet whose two cells lie on the same side of it. */
  int foldedNode = NONE;

  /** The first cell with a facet that more than two cells have, and their number. */
  int crowdedCell = NONE;

  int crowd;

  /**
   * Makes the pass.
   *
   * @param positive whether each cell has a positive determinant
   * @param listed ascending nodes of facets, where {@code nodeCount} is a node in no cell
   */
  Survey(int dimension, int nodeCount, int[] cells, boolean[] positive, int[] listed) {
    this.dimension = dimension;
    this.positive = positive;
    this.listed = listed;
    sides = new Sides(dimension, nodeCount, cells);
    listedByLowest = Buckets.of(listed, 0, dimension, nodeCount + 1);
    found = new long[listed.length / dimension];
    Arrays.fill(found, -1);
    for (int node = 0; node < nodeCount; node++) {
      visit(node);
    }
  }

  private void visit(int node) {
    for (int side = sides.next() - 1; side >= 0; side--) {
      long first = sides.first(side);
      if (sides.count(side) == 1) {
        outer.add(first);
      } else if (sides.count(side) > 2 && Facets.cellOf(first) < crowdedCell) {
        crowdedCell = Facets.cellOf(first);
        crowd = sides.count(side);
      } else if (liesAbove(first) == liesAbove(sides.last(side))) {
        foldedNode = Math.min(foldedNode, node);
      }
    }
    for (int i = listedByLowest.start()[node]; i < listedByLowest.start()[node + 1]; i++) {
      int facet = listedByLowest.items()[i];
      int side = sides.find(listed, facet * dimension);
      found[facet] = side < 0 ? -1 : sides.first(side);
    }
  }

  /** Corners ascend, so both cells list a facet's nodes alike, and the side alternates. */
  private boolean liesAbove(long code) {
    return positive[Facets.cellOf(code)] ^ (Facets.oppositeOf(code) % 2 == 1);
  }

  /** Returns the facets that one cell has. It may be called once. */
  Facets outer() {
    return new Facets(outer.build());
  }

  /** Returns the codes of those in a range of the listed facets that are the side of a cell. */
  long[] found(int from, int to) {
    return Arrays.stream(found, from, to).filter(code -> code >= 0).toArray();
  }
}
