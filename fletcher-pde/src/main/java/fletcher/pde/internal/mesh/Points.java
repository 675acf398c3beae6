package fletcher.pde.internal.mesh;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Checks the points that a caller gives as rows of coordinates, and names points in messages. */
public final class Points {
  private Points() {}

  /**
   * Returns a computed point like {@code (0.5, -1.25)}, to six digits of its largest coordinate.
   */
  public static String describe(double[] point) {
    double largest = Arrays.stream(point).map(Math::abs).max().orElse(0);
    int decimals = largest > 0 ? 5 - (int) Math.floor(Math.log10(largest)) : 0;
    return Arrays.stream(point)
        .map(
            x ->
                Double.isFinite(x)
                    ? BigDecimal.valueOf(x).setScale(decimals, RoundingMode.HALF_EVEN).doubleValue()
                    : x)
        .mapToObj(x -> Double.toString(x).replaceFirst("\\.0$", ""))
        .collect(Collectors.joining(", ", "(", ")"));
  }

  /** Returns the coordinates of the listed points, given those of one point after another. */
  static double[] select(int dimension, double[] coordinates, int[] listed) {
    var points = new double[listed.length * dimension];
    for (int i = 0; i < listed.length; i++) {
      System.arraycopy(coordinates, listed[i] * dimension, points, i * dimension, dimension);
    }
    return points;
  }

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
