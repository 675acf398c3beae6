package fletcher.pde.internal.mesh;

import java.util.Arrays;
import java.util.BitSet;

/** Cuts each cell of a triangulation into 2, 4 or 8, with a new node in the middle of each edge. */
final class Subdivision {
  /**
   * The children of a point, an interval, a triangle and a tetrahedron's four tips. The two digits
   * of an entry are the corners whose midpoint it is.
   */
  private static final int[][] CHILDREN = {
    {0},
    {0, 1, 1, 11},
    {0, 1, 2, 1, 11, 12, 2, 12, 22, 1, 2, 12},
    {0, 1, 2, 3, 1, 11, 12, 13, 2, 12, 22, 23, 3, 13, 23, 33}
  };

  /** The octahedron between the tips, cut around each of its three diagonals, which come first. */
  private static final int[][] OCTAHEDRA = {
    {1, 23, 2, 3, 1, 23, 3, 13, 1, 23, 13, 12, 1, 23, 12, 2},
    {2, 13, 1, 3, 2, 13, 3, 23, 2, 13, 23, 12, 2, 13, 12, 1},
    {3, 12, 1, 2, 3, 12, 2, 23, 3, 12, 23, 13, 3, 12, 13, 1}
  };

  private final Triangulation mesh;
  private final int dimension;
  private final int cellCount;

  /** Each edge as its lower node in the high half and its higher node in the low half, sorted. */
  private final long[] edges;

  private final double[] coordinates;

  Subdivision(Triangulation mesh) {
    this.mesh = mesh;
    dimension = mesh.dimension();
    if ((mesh.cellCount() << dimension) * (dimension + 1) >= Integer.MAX_VALUE) {
      throw new IllegalArgumentException(
          "a mesh of " + mesh.cellCount() + " cells is too large to refine");
    }
    cellCount = (int) mesh.cellCount();
    edges = findEdges();
    coordinates = new double[(mesh.nodeCount() + edges.length) * dimension];
    Arrays.setAll(coordinates, i -> coordinate(i / dimension, i % dimension));
  }

  private long[] findEdges() {
    var all = new long[cellCount * (dimension * (dimension + 1) / 2)];
    int count = 0;
    for (int cell = 0; cell < cellCount; cell++) {
      for (int j = 1; j <= dimension; j++) {
        for (int i = 0; i < j; i++) {
          all[count++] = edge(mesh.corner(cell, i), mesh.corner(cell, j));
        }
      }
    }
    return Sorted.distinct(all);
  }

  private static long edge(int lower, int higher) {
    return (long) lower << 32 | higher;
  }

  private double coordinate(int node, int axis) {
    if (node < mesh.nodeCount()) {
      return mesh.coordinate(node, axis);
    }
    long edge = edges[node - mesh.nodeCount()];
    return (mesh.coordinate((int) (edge >> 32), axis) + mesh.coordinate((int) edge, axis)) / 2;
  }

  Draft draft() {
    int children = 1 << dimension;
    var cells = new int[cellCount * children * (dimension + 1)];
    var corners = new int[dimension + 1];
    var middles = new int[34];
    int end = 0;
    for (int cell = 0; cell < cellCount; cell++) {
      System.arraycopy(mesh.corners(), cell * corners.length, corners, 0, corners.length);
      findMiddles(corners, middles);
      end = append(CHILDREN[dimension], middles, cells, end);
      if (dimension == 3) {
        end = append(shortestCut(middles), middles, cells, end);
      }
    }
    var draft = new Draft(dimension, coordinates, cells);
    for (String name : mesh.regionNames()) {
      var members = new BitSet();
      mesh.region(name).stream().forEach(c -> members.set(c * children, (c + 1) * children));
      draft.addRegion(name, members);
    }
    for (String name : mesh.boundaryNames()) {
      draft.addBoundary(name, split(mesh.boundary(name)));
    }
    return draft;
  }

  private int[] split(Facets facets) {
    int[] pattern = CHILDREN[dimension - 1];
    var nodes = new int[facets.count() * pattern.length];
    var corners = new int[dimension];
    var middles = new int[34];
    for (int facet = 0; facet < facets.count(); facet++) {
      for (int k = 0; k < dimension; k++) {
        corners[k] = mesh.corner(facets.cell(facet), facets.cellCorner(facet, k));
      }
      findMiddles(corners, middles);
      append(pattern, middles, nodes, facet * pattern.length);
    }
    return nodes;
  }

  private void findMiddles(int[] corners, int[] middles) {
    for (int j = 0; j < corners.length; j++) {
      middles[10 * j + j] = corners[j];
      for (int i = 0; i < j; i++) {
        middles[10 * i + j] =
            mesh.nodeCount() + Arrays.binarySearch(edges, edge(corners[i], corners[j]));
      }
    }
  }

  private static int append(int[] pattern, int[] middles, int[] out, int start) {
    for (int i = 0; i < pattern.length; i++) {
      out[start + i] = middles[pattern[i]];
    }
    return start + pattern.length;
  }

  /** The shortest diagonal keeps repeated refinement from flattening the cells. */
  private int[] shortestCut(int[] middles) {
    int[] best = OCTAHEDRA[0];
    double shortest = Double.POSITIVE_INFINITY;
    for (int[] cut : OCTAHEDRA) {
      double squared = 0;
      for (int axis = 0; axis < 3; axis++) {
        double d =
            coordinates[3 * middles[cut[0]] + axis] - coordinates[3 * middles[cut[1]] + axis];
        squared += d * d;
      }
      if (squared < shortest) {
        shortest = squared;
        best = cut;
      }
    }
    return best;
  }
}
