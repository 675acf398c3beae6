package fletcher.pde.internal.mesh;

import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * A set of facets (end points, edges or faces), each given as a cell and the corner that it lacks,
 * in the order of the cells. A facet belongs to the rank that owns its cell.
 */
public final class Facets {
  private final long[] codes;

  /** Takes the facets' {@link #code}s in any order, repeated or not. */
  Facets(LongStream codes) {
    this.codes = Sorted.distinct(codes.toArray());
  }

  static long code(int cell, int opposite) {
    return 4L * cell + opposite;
  }

  static int cellOf(long code) {
    return (int) (code >> 2);
  }

  static int oppositeOf(long code) {
    return (int) (code & 3);
  }

  /** Returns the number of facets. */
  public int count() {
    return codes.length;
  }

  /** Returns the facet's cell; for an interior facet, one of its two cells. */
  public int cell(int facet) {
    return cellOf(codes[facet]);
  }

  /** Returns the corner of the cell that is not on the facet. The normal points away from it. */
  public int opposite(int facet) {
    return oppositeOf(codes[facet]);
  }

  /** Returns which corner of the cell is the facet's corner k, for k below the dimension. */
  public int cellCorner(int facet, int k) {
    return k < opposite(facet) ? k : k + 1;
  }

  /** Returns the facets that are in this set or the other. */
  public Facets union(Facets other) {
    return new Facets(LongStream.concat(Arrays.stream(codes), Arrays.stream(other.codes)));
  }

  /** Returns the nodes of one facet after another, given the corners of all cells. */
  int[] nodes(int dimension, int[] cells) {
    var nodes = new int[count() * dimension];
    for (int facet = 0; facet < count(); facet++) {
      for (int k = 0; k < dimension; k++) {
        nodes[facet * dimension + k] = cells[cell(facet) * (dimension + 1) + cellCorner(facet, k)];
      }
    }
    return nodes;
  }

  long codeOf(int facet) {
    return codes[facet];
  }
}
