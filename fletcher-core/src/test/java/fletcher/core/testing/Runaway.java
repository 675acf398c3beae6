package fletcher.core.testing;

import fletcher.krylov.space.Operator;
import java.util.Arrays;

/** Steers u′ = u² + z from 1 to 0 in three seconds. Without a control, u blows up after one. */
public final class Runaway extends Tracking {
  private final double dt;

  public Runaway(int steps) {
    super(steps, steps);
    dt = 3.0 / steps;
    weight[m - 1] = 100;
    Arrays.fill(weight, m, n, dt);
    Arrays.fill(metric, dt);
  }

  /** The derivative of step i in the state before it. */
  private double growth(double[] x, int i) {
    return 1 + 2 * dt * x[i - 1];
  }

  @Override
  protected void residual(double[] x, double[] out) {
    for (int i = 0; i < m; i++) {
      double before = i > 0 ? x[i - 1] : 1;
      out[i] = x[i] - before - dt * (before * before + x[m + i]);
    }
  }

  @Override
  protected void jacobian(double[] x, double[] v, double[] out) {
    Arrays.setAll(out, i -> v[i] - (i > 0 ? growth(x, i) * v[i - 1] : 0) - dt * v[m + i]);
  }

  @Override
  protected void adjoint(double[] x, double[] y, double[] out) {
    for (int i = 0; i < m; i++) {
      out[i] = y[i] - (i < m - 1 ? growth(x, i + 1) * y[i + 1] : 0);
      out[m + i] = -dt * y[i];
    }
  }

  @Override
  protected void curvature(double[] x, double[] y, double[] v, double[] out) {
    for (int i = 1; i < m; i++) {
      out[i - 1] -= 2 * dt * y[i] * v[i - 1];
    }
  }

  @Override
  protected Operator[] inverses(double[] x) {
    Operator forwards =
        (b, out) -> {
          for (int i = 0; i < m; i++) {
            out[i] = b[i] + (i > 0 ? growth(x, i) * out[i - 1] : 0);
          }
        };
    Operator backwards =
        (b, out) -> {
          for (int i = m - 1; i >= 0; i--) {
            out[i] = b[i] + (i < m - 1 ? growth(x, i + 1) * out[i + 1] : 0);
          }
        };
    return new Operator[] {forwards, backwards};
  }
}
