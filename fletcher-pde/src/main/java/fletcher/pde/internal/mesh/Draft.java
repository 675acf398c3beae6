package fletcher.pde.internal.mesh;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Nodes, cells and names as they were given, to be checked and tidied into a {@link Triangulation}:
 * nodes in no cell are dropped, a cell listed twice is kept once, and the boundary is found.
 */
public final class Draft {
  private static final int NODES_PER_LEAF = 4;

  private final int dimension;
  private final int width;
  private final double[] coordinates;
  private final int[] cells;
  private final Map<String, BitSet> regions = new LinkedHashMap<>();
  private final Map<String, int[]> boundaries = new LinkedHashMap<>();

  /** Takes finite coordinates, node after node, and valid corners, cell after cell. */
  public Draft(int dimension, double[] coordinates, int[] cells) {
    this.dimension = dimension;
    this.coordinates = coordinates;
    this.cells = cells;
    width = dimension + 1;
  }

  /** Checks and copies a caller's arrays, which have one row for each node and for each cell. */
  public static Draft of(double[][] nodes, int[][] cells) {
    if (nodes.length == 0 || cells.length == 0) {
      throw new IllegalArgumentException("nodes and cells must not be empty");
    }
    int dimension = Points.dimensionOf("nodes", nodes);
    for (int i = 0; i < cells.length; i++) {
      if (cells[i].length != dimension + 1
          || Arrays.stream(cells[i]).anyMatch(node -> node < 0 || node >= nodes.length)) {
        throw new IllegalArgumentException(
            "cells["
                + i
                + "] must be "
                + (dimension + 1)
                + " numbers from 0 to "
                + (nodes.length - 1)
                + ", not "
                + Arrays.toString(cells[i]));
      }
    }
    return new Draft(
        dimension,
        Arrays.stream(nodes).flatMapToDouble(Arrays::stream).toArray(),
        Arrays.stream(cells).flatMapToInt(Arrays::stream).toArray());
  }

  /** Names a set of cells. */
  public void addRegion(String name, BitSet members) {
    regions.put(name, members);
  }

  /** Names a set of facets, given by their nodes, facet after facet. */
  public void addBoundary(String name, int[] facetNodes) {
    boundaries.put(name, facetNodes);
  }

  /**
   * Returns the mesh.
   *
   * @param renumber whether to order the nodes for locality, or keep their order
   * @param notices is told of what was left out
   * @throws BadCellException if a cell has zero size or overlaps its neighbours
   */
  public Triangulation build(boolean renumber, Consumer<String> notices) {
    return build(renumber, notices, null);
  }

  Triangulation build(boolean renumber, Consumer<String> notices, @Nullable Triangulation parent) {
    requireSizes();
    var used = new BitSet();
    Arrays.stream(cells).forEach(used::set);
    int[] nodeOrder = used.stream().toArray();
    if (renumber) {
      Bisection.sort(dimension, coordinates, nodeOrder, dimension == 1 ? 1 : NODES_PER_LEAF);
    }
    var newNode = new int[coordinates.length / dimension];
    Arrays.fill(newNode, -1);
    var points = new double[nodeOrder.length * dimension];
    for (int node = 0; node < nodeOrder.length; node++) {
      newNode[nodeOrder[node]] = node;
      System.arraycopy(
          coordinates, nodeOrder[node] * dimension, points, node * dimension, dimension);
    }

    var newCell = new int[cells.length / width];
    int[] sorted = sortCells(newNode, nodeOrder.length, newCell);
    var incidence = new Incidence(dimension, nodeOrder.length, sorted);
    Facets boundary = outerFacets(sorted, incidence, newCell);

    var namedFacets = new LinkedHashMap<String, Facets>();
    boundaries.forEach(
        (name, nodes) -> {
          Facets facets = match(name, nodes, newNode, incidence, notices);
          if (facets.count() > 0 || parent != null) {
            namedFacets.put(name, facets);
          }
        });
    return new Triangulation(
        dimension,
        points,
        sorted,
        boundary,
        new Names<>("region", regions).map(members -> renumbered(members, newCell)),
        new Names<>("boundary", namedFacets),
        parent);
  }

