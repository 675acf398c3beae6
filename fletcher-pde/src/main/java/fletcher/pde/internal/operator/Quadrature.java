package fletcher.pde.internal.operator;

/**
 * A rule for the mean of a function over a simplex.
 *
 * @param points the barycentric coordinates of each point
 * @param weights they sum to 1
 */
record Quadrature(double[][] points, double[] weights) {
  /** Returns the rule for a point, an interval (degree 5), a triangle or a tetrahedron (2). */
  static Quadrature onSimplex(int dimension) {
    return switch (dimension) {
      case 0 -> new Quadrature(new double[][] {{1}}, new double[] {1});
      case 1 -> {
        double far = 0.5 + Math.sqrt(0.15);
        yield new Quadrature(
            new double[][] {{far, 1 - far}, {0.5, 0.5}, {1 - far, far}},
            new double[] {5.0 / 18, 8.0 / 18, 5.0 / 18});
      }
      case 2 ->
          new Quadrature(
              new double[][] {{0.5, 0.5, 0}, {0, 0.5, 0.5}, {0.5, 0, 0.5}},
              new double[] {1.0 / 3, 1.0 / 3, 1.0 / 3});
      default -> {
        double b = (5 - Math.sqrt(5)) / 20;
        double a = 1 - 3 * b;
        yield new Quadrature(
            new double[][] {{a, b, b, b}, {b, a, b, b}, {b, b, a, b}, {b, b, b, a}},
            new double[] {0.25, 0.25, 0.25, 0.25});
      }
    };
  }
}
