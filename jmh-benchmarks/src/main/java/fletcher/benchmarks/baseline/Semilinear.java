package fletcher.benchmarks.baseline;

import java.util.Arrays;

/** −Δu + u³ = z, tracking 3 sin πx sin 2πy + x at a price of 1e-4 on z. */
final class Semilinear extends FivePoint {
  Semilinear(int k) {
    super(k);
    Arrays.setAll(weight, i -> h * h * (i < m ? 1 : 1e-4));
    for (int p = 0; p < m; p++) {
      double x = abscissa(p);
      target[p] = 3 * Math.sin(Math.PI * x) * Math.sin(2 * Math.PI * ordinate(p)) + x;
    }
    lower = -30;
    upper = 50;
  }

  @Override
  double edge(double[] x, int p, int q) {
    return 1;
  }

  @Override
  double reaction(double[] x, int p) {
    return 3 * h * h * x[p] * x[p];
  }

  @Override
  void residual(double[] x, double[] out) {
    Arrays.setAll(out, p -> stateRow(x, x, p) - h * h * (2 * x[p] * x[p] * x[p] + x[m + p]));
  }

  @Override
  void jacobian(double[] x, double[] v, double[] out) {
    Arrays.setAll(out, p -> stateRow(x, v, p) - h * h * v[m + p]);
  }

  @Override
  void addAdjoint(double[] x, double[] y, double[] out) {
    for (int p = 0; p < m; p++) {
      out[p] += stateRow(x, y, p);
      out[m + p] -= h * h * y[p];
    }
  }

  @Override
  void addCurvature(double[] x, double[] y, double[] v, double[] out) {
    for (int p = 0; p < m; p++) {
      out[p] += 6 * h * h * x[p] * y[p] * v[p];
    }
  }
}
