package fletcher.pde.internal.mesh;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntPredicate;

/** The whole boundary of a triangulation, arranged for finding the facets near a place. */
final class Rim {
  /**
   * How far outside a facet a point may lie and still be meant for it, in facet sizes. An arc of
   * angle θ rises θ/8 of its chord above it, so this covers a circle of nine or more sides.
   */
  static final double REACH = 0.09;

  private final int dimension;
  private final double[] coordinates;
  private final int[] nodes;
  private final double[] sizes;
  private final double largest;
  private final BoxTree tree;

  Rim(int dimension, double[] coordinates, int[] cells, Facets facets) {
    this.dimension = dimension;
    this.coordinates = coordinates;
    nodes = facets.nodes(dimension, cells);
    sizes = new double[facets.count()];
    for (int facet = 0; facet < sizes.length; facet++) {
      int first = facets.cell(facet) * (dimension + 1);
      // An end point has no size of its own, and takes its cell's.
      sizes[facet] = dimension == 1 ? distance(cells[first], cells[first + 1]) : longestEdge(facet);
    }
    largest = Arrays.stream(sizes).max().orElse(0);
    tree = new BoxTree(dimension, coordinates, nodes, dimension, false);
  }

  private double longestEdge(int facet) {
    double longest = 0;
    for (int k = 0; k < dimension; k++) {
      longest = Math.max(longest, distance(node(facet, k), node(facet, (k + 1) % dimension)));
    }
    return longest;
  }

  private double distance(int a, int b) {
    return Vectors.distance(position(a), position(b));
  }

  int node(int facet, int k) {
    return nodes[facet * dimension + k];
  }

  double[] position(int node) {
    return Arrays.copyOfRange(coordinates, node * dimension, (node + 1) * dimension);
  }

  BoxTree tree() {
    return tree;
  }

  /**
   * Returns the nearest point of the eligible facets that lie within {@code reach} of their sizes.
   */
  Optional<double[]> nearest(double[] point, double reach, IntPredicate eligible) {
    var best = new double[dimension];
    double[] least = {Double.POSITIVE_INFINITY};
    tree.search(
        point,
        point,
        reach * largest,
        facet -> {
          if (eligible.test(facet)) {
            double[] foot = foot(facet, point);
            double distance = Vectors.distance(foot, point);
            if (distance <= reach * sizes[facet] && distance < least[0]) {
              least[0] = distance;
              System.arraycopy(foot, 0, best, 0, dimension);
            }
          }
          return false;
        });
    return Double.isFinite(least[0]) ? Optional.of(best) : Optional.empty();
  }

  /** Returns the point of a facet that is nearest to the given one. */
  private double[] foot(int facet, double[] point) {
    double[] a = position(node(facet, 0));
    if (dimension == 1) {
      return a;
    }
    double[] b = position(node(facet, 1));
    return dimension == 2
        ? onSegment(a, b, point)
        : onTriangle(a, b, position(node(facet, 2)), point);
  }

  private static double[] onSegment(double[] a, double[] b, double[] point) {
    double[] along = Vectors.minus(b, a);
    double t = Vectors.dot(Vectors.minus(point, a), along) / Vectors.dot(along, along);
    return Vectors.step(a, Math.max(0, Math.min(1, t)), along);
  }

  private static double[] onTriangle(double[] a, double[] b, double[] c, double[] point) {
    double[] u = Vectors.minus(b, a);
    double[] v = Vectors.minus(c, a);
    double[] w = Vectors.minus(point, a);
    double[] normal = Vectors.cross(u, v);
    double s = Vectors.dot(Vectors.cross(w, v), normal) / Vectors.dot(normal, normal);
    double t = Vectors.dot(Vectors.cross(u, w), normal) / Vectors.dot(normal, normal);
    if (s >= 0 && t >= 0 && s + t <= 1) {
      return Vectors.step(Vectors.step(a, s, u), t, v);
    }
    double[] best = onSegment(a, b, point);
    for (double[] other : new double[][] {onSegment(b, c, point), onSegment(c, a, point)}) {
      best = Vectors.distance(other, point) < Vectors.distance(best, point) ? other : best;
    }
    return best;
  }
}
