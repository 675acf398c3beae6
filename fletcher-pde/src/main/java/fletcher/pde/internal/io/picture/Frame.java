package fletcher.pde.internal.io.picture;

import java.util.List;

/**
 * A rectangle cut into pixels, row after row from the top; or a row of points for a curve. Its size
 * does not depend on the mesh's, so ranks can combine their parts of it.
 *
 * @param axes the names of the horizontal and the vertical coordinate, or none for an oblique view
 */
record Frame(
    int width,
    int height,
    double left,
    double right,
    double bottom,
    double top,
    List<String> axes) {
  private static final int CURVE_POINTS = 2049;
  private static final int LONG_SIDE = 420;

  /** A domain more slender than this is drawn stretched. */
  private static final double GREATEST_ASPECT = 4;

  static Frame ofCurve(double left, double right) {
    return new Frame(CURVE_POINTS, 1, left, right, 0, 0, List.of("x"));
  }

  static Frame of(double left, double right, double bottom, double top, List<String> axes) {
    double aspect =
        Math.max(1 / GREATEST_ASPECT, Math.min(GREATEST_ASPECT, (right - left) / (top - bottom)));
    int width = (int) Math.round(LONG_SIDE * Math.min(1, aspect));
    int height = (int) Math.round(LONG_SIDE / Math.max(1, aspect));
    return new Frame(width, height, left, right, bottom, top, axes);
  }

  boolean isCurve() {
    return height == 1;
  }

  int pixels() {
    return width * height;
  }

  /** Returns x in a column: a curve includes both ends, and a pixel is sampled at its centre. */
  double x(int column) {
    return left + (right - left) * (isCurve() ? column / (width - 1.0) : (column + 0.5) / width);
  }

  double y(int row) {
    return top - (top - bottom) * (row + 0.5) / height;
  }

  /** Inverts {@link #x}. */
  double column(double x) {
    double fraction = (x - left) / (right - left);
    return isCurve() ? fraction * (width - 1) : fraction * width - 0.5;
  }

  /** Inverts {@link #y}. */
  double row(double y) {
    return (top - y) / (top - bottom) * height - 0.5;
  }
}
