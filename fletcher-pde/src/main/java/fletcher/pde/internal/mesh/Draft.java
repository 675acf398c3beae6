package fletcher.pde.internal.mesh;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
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
  private int foldedNode = Survey.NONE;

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
   * Returns the mesh, after a check of its {@link Contacts}.
   *
   * @param renumber whether to order the nodes for locality, or keep their order
   * @param notices is told of what was left out, and of places that look unintended
   * @throws BadCellException if a cell has zero size or overlaps its neighbours
   */
  public Triangulation build(boolean renumber, Plane plane, Consumer<String> notices) {
    Triangulation mesh = tidied(renumber, renumber, notices, null);
    Contacts.check(mesh, foldedNode, plane, notices);
    return mesh;
  }

  /** Returns a renumbered mesh that was cut from a parent's cells. */
  Triangulation buildFiner(Triangulation parent) {
    return tidied(true, true, notice -> {}, parent);
  }

  /** Returns a mesh on some nodes of a finer one, in their order. */
  Triangulation buildCoarser(Triangulation finer) {
    return tidied(false, finer.isOrdered(), notice -> {}, null);
  }

  private Triangulation tidied(
      boolean renumber, boolean ordered, Consumer<String> notices, @Nullable Triangulation parent) {
    int[] nodeOrder = usedNodes(cells, coordinates.length / dimension);
    if (renumber) {
      Bisection.sort(dimension, coordinates, nodeOrder, dimension == 1 ? 1 : NODES_PER_LEAF);
    }
    int nodeCount = nodeOrder.length;
    int[] newNode = inverse(nodeOrder);
    double[] points = Points.select(dimension, coordinates, nodeOrder);
    var order = new CellOrder(width, cells, newNode, nodeCount);
    int[] sorted = order.corners();
    int[] listed = boundaries.values().stream().flatMapToInt(Arrays::stream).toArray();
    var survey =
        new Survey(
            dimension,
            nodeCount,
            sorted,
            orientations(points, sorted),
            CellOrder.ascending(dimension, listed, newNode));
    if (survey.crowdedCell != Survey.NONE) {
      throw new BadCellException(
          order.given(survey.crowdedCell),
          "overlaps others: " + survey.crowd + " cells share one of its sides");
    }
    foldedNode = survey.foldedNode;
    return new Triangulation(
        dimension,
        points,
        sorted,
        ordered,
        survey.outer(),
        new Names<>("region", regions).map(order::renumbered),
        namedFacets(survey, parent != null, notices),
        parent);
  }

  /** Returns the nodes that are in a list, in ascending order. */
  private static int[] usedNodes(int[] listed, int nodeCount) {
    var used = new int[nodeCount];
    for (int node : listed) {
      used[node] = 1;
    }
    int count = 0;
    for (int node = 0; node < nodeCount; node++) {
      int isUsed = used[node];
      used[count] = node;
      count += isUsed;
    }
    return count == nodeCount ? used : Arrays.copyOf(used, count);
  }

  /** Returns each node's place in the order, or its length for a node that is not in it. */
  private int[] inverse(int[] nodeOrder) {
    var newNode = new int[coordinates.length / dimension];
    Arrays.fill(newNode, nodeOrder.length);
    for (int node = 0; node < nodeOrder.length; node++) {
      newNode[nodeOrder[node]] = node;
    }
    return newNode;
  }

  /** Only if a cell is small beside the whole mesh is each measured against its own coordinates. */
  private boolean[] orientations(double[] points, int[] sorted) {
    double largest = largest(points);
    double safe = 2 * Simplex.flatness(dimension, largest, 2 * largest);
    var positive = new boolean[sorted.length / width];
    boolean sound = true;
    for (int cell = 0; cell < positive.length; cell++) {
      double determinant = Simplex.determinant(dimension, points, sorted, cell * width);
      positive[cell] = determinant > 0;
      sound &= Math.abs(determinant) > safe && Double.isFinite(determinant);
    }
    if (!sound) {
      requireSizes();
    }
    return positive;
  }

  private static double largest(double[] values) {
    double largest = 0;
    for (double value : values) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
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

  private Names<Facets> namedFacets(Survey survey, boolean keepEmpty, Consumer<String> notices) {
    var named = new LinkedHashMap<String, Facets>();
    int from = 0;
    for (var boundary : boundaries.entrySet()) {
      int count = boundary.getValue().length / dimension;
      long[] codes = survey.found(from, from + count);
      from += count;
      if (codes.length < count) {
        notices.accept(
            "Elements of the boundary %s that are no side of a cell were left out: %s of %s."
                .formatted(Names.quote(boundary.getKey()), count - codes.length, count));
      }
      if (codes.length > 0 || keepEmpty) {
        named.put(boundary.getKey(), new Facets(Arrays.stream(codes)));
      }
    }
    return new Names<>("boundary", named);
  }
}
