package fletcher.pde.internal.mesh;

import java.util.List;
import java.util.stream.IntStream;

/**
 * Where a flat mesh lies in space: its point (x, y) is origin + x·first + y·second. The two
 * directions are orthonormal and the origin is the plane's point nearest to 0, so a plane that is
 * normal to an axis keeps the other two coordinates exactly.
 */
public record Plane(double[] origin, double[] first, double[] second) {
  /** The plane z = 0, which also leaves a line or a solid as it is. */
  public static final Plane STANDARD = through(new double[3], new double[] {0, 0, 1});

  /** The names of the coordinates in space. */
  public static final List<String> AXES = List.of("x", "y", "z");

  /** Returns a plane whose directions follow the two axes that are least like its normal. */
  public static Plane through(double[] point, double[] normal) {
    double[] n = Vectors.unit(normal);
    int steepest = 2;
    for (int axis = 1; axis >= 0; axis--) {
      steepest = Math.abs(n[axis]) > Math.abs(n[steepest]) ? axis : steepest;
    }
    double[] first = Vectors.unit(without(direction(steepest == 0 ? 1 : 0), n));
    double[] second = Vectors.unit(without(without(direction(steepest == 2 ? 1 : 2), n), first));
    return new Plane(Vectors.step(new double[3], Vectors.dot(point, n), n), first, second);
  }

  /** Returns the unit vector along an axis. */
  public static double[] direction(int axis) {
    var direction = new double[3];
    direction[axis] = 1;
    return direction;
  }

  private static double[] without(double[] vector, double[] unit) {
    return Vectors.step(vector, -Vectors.dot(vector, unit), unit);
  }

  /** Returns the two coordinates within the plane of a point in space. */
  public double[] project(double[] point) {
    return new double[] {Vectors.dot(point, first), Vectors.dot(point, second)};
  }

  /** Returns how far a point in space is from the plane. */
  public double distanceTo(double[] point) {
    return Math.abs(Vectors.dot(Vectors.minus(point, origin), Vectors.cross(first, second)));
  }

  /** Returns one component in space of the vector (x, y). */
  public double component(int axis, double x, double y) {
    return x * first[axis] + y * second[axis];
  }

  /** Returns a mesh's point in the coordinates of its file. */
  public double[] place(double[] point) {
    if (point.length != 2 || isHorizontal()) {
      return point;
    }
    return Vectors.step(Vectors.step(origin, point[0], first), point[1], second);
  }

  /** Returns whether x and y in the plane are x and y in space. */
  public boolean isHorizontal() {
    return axes().equals(AXES.subList(0, 2));
  }

  /**
   * Returns the coordinates in space that fix a point of the plane: two, or three if it is tilted.
   */
  public List<String> axes() {
    return IntStream.range(0, 3)
        .filter(axis -> first[axis] != 0 || second[axis] != 0)
        .mapToObj(AXES::get)
        .toList();
  }

  /** Returns words like {@code the plane y = 0}. */
  @Override
  public String toString() {
    for (int axis = 0; axis < 3; axis++) {
      if (first[axis] == 0 && second[axis] == 0) {
        return "the plane " + AXES.get(axis) + " = " + origin[axis];
      }
    }
    return "the plane through %s with the normal %s"
        .formatted(Points.describe(origin), Points.describe(Vectors.cross(first, second)));
  }
}
