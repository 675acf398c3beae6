package fletcher.pde.internal.element;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A rule with positive weights for the mean of a function over a simplex.
 *
 * @param points the barycentric coordinates of each point
 * @param weights they sum to 1
 */
public record Quadrature(double[][] points, double[] weights) {
  /** A tetrahedron then has 252 points, and a kernel grows with their number. */
  public static final int HIGHEST_DEGREE = 10;

  private static final int NEWTON_STEPS = 8;

  /**
   * Returns a rule that is exact for polynomials of a degree, on a point, an interval, a triangle
   * or a tetrahedron. Above degree 1 an interval has at least three points.
   */
  public static Quadrature onSimplex(int dimension, int degree) {
    var rule = new Builder(dimension + 1);
    if (dimension == 0 || degree <= 1) {
      return rule.centre(1).build();
    }
    if (degree > 5) {
      return collapsed(dimension, degree);
    }
    if (dimension == 1) {
      return rule.towardCorners(5.0 / 18, 0.5 - Math.sqrt(0.15)).centre(8.0 / 18).build();
    }
    if (degree == 2) {
      return dimension == 2
          ? rule.towardCorners(1.0 / 3, 0.5).build()
          : rule.towardCorners(0.25, (5 - Math.sqrt(5)) / 20).build();
    }
    if (dimension == 2) {
      // Radon's seven points.
      double root = Math.sqrt(15);
      return rule.centre(9.0 / 40)
          .towardCorners((155 - root) / 1200, (6 - root) / 21)
          .towardCorners((155 + root) / 1200, (6 + root) / 21)
          .build();
    }
    // The symmetric rule of fourteen points.
    return rule.towardCorners(0.07349304311636196, 0.09273525031089123)
        .towardCorners(0.11268792571801585, 0.3108859192633006)
        .towardEdges(0.04254602077708147, 0.04550370412564965)
        .build();
  }

  /** Returns the rule that takes the mean over a basis's nodes. */
  public static Quadrature atNodes(int dimension, Basis basis) {
    var rule = new Builder(dimension + 1);
    int[] places = basis.places(dimension + 1);
    for (int place : places) {
      rule.add(1.0 / places.length, Basis.position(place, dimension + 1));
    }
    return rule.build();
  }

  /**
   * A simplex is a cone over one of its facets. The facet's rule is repeated at Gauss points of the
   * height t, with the weight d·(1 − t)^(d − 1).
   */
  private static Quadrature collapsed(int dimension, int degree) {
    var rule = new Builder(dimension + 1);
    Quadrature facet = dimension == 1 ? onSimplex(0, degree) : collapsed(dimension - 1, degree);
    int count = (degree + dimension + 1) / 2;
    for (int i = 0; i < count; i++) {
      double[] gauss = gaussPoint(i, count);
      double rest = 1 - gauss[0];
      for (int q = 0; q < facet.weights.length; q++) {
        double[] base = facet.points[q];
        var point = new double[dimension + 1];
        Arrays.setAll(point, k -> k < dimension ? rest * base[k] : gauss[0]);
        rule.add(gauss[1] * facet.weights[q] * dimension * Math.pow(rest, dimension - 1), point);
      }
    }
    return rule.build();
  }

  /** Returns a root of Legendre's polynomial Pₙ, moved to (0, 1), and its weight. */
  private static double[] gaussPoint(int index, int n) {
    double x = Math.cos(Math.PI * (index + 0.75) / (n + 0.5));
    double slope = 1;
    for (int step = 0; step < NEWTON_STEPS; step++) {
      double before = 1;
      double value = x;
      for (int k = 2; k <= n; k++) {
        double next = ((2 * k - 1) * x * value - (k - 1) * before) / k;
        before = value;
        value = next;
      }
      slope = n * (x * value - before) / (x * x - 1);
      x -= value / slope;
    }
    return new double[] {(1 + x) / 2, 1 / ((1 - x * x) * slope * slope)};
  }

  /** Collects points, by their orbits under the symmetries of the simplex. */
  private static final class Builder {
    private final int corners;
    private final List<double[]> points = new ArrayList<>();
    private final List<Double> weights = new ArrayList<>();

    Builder(int corners) {
      this.corners = corners;
    }

    Builder centre(double weight) {
      add(weight, filled(1.0 / corners));
      return this;
    }

    /** Adds the points at which all coordinates but one equal a. */
    Builder towardCorners(double weight, double a) {
      for (int i = 0; i < corners; i++) {
        double[] point = filled(a);
        point[i] = 1 - (corners - 1) * a;
        add(weight, point);
      }
      return this;
    }

    /** Adds the points of a tetrahedron with two coordinates a and two ½ − a. */
    Builder towardEdges(double weight, double a) {
      for (int i = 0; i < corners; i++) {
        for (int j = 0; j < i; j++) {
          double[] point = filled(a);
          point[i] = 0.5 - a;
          point[j] = 0.5 - a;
          add(weight, point);
        }
      }
      return this;
    }

    void add(double weight, double[] point) {
      weights.add(weight);
      points.add(point);
    }

    Quadrature build() {
      return new Quadrature(
          points.toArray(new double[0][]), weights.stream().mapToDouble(w -> w).toArray());
    }

    private double[] filled(double value) {
      var point = new double[corners];
      Arrays.fill(point, value);
      return point;
    }
  }
}
