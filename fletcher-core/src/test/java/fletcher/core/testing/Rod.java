package fletcher.core.testing;

import fletcher.krylov.space.Operator;
import java.util.Arrays;

/**
 * −u″ + u³ = z on the unit interval with u = 0 at both ends, where u should be 1 and the control
 * weighs 1e-4.
 */
public final class Rod extends Tracking {
  private final double h;
  private final double[] slope;
  private final double[] bend;

  public Rod(int nodes) {
    super(nodes, nodes);
    h = 1.0 / (nodes + 1);
    slope = Posed.vector(nodes, i -> 1);
    bend = new double[nodes];
    Arrays.setAll(weight, i -> i < m ? h : 1e-4 * h);
    Arrays.fill(target, 0, m, 1);
    Arrays.setAll(metric, i -> weight[i]);
  }

  /** Makes the source z² at these nodes, so that z = 0 there is a plane of symmetry. */
  public Rod withSquaredSource(int from, int to) {
    Arrays.fill(slope, from, to, 0);
    Arrays.fill(bend, from, to, 1);
    return this;
  }

  private double stencil(double[] v, int i) {
    return ((v[i] - (i > 0 ? v[i - 1] : 0)) + (v[i] - (i < m - 1 ? v[i + 1] : 0))) / (h * h);
  }

  private double linearized(double[] x, double[] v, int i) {
    return stencil(v, i) + 3 * x[i] * x[i] * v[i];
  }

  private double source(double[] x, int i) {
    return (slope[i] + bend[i] * x[m + i]) * x[m + i];
  }

  private double gain(double[] x, int i) {
    return slope[i] + 2 * bend[i] * x[m + i];
  }

  @Override
  protected void residual(double[] x, double[] out) {
    Arrays.setAll(out, i -> h * (stencil(x, i) + x[i] * x[i] * x[i] - source(x, i)));
  }

  @Override
  protected void jacobian(double[] x, double[] v, double[] out) {
    Arrays.setAll(out, i -> h * (linearized(x, v, i) - gain(x, i) * v[m + i]));
  }

  @Override
  protected void adjoint(double[] x, double[] y, double[] out) {
    Arrays.setAll(out, i -> h * (i < m ? linearized(x, y, i) : -gain(x, i - m) * y[i - m]));
  }

  @Override
  protected void curvature(double[] x, double[] y, double[] v, double[] out) {
    for (int i = 0; i < m; i++) {
      out[i] += 6 * h * x[i] * y[i] * v[i];
      out[m + i] -= 2 * h * bend[i] * y[i] * v[m + i];
    }
  }

  @Override
  protected Operator[] inverses(double[] x) {
    double[] pivots = new double[m];
    Arrays.setAll(pivots, i -> 2 + 3 * h * h * x[i] * x[i] - (i > 0 ? 1 / pivots[i - 1] : 0));
    Operator solve =
        (b, out) -> {
          for (int i = 0; i < m; i++) {
            out[i] = (h * b[i] + (i > 0 ? out[i - 1] : 0)) / pivots[i];
          }
          for (int i = m - 2; i >= 0; i--) {
            out[i] += out[i + 1] / pivots[i];
          }
        };
    return new Operator[] {solve, solve};
  }
}
