package fletcher.pde.internal.io.gmsh;

import fletcher.pde.internal.mesh.Plane;
import fletcher.pde.internal.mesh.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Finds the plane in which some triangles lie. */
final class Flatness {
  /** A node may leave the plane by this much of the extent, as in a file of single precision. */
  private static final double TOLERANCE = 1e-6;

  /** And by this much of its own coordinates, which are printed with 15 or 16 digits. */
  private static final double ROUNDING = 1e-14;

  private final Nodes nodes;
  private final int[] triangles;
  private final BitSet used = new BitSet();
  private final double[] start;
  private final double[] across;
  private final double slack;

  Flatness(Nodes nodes, int[] triangles) {
    this.nodes = nodes;
    this.triangles = triangles;
    Arrays.stream(triangles).forEach(used::set);
    start = nodes.position(triangles[0]);
    across = Vectors.minus(farthest(point -> Vectors.distance(point, start)), start);
    slack = TOLERANCE * Vectors.norm(across) + ROUNDING * Vectors.norm(start);
  }

  /** Returns the plane through three nodes that are far apart, or one like it normal to an axis. */
  Optional<Plane> plane() {
    double[] normal = normalAt(farthest(point -> Vectors.norm(normalAt(point))));
    return Optional.of(upright(normal)).filter(this::holdsAll).or(() -> tilted(normal));
  }

  private double[] normalAt(double[] point) {
    return Vectors.cross(across, Vectors.minus(point, start));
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
    return used.stream().allMatch(node -> holds(plane, node));
  }

  private boolean holds(Plane plane, int node) {
    return !(plane.distanceTo(nodes.position(node)) > slack);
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
            .filter(i -> !holds(plane, triangles[i]))
            .findFirst()
            .orElse(0)
        / 3;
  }

  private double[] farthest(ToDoubleFunction<double[]> distance) {
    double[] best = start;
    double most = 0;
    for (int node = used.nextSetBit(0); node >= 0; node = used.nextSetBit(node + 1)) {
      double[] point = nodes.position(node);
      double far = distance.applyAsDouble(point);
      best = far > most ? point : best;
      most = Math.max(most, far);
    }
    return best;
  }
}
