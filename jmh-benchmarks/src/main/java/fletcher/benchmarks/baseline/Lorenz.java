package fletcher.benchmarks.baseline;

import java.util.Arrays;

/**
 * Strong-constraint 4D-Var for Lorenz-96 with 40 variables and forcing 8, over Euler steps of 0.01.
 * The control is the initial state. Every second variable is observed at every fifth step.
 */
final class Lorenz extends Tracking {
  private static final int K = 40;
  private static final double DT = 0.01;

  /** A cold start repeats the prior's initial state at every step, and so is no trajectory. */
  Lorenz(int steps, boolean cold) {
    super(K * steps, K);
    double[] truth = new double[n];
    for (int i = 0; i < K; i++) {
      truth[m + i] = 2 + 4 * Math.sin(0.9 * i) + 2 * Math.cos(2.3 * i);
      weight[m + i] = 1;
      target[m + i] = truth[m + i] + 0.5 * Math.sin(78.233 * (i + 1));
      start[m + i] = target[m + i];
    }
    for (int p = 0; p < m; p++) {
      truth[p] = advance(truth, p);
      start[p] = cold ? start[m + p % K] : advance(start, p);
      if ((p / K + 1) % 5 == 0 && p % 2 == 0) {
        weight[p] = 4;
        target[p] = truth[p] + 0.5 * noise(p);
      }
    }
    lower = -3;
    upper = 7;
  }

  /** Returns the place of the variable d further round the circle, one step before state p. */
  private int before(int p, int d) {
    return (p < K ? m : p - p % K - K) + (p + K + d) % K;
  }

  private double advance(double[] x, int p) {
    double own = x[before(p, 0)];
    return own + DT * ((x[before(p, 1)] - x[before(p, -2)]) * x[before(p, -1)] - own + 8);
  }

  private double tangent(double[] x, double[] v, int p) {
    int a = before(p, 1);
    int b = before(p, -2);
    int c = before(p, -1);
    return (1 - DT) * v[before(p, 0)] + DT * ((v[a] - v[b]) * x[c] + (x[a] - x[b]) * v[c]);
  }

  /** Adds y times the gradient of the quadratic part of step p. */
  private void scatter(double[] x, int p, double y, double[] out) {
    int a = before(p, 1);
    int b = before(p, -2);
    int c = before(p, -1);
    out[a] += DT * y * x[c];
    out[b] -= DT * y * x[c];
    out[c] += DT * y * (x[a] - x[b]);
  }

  @Override
  void residual(double[] x, double[] out) {
    Arrays.setAll(out, p -> x[p] - advance(x, p));
  }

  @Override
  void jacobian(double[] x, double[] v, double[] out) {
    Arrays.setAll(out, p -> v[p] - tangent(x, v, p));
  }

  @Override
  void addAdjoint(double[] x, double[] y, double[] out) {
    for (int p = 0; p < m; p++) {
      out[p] += y[p];
      out[before(p, 0)] -= (1 - DT) * y[p];
      scatter(x, p, -y[p], out);
    }
  }

  @Override
  void addCurvature(double[] x, double[] y, double[] v, double[] out) {
    for (int p = 0; p < m; p++) {
      scatter(v, p, -y[p], out);
    }
  }

  @Override
  Solves factor(double[] x) {
    double[] work = new double[n];
    return new Solves(
        (b, out) -> {
          Arrays.fill(work, m, n, 0);
          for (int p = 0; p < m; p++) {
            work[p] = b[p] + tangent(x, work, p);
          }
          System.arraycopy(work, 0, out, 0, m);
        },
        (b, out) -> {
          System.arraycopy(b, 0, work, 0, m);
          for (int p = m - 1; p >= 0; p--) {
            out[p] = work[p];
            work[before(p, 0)] += (1 - DT) * out[p];
            scatter(x, p, out[p], work);
          }
        });
  }
}
