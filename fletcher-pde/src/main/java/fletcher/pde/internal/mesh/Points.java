package fletcher.pde.internal.mesh;

import java.util.Arrays;

/** Checks the points that a caller gives as rows of coordinates. */
public final class Points {
  private Points() {}

  /** Returns the rows' common length of 1, 2 or 3, or refuses the argument of this name. */
  public static int dimensionOf(String name, double[][] points) {
    if (points.length == 0 || points[0].length < 1 || points[0].length > 3) {
      throw new IllegalArgumentException(name + " must start with a row of 1, 2 or 3 coordinates");
    }
    int dimension = points[0].length;
    for (int i = 0; i < points.length; i++) {
      if (points[i].length != dimension || !Arrays.stream(points[i]).allMatch(Double::isFinite)) {
        throw new IllegalArgumentException(
            name
                + "["
                + i
                + "] must be "
                + dimension
                + " finite numbers, not "
                + Arrays.toString(points[i]));
      }
    }
    return dimension;
  }
}
