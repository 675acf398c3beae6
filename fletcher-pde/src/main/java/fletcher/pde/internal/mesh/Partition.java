package fletcher.pde.internal.mesh;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Cuts a {@link Triangulation} into shares. Each rank owns an equal range of the node numbers,
 * which {@link Bisection} has made a compact piece of the domain.
 */
final class Partition {
  private final Triangulation whole;
  private final int ranks;
  private final int width;
  private final int[] corners;

  /** The first cell of each rank, and the number of cells. */
  private final int[] firstCell;

  /** The cells with nodes of more than one rank. */
  private final int[] cut;

  Partition(Triangulation whole, int ranks) {
    requireNodes(whole, ranks);
    this.whole = whole;
    this.ranks = ranks;
    width = whole.dimension() + 1;
    corners = whole.corners();
    firstCell = new int[ranks + 1];
    firstCell[ranks] = (int) whole.cellCount();
    IntStream.Builder found = IntStream.builder();
    for (int rank = 1, cell = 0; rank < ranks; rank++) {
      for (int end = firstNode(rank);
          cell < firstCell[ranks] && corners[cell * width] < end;
          cell++) {
        if (corners[cell * width + width - 1] >= end) {
          found.add(cell);
        }
      }
      firstCell[rank] = cell;
    }
    cut = found.build().toArray();
  }

  static void requireNodes(Triangulation whole, int ranks) {
    if (ranks > whole.maxRanks()) {
      throw new IllegalArgumentException(
          "%s ranks cannot share a mesh of %s nodes; use fewer ranks or a finer mesh"
              .formatted(ranks, whole.nodeCount()));
    }
  }

  /** Returns a rank's first node; one past the last rank gives the number of nodes. */
  static int firstNode(int rank, int ranks, int nodeCount) {
    return (int) ((long) rank * nodeCount / ranks);
  }

  static int ownerOf(int node, int ranks, int nodeCount) {
    return (int) (((node + 1L) * ranks - 1) / nodeCount);
  }

  private int firstNode(int rank) {
    return firstNode(rank, ranks, whole.nodeCount());
  }

  Share share(int rank) {
    if (ranks == 1) {
      return new Share(whole, new int[0], new int[0], 0, 0);
    }
    int from = firstNode(rank);
    int to = firstNode(rank + 1);
    int[] mixed = Arrays.stream(cut).filter(cell -> touches(cell, from, to)).toArray();
    int[] ghostCells = Arrays.stream(mixed).filter(cell -> cell < firstCell[rank]).toArray();
    var others = new BitSet();
    for (int cell : mixed) {
      for (int k = 0; k < width; k++) {
        others.set(corners[cell * width + k]);
      }
    }
    others.clear(from, to);
    int[] ghosts = others.stream().toArray();
    int[] nodes = around(ghosts, from, to);
    int[] cells = around(ghostCells, firstCell[rank], firstCell[rank + 1]);
    Triangulation piece =
        whole.piece(
            coordinatesOf(nodes),
            cornersOf(cells, nodes, from, to),
            region -> Selection.among(region, cells),
            facets -> facetsOf(facets, cells));
    return new Share(piece, ghosts, ghostCells, from, firstCell[rank]);
  }

  private boolean touches(int cell, int from, int to) {
    boolean touches = false;
    for (int i = cell * width; i < (cell + 1) * width; i++) {
      touches |= corners[i] >= from && corners[i] < to;
    }
    return touches;
  }

  /** Returns a range of numbers among some ascending others. */
  private static int[] around(int[] others, int from, int to) {
    int before = -Arrays.binarySearch(others, from) - 1;
    var all = Arrays.copyOf(others, others.length + to - from);
    System.arraycopy(others, before, all, before + to - from, others.length - before);
    for (int i = 0; i < to - from; i++) {
      all[before + i] = from + i;
    }
    return all;
  }

  private double[] coordinatesOf(int[] nodes) {
    return Points.select(whole.dimension(), whole.coordinates(), nodes);
  }

  private int[] cornersOf(int[] cells, int[] nodes, int from, int to) {
    int shift = Arrays.binarySearch(nodes, from) - from;
    var local = new int[cells.length * width];
    for (int cell = 0; cell < cells.length; cell++) {
      for (int k = 0; k < width; k++) {
        int node = corners[cells[cell] * width + k];
        local[cell * width + k] =
            node >= from && node < to ? node + shift : Arrays.binarySearch(nodes, node);
      }
    }
    return local;
  }

  private static Facets facetsOf(Facets facets, int[] cells) {
    LongStream.Builder codes = LongStream.builder();
    for (int facet = 0; facet < facets.count(); facet++) {
      int cell = Arrays.binarySearch(cells, facets.cell(facet));
      if (cell >= 0) {
        codes.add(Facets.code(cell, facets.opposite(facet)));
      }
    }
    return new Facets(codes.build());
  }
}
