package fletcher.pde.internal.io.gmsh;

import fletcher.pde.internal.mesh.Plane;
import fletcher.pde.internal.mesh.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** Finds the plane in which some triangles lie. */
final class Flatness {
  /** A node may leave the plane by this much of the extent, as in a file of single precision. */
  private static final double TOLERANCE = 1e-6;

  /** And by this much of its own coordinates, which are printed with 15 or 16 digits. */
  private static final double ROUNDING = 1e-14;

  private final Nodes nodes;
  private final int[] triangles;
  private final boolean[] used;
  private final double[] start;
  private final double[] across;
  private final double slack;

  Flatness(Nodes nodes, int[] triangles) {
    this.nodes = nodes;
    this.triangles = triangles;
    used = new boolean[nodes.count()];
    for (int node : triangles) {
      used[node] = true;
    }
    start = nodes.position(triangles[0]);
    across =
        Vectors.minus(
            farthest(start, Plane.direction(0), Plane.direction(1), Plane.direction(2)), start);
    slack = TOLERANCE * Vectors.norm(across) + ROUNDING * Vectors.norm(start);
  }

  /** Returns the plane through three nodes that are far apart, or one like it normal to an axis. */
  Optional<Plane> plane() {
    // Component i of across × v is v · (eᵢ × across).
    var rows = new double[3][];
    Arrays.setAll(rows, axis -> Vectors.cross(Plane.direction(axis), across));
    double[] normal = Vectors.cross(across, Vectors.minus(farthest(start, rows), start));
    return Optional.of(upright(normal)).filter(this::holdsAll).or(() -> tilted(normal));
  }

  private Plane upright(double[] normal) {
    int steepest = 2;
    for (int axis = 0; axis < 2; axis++) {
      steepest = Math.abs(normal[axis]) > Math.abs(normal[steepest]) ? axis : steepest;
    }
    boolean atZero = Math.abs(start[steepest]) <= ROUNDING * Vectors.norm(across);
    return Plane.through(atZero ? new double[3] : start, Plane.direction(steepest));
  }

  private Optional<Plane> tilted(double[] normal) {
    return Optional.of(Plane.through(start, normal)).filter(this::holdsAll);
  }

  private boolean holdsAll(Plane plane) {
    return holds(plane, farthest(plane.origin(), Vectors.cross(plane.first(), plane.second())));
  }

  private boolean holds(Plane plane, double[] point) {
    return !(plane.distanceTo(point) > slack);
  }

  /** Returns the plane of the first triangle. */
  Plane firstPlane() {
    return Plane.through(
        start,
        Vectors.cross(
            Vectors.minus(nodes.position(triangles[1]), start),
            Vectors.minus(nodes.position(triangles[2]), start)));
  }

  /** Returns the first triangle that leaves a plane, or else the first of all. */
  int firstOutside(Plane plane) {
    return IntStream.range(0, triangles.length)
            .filter(i -> !holds(plane, nodes.position(triangles[i])))
            .findFirst()
            .orElse(0)
        / 3;
  }

  /** Returns the first node whose way from an origin has the longest product with a matrix. */
  private double[] farthest(double[] origin, double[]... rows) {
    int best = triangles[0];
    double most = 0;
    for (int node = 0; node < used.length; node++) {
      double far = used[node] ? length(rows, origin, node) : 0;
      if (far > most) {
        best = node;
        most = far;
      }
    }
    return nodes.position(best);
  }

  private double length(double[][] rows, double[] origin, int node) {
    double squares = 0;
    for (double[] row : rows) {
      double component = nodes.along(row, origin, node);
      squares += component * component;
    }
    return Math.sqrt(squares);
  }
}