  private void requireSizes() {
    var corners = new double[width * dimension];
    for (int cell = 0; cell < cells.length / width; cell++) {
      Simplex.gather(dimension, coordinates, cells, cell, corners);
      if (!Double.isFinite(Simplex.determinant(dimension, corners))) {
        throw new BadCellException(cell, "is too large to compute with");
      }
      if (Simplex.isFlat(dimension, corners)) {
        String measure = List.of("length", "area", "volume").get(dimension - 1);
        throw new BadCellException(cell, "has zero size (no " + measure + ")");
      }
    }
  }

  /** Returns the distinct cells in lexicographic order, each with ascending corners. */
  private int[] sortCells(int[] newNode, int nodeCount, int[] newCell) {
    var corners = new int[cells.length];
    for (int i = 0; i < cells.length; i++) {
      int node = newNode[cells[i]];
      int j = i;
      for (int first = i - i % width; j > first && corners[j - 1] > node; j--) {
        corners[j] = corners[j - 1];
      }
      corners[j] = node;
    }
    int[] order = IntStream.range(0, newCell.length).toArray();
    for (int k = dimension; k >= 0; k--) {
      order = stablySorted(order, corners, k, nodeCount);
    }
    var sorted = new int[cells.length];
    int end = 0;
    for (int cell : order) {
      int from = cell * width;
      if (end == 0 || !Arrays.equals(sorted, end - width, end, corners, from, from + width)) {
        System.arraycopy(corners, from, sorted, end, width);
        end += width;
      }
      newCell[cell] = end / width - 1;
    }
    return end == sorted.length ? sorted : Arrays.copyOf(sorted, end);
  }

  private int[] stablySorted(int[] order, int[] corners, int k, int nodeCount) {
    var next = new int[nodeCount + 1];
    for (int cell = 0; cell < order.length; cell++) {
      next[corners[cell * width + k] + 1]++;
    }
    for (int node = 0; node < nodeCount; node++) {
      next[node + 1] += next[node];
    }
    var sorted = new int[order.length];
    for (int cell : order) {
      sorted[next[corners[cell * width + k]]++] = cell;
    }
    return sorted;
  }

  private Facets outerFacets(int[] sorted, Incidence incidence, int[] newCell) {
    LongStream.Builder outer = LongStream.builder();
    var facet = new int[dimension];
    var code = new long[1];
    for (int cell = 0; cell < sorted.length / width; cell++) {
      for (int opposite = 0; opposite < width; opposite++) {
        for (int k = 0; k < dimension; k++) {
          facet[k] = sorted[cell * width + (k < opposite ? k : k + 1)];
        }
        int count = incidence.cellsAt(facet, code);
        if (count == 1) {
          outer.add(code[0]);
        } else if (count > 2) {
          int given = 0;
          while (newCell[given] != cell) {
            given++;
          }
          throw new BadCellException(
              given, "overlaps others: " + count + " cells share one of its sides");
        }
      }
    }
    return new Facets(outer.build());
  }

  private Facets match(
      String name, int[] nodes, int[] newNode, Incidence incidence, Consumer<String> notices) {
    LongStream.Builder found = LongStream.builder();
    var facet = new int[dimension];
    var code = new long[1];
    int strays = 0;
    for (int first = 0; first < nodes.length; first += dimension) {
      boolean used = true;
      for (int k = 0; k < dimension; k++) {
        facet[k] = newNode[nodes[first + k]];
        used &= facet[k] >= 0;
      }
      if (used && incidence.cellsAt(facet, code) > 0) {
        found.add(code[0]);
      } else {
        strays++;
      }
    }
    if (strays > 0) {
      notices.accept(
          "Elements of the boundary "
              + Names.quote(name)
              + " that are no side of a cell were left out: "
              + strays
              + " of "
              + nodes.length / dimension
              + ".");
    }
    return new Facets(found.build());
  }

  private static BitSet renumbered(BitSet members, int[] newCell) {
    var result = new BitSet();
    members.stream().forEach(cell -> result.set(newCell[cell]));
    return result;
  }
}
