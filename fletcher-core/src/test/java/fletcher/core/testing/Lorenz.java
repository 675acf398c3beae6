package fletcher.core.testing;

import static fletcher.core.testing.Posed.vector;

import fletcher.krylov.space.Operator;
import java.util.Arrays;

/**
 * Strong-constraint 4D-Var for Lorenz-96 with 40 variables, over Euler steps of 0.01. The control
 * is the initial state, and every second variable is observed at every fifth step.
 */
public final class Lorenz extends Tracking {
  private static final int K = 40;
  private static final double DT = 0.01;

  public Lorenz(int steps) {
    super(K * steps, K);
    double[] truth = vector(K, i -> 2 + 4 * Math.sin(0.9 * i) + 2 * Math.cos(2.3 * i));
    double[] observed = trajectory(truth);
    for (int p = 0; p < m; p++) {
      if ((p / K + 1) % 5 == 0 && p % 2 == 0) {
        weight[p] = 4;
        target[p] = observed[p] + 0.5 * Math.sin(12.9898 * p);
      }
    }
    for (int i = 0; i < K; i++) {
      weight[m + i] = 1;
      target[m + i] = truth[i] + 0.5 * Math.sin(78.233 * (i + 1));
    }
    Arrays.setAll(metric, p -> p < m ? 0.4 : 1);
    System.arraycopy(trajectory(Arrays.copyOfRange(target, m, n)), 0, start, 0, n);
  }

  /** Starts with the first guess of the initial state at every step. */
  public Lorenz fromNoTrajectory() {
    Arrays.setAll(start, p -> target[m + p % K]);
    return this;
  }

  /** Returns the place of the variable d further round the circle, one step before state p. */
  private int before(int p, int d) {
    return (p < K ? m : p - p % K - K) + (p + K + d) % K;
  }

  private double advance(double[] x, int p) {
    double transport = (x[before(p, 1)] - x[before(p, -2)]) * x[before(p, -1)];
    return x[before(p, 0)] + DT * (transport - x[before(p, 0)] + 8);
  }

  private double[] trajectory(double[] initial) {
    double[] x = new double[n];
    System.arraycopy(initial, 0, x, m, K);
    for (int p = 0; p < m; p++) {
      x[p] = advance(x, p);
    }
    return x;
  }

  private double tangent(double[] x, double[] v, int p) {
    int a = before(p, 1);
    int b = before(p, -2);
    int c = before(p, -1);
    return (1 - DT) * v[before(p, 0)] + DT * ((v[a] - v[b]) * x[c] + (x[a] - x[b]) * v[c]);
  }

  private void scatter(double[] x, int p, double y, double[] out) {
    int a = before(p, 1);
    int b = before(p, -2);
    int c = before(p, -1);
    out[a] += DT * y * x[c];
    out[b] -= DT * y * x[c];
    out[c] += DT * y * (x[a] - x[b]);
  }

  @Override
  protected void residual(double[] x, double[] out) {
    Arrays.setAll(out, p -> x[p] - advance(x, p));
  }

  @Override
  protected void jacobian(double[] x, double[] v, double[] out) {
    Arrays.setAll(out, p -> v[p] - tangent(x, v, p));
  }

  @Override
  protected void adjoint(double[] x, double[] y, double[] out) {
    Arrays.setAll(out, p -> p < m ? y[p] : 0);
    for (int p = 0; p < m; p++) {
      out[before(p, 0)] -= (1 - DT) * y[p];
      scatter(x, p, -y[p], out);
    }
  }

  @Override
  protected void curvature(double[] x, double[] y, double[] v, double[] out) {
    for (int p = 0; p < m; p++) {
      scatter(v, p, -y[p], out);
    }
  }

  @Override
  protected Operator[] inverses(double[] x) {
    Operator forward =
        (b, out) -> {
          double[] v = new double[n];
          for (int p = 0; p < m; p++) {
            v[p] = b[p] + tangent(x, v, p);
            out[p] = v[p];
          }
        };
    Operator backward =
        (b, out) -> {
          double[] y = Arrays.copyOf(b, n);
          for (int p = m - 1; p >= 0; p--) {
            out[p] = y[p];
            y[before(p, 0)] += (1 - DT) * y[p];
            scatter(x, p, y[p], y);
          }
        };
    return new Operator[] {forward, backward};
  }
}
