package fletcher.pde.internal.operator;

import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.element.Quadrature;
import fletcher.pde.internal.form.Symbol.Sample;
import java.util.Arrays;

/**
 * A basis at the quadrature points of a cell. A <em>direction</em> is {@link Sample#VALUE} for the
 * functions themselves, or the number of an {@linkplain Cell#tail edge} for their derivatives along
 * it.
 */
final class Tabulation {
  /** Bases and weights are near 1 on the reference cell, so anything this small is a rounded 0. */
  private static final double ROUNDING = 1e-14;

  private final int[] places;

  /** By direction + 1, node and point. */
  private final double[][][] table;

  private Tabulation(int[] places, double[][][] table) {
    this.places = places;
    this.table = table;
  }

  /** Returns the function 1 at no place, which stands for an index that an entry lacks. */
  static Tabulation unit(Quadrature rule) {
    var ones = new double[rule.weights().length];
    Arrays.fill(ones, 1);
    return new Tabulation(new int[] {0}, new double[][][] {{ones}});
  }

  static Tabulation of(Basis basis, Cell cell, Quadrature rule) {
    int[] corners = cell.corners();
    int[] own = basis.places(corners.length);
    var places = new int[own.length];
    var table = new double[corners.length][own.length][rule.weights().length];
    for (int node = 0; node < own.length; node++) {
      for (int k = 0; k < corners.length; k++) {
        places[node] |= ((own[node] >> k) & 1) << corners[k];
      }
      for (int q = 0; q < rule.weights().length; q++) {
        // On a facet the last coordinate is 0.
        double[] lambda = Arrays.copyOf(rule.points()[q], corners.length);
        table[0][node][q] = clean(basis.value(own[node], lambda));
        for (int edge = 0; edge + 1 < corners.length; edge++) {
          table[edge + 1][node][q] =
              clean(
                  basis.derivative(own[node], lambda, edge + 1)
                      - basis.derivative(own[node], lambda, cell.tail(edge)));
        }
      }
    }
    return new Tabulation(places, table);
  }

  /**
   * Returns functions that are not negative and sum to 1, one for each node. A basis that changes
   * sign has row sums that vanish or are negative in its mass matrix. Its nodes share the cell in
   * proportion to that matrix's diagonal instead, as Hinton, Rock and Zienkiewicz proposed.
   */
  static Tabulation lumped(Basis basis, Cell cell, Quadrature rule) {
    Tabulation lumped = of(basis, cell, rule);
    Quadrature exact = Quadrature.onSimplex(cell.dimension(), 2 * basis.degree());
    double[][] values = of(basis, cell, exact).table[0];
    if (Arrays.stream(values).flatMapToDouble(Arrays::stream).anyMatch(value -> value < 0)) {
      double trace = Arrays.stream(values).mapToDouble(v -> mean(exact, v, v)).sum();
      for (int node = 0; node < values.length; node++) {
        Arrays.fill(lumped.table[0][node], mean(exact, values[node], values[node]) / trace);
      }
    }
    return lumped;
  }

  /** Returns the number of nodes. */
  int size() {
    return places.length;
  }

  /** Returns a node's place among the corners of the unit. */
  int place(int node) {
    return places[node];
  }

  /** Returns a node's function, or its derivative along an edge, at each point. */
  double[] at(int direction, int node) {
    return table[direction + 1][node];
  }

  static boolean isFlat(double[] function) {
    for (double value : function) {
      if (value != function[0]) {
        return false;
      }
    }
    return true;
  }

  /** Returns the mean of the product of two functions. */
  static double mean(Quadrature rule, double[] first, double[] second) {
    double sum = 0;
    for (int q = 0; q < first.length; q++) {
      sum += rule.weights()[q] * (first[q] * second[q]);
    }
    return clean(sum);
  }

  private static double clean(double value) {
    return Math.abs(value) < ROUNDING ? 0 : value;
  }
}
