package fletcher.core.testing;

import fletcher.krylov.space.Operator;
import java.util.Arrays;

/**
 * −Δu + u³ = z by five-point differences on the k×k inner nodes of the unit square, where u should
 * follow 3 sin(πx) sin(2πy) + x and the control weighs 1e-4.
 */
public final class Plate extends Tracking {
  private final int k;
  private final double area;
  private double innerTolerance;

  public Plate(int k) {
    super(k * k, k * k);
    this.k = k;
    area = 1.0 / ((k + 1) * (k + 1));
    Arrays.setAll(weight, i -> area * (i < m ? 1 : 1e-4));
    Arrays.setAll(metric, i -> weight[i]);
    for (int p = 0; p < m; p++) {
      target[p] = 3 * Math.sin(Math.PI * x(p)) * Math.sin(2 * Math.PI * y(p)) + x(p);
    }
  }

  /** Solves for the state by CG from zero, which is no linear operator. */
  public Plate solvedByCg(double tolerance) {
    innerTolerance = tolerance;
    exact = false;
    return this;
  }

  public double x(int p) {
    return (p % k + 1.0) / (k + 1);
  }

  public double y(int p) {
    int row = p / k;
    return (row + 1.0) / (k + 1);
  }

  private double stencil(double[] v, int p) {
    return (v[p] - (p % k > 0 ? v[p - 1] : 0))
        + (v[p] - (p % k < k - 1 ? v[p + 1] : 0))
        + (v[p] - (p >= k ? v[p - k] : 0))
        + (v[p] - (p + k < m ? v[p + k] : 0));
  }

  private double linearized(double[] x, double[] v, int p) {
    return stencil(v, p) + 3 * area * x[p] * x[p] * v[p];
  }

  @Override
  protected void residual(double[] x, double[] out) {
    Arrays.setAll(out, p -> stencil(x, p) + area * (x[p] * x[p] * x[p] - x[m + p]));
  }

  @Override
  protected void jacobian(double[] x, double[] v, double[] out) {
    Arrays.setAll(out, p -> linearized(x, v, p) - area * v[m + p]);
  }

  @Override
  protected void adjoint(double[] x, double[] y, double[] out) {
    Arrays.setAll(out, p -> p < m ? linearized(x, y, p) : -area * y[p - m]);
  }

  @Override
  protected void curvature(double[] x, double[] y, double[] v, double[] out) {
    for (int p = 0; p < m; p++) {
      out[p] += 6 * area * x[p] * y[p] * v[p];
    }
  }

  @Override
  protected Operator[] inverses(double[] x) {
    Operator solve = innerTolerance > 0 ? (b, out) -> iterate(x, b, out) : cholesky(x);
    return new Operator[] {solve, solve};
  }

  private Operator cholesky(double[] x) {
    double[][] band = new double[m][k + 1]; // band[p][d] is L(p, p − d).
    for (int p = 0; p < m; p++) {
      band[p][0] = 4 + 3 * area * x[p] * x[p];
      band[p][1] = p % k > 0 ? -1 : 0;
      band[p][k] = p >= k ? -1 : 0;
      int width = Math.min(k, p);
      for (int d = width; d >= 0; d--) {
        double sum = band[p][d];
        for (int e = d + 1; e <= width; e++) {
          sum -= band[p][e] * band[p - d][e - d];
        }
        band[p][d] = d == 0 ? Math.sqrt(sum) : sum / band[p - d][0];
      }
    }
    return (b, out) -> {
      for (int p = 0; p < m; p++) {
        double sum = b[p];
        for (int d = Math.min(k, p); d > 0; d--) {
          sum -= band[p][d] * out[p - d];
        }
        out[p] = sum / band[p][0];
      }
      for (int p = m - 1; p >= 0; p--) {
        out[p] /= band[p][0];
        for (int d = Math.min(k, p); d > 0; d--) {
          out[p - d] -= band[p][d] * out[p];
        }
      }
    };
  }

  private void iterate(double[] x, double[] b, double[] out) {
    Arrays.fill(out, 0);
    double[] residual = b.clone();
    double[] direction = b.clone();
    double[] image = new double[m];
    double squared = space().dot(b, b);
    double goal = squared * innerTolerance * innerTolerance;
    for (int step = 0; step < 20 * k && squared > goal; step++) {
      Arrays.setAll(image, p -> linearized(x, direction, p));
      double length = squared / space().dot(direction, image);
      space().axpy(length, direction, out);
      space().axpy(-length, image, residual);
      double last = squared;
      squared = space().dot(residual, residual);
      space().combine(1, residual, squared / last, direction, direction);
    }
  }
}
