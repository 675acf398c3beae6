package fletcher.benchmarks.baseline;

import java.util.Arrays;

/**
 * Finds z in −div(eᶻ grad u) = 20 from u at every node, with 0.1% noise and a price of only 1e-6 on
 * z. An edge takes the mean of z at its ends, and the true z is a bump beside a dip.
 */
final class Conductivity extends FivePoint {
  private static final double SOURCE = 20;

  Conductivity(int k) {
    super(k);
    Arrays.setAll(weight, i -> h * h * (i < m ? 1 : 1e-6));
    double[] truth = new double[n];
    for (int p = 0; p < m; p++) {
      truth[m + p] = bump(p, 0.3, 0.65) - bump(p, 0.7, 0.3);
    }
    double[] load = new double[m];
    Arrays.fill(load, SOURCE * h * h);
    factor(truth).forward().apply(load, target);
    for (int p = 0; p < m; p++) {
      target[p] *= 1 + 1e-3 * noise(p);
    }
    lower = -0.5;
    upper = 0.5;
  }

  private double bump(int p, double x, double y) {
    return Math.exp(-30 * (Math.pow(abscissa(p) - x, 2) + Math.pow(ordinate(p) - y, 2)));
  }

  private double mean(double[] v, int p, int q) {
    return q == BOUNDARY ? v[m + p] : 0.5 * (v[m + p] + v[m + q]);
  }

  @Override
  double edge(double[] x, int p, int q) {
    return Math.exp(mean(x, p, q));
  }

  @Override
  double reaction(double[] x, int p) {
    return 0;
  }

  @Override
  void residual(double[] x, double[] out) {
    Arrays.setAll(out, p -> stateRow(x, x, p) - SOURCE * h * h);
  }

  @Override
  void jacobian(double[] x, double[] v, double[] out) {
    for (int p = 0; p < m; p++) {
      out[p] = 0;
      for (int side = 0; side < 4; side++) {
        int q = next(p, side);
        out[p] += edge(x, p, q) * (drop(v, p, q) + mean(v, p, q) * drop(x, p, q));
      }
    }
  }

  // Seen from node p, yᵀc is a sum of edge · drop(x) · drop(y) over its edges.

  @Override
  void addAdjoint(double[] x, double[] y, double[] out) {
    for (int p = 0; p < m; p++) {
      for (int side = 0; side < 4; side++) {
        int q = next(p, side);
        double flux = edge(x, p, q) * drop(y, p, q);
        out[p] += flux;
        out[m + p] += share(q) * flux * drop(x, p, q);
      }
    }
  }

  @Override
  void addCurvature(double[] x, double[] y, double[] v, double[] out) {
    for (int p = 0; p < m; p++) {
      for (int side = 0; side < 4; side++) {
        int q = next(p, side);
        double flux = edge(x, p, q) * drop(y, p, q);
        out[p] += flux * mean(v, p, q);
        out[m + p] += share(q) * flux * (drop(v, p, q) + mean(v, p, q) * drop(x, p, q));
      }
    }
  }

  /** Returns the derivative of an edge's mean by z at the end opposite q. */
  private static double share(int q) {
    return q == BOUNDARY ? 1 : 0.5;
  }
}
