package fletcher.benchmarks.baseline;

import java.util.Arrays;

/**
 * uₜ − ν uₓₓ + a u uₓ + r (u³ − u) = source on (0, 1) × (0, 1], with u = 0 at both ends, by central
 * differences on k inner nodes and 50 implicit Euler steps. The control is either the source at
 * every step, from u = 0, or the initial state, without a source.
 */
final class Evolution extends Tracking {
  private static final int STEPS = 50;
  private static final double DT = 1.0 / STEPS;

  private final int k;
  private final double h;

  // The coefficients of one step.
  private final double diffusion;
  private final double convection;
  private final double reaction;

  /** Control i is added to the equation of state i, with this factor. */
  private final double gain;

  private Evolution(int k, int controls, double nu, double a, double r) {
    super(k * STEPS, controls);
    this.k = k;
    h = 1.0 / (k + 1);
    diffusion = DT * nu / (h * h);
    convection = DT * a / (4 * h);
    reaction = DT * r;
    gain = controls == k ? 1 : DT;
  }

  /** Makes the Allen–Cahn equation follow a moving front, at a price of 1e-3 on the source. */
  static Evolution steered(int k) {
    var problem = new Evolution(k, k * STEPS, 0.01, 0, 5);
    Arrays.setAll(problem.weight, i -> problem.h * DT * (i < problem.m ? 1 : 1e-3));
    for (int p = 0; p < problem.m; p++) {
      int step = p / k + 1;
      problem.target[p] = 1.2 * Math.tanh(20 * (problem.place(p) - 0.2 - 0.6 * step * DT));
    }
    problem.lower = -8;
    problem.upper = 8;
    return problem;
  }

  /** Finds the initial state of Burgers' equation from 15 sensors, read at every fifth step. */
  static Evolution assimilated(int k) {
    var problem = new Evolution(k, k, 0.02, 1, 0);
    int m = problem.m;
    double[] truth = new double[problem.n];
    for (int i = 0; i < k; i++) {
      double x = problem.place(i);
      truth[m + i] = Math.sin(Math.PI * x) + 0.5 * Math.sin(4 * Math.PI * x);
      problem.weight[m + i] = problem.h;
    }
    problem.march(truth);
    for (int step = 4; step < STEPS; step += 5) {
      for (int sensor = 1; sensor < 16; sensor++) {
        int p = step * k + sensor * k / 16;
        problem.weight[p] = 25;
        problem.target[p] = truth[p] + 0.02 * noise(16 * step + sensor);
      }
    }
    problem.lower = 0;
    problem.upper = 1.2;
    return problem;
  }

  /** Solves for the states by Newton's method, which this mild equation needs ten steps of. */
  private void march(double[] x) {
    double[] c = new double[m];
    double[] step = new double[m];
    for (int iteration = 0; iteration < 10; iteration++) {
      residual(x, c);
      factor(x).forward().apply(c, step);
      for (int p = 0; p < m; p++) {
        x[p] -= step[p];
      }
    }
  }

  private double place(int p) {
    return (p % k + 1) * h;
  }

  private double west(double[] v, int p) {
    return p % k == 0 ? 0 : v[p - 1];
  }

  private double east(double[] v, int p) {
    return p % k == k - 1 ? 0 : v[p + 1];
  }

  /** Returns what the last step and the control give to state p. */
  private double inflow(double[] v, int p) {
    return (p < k ? 0 : v[p - k]) + (m + p < n ? gain * v[m + p] : 0);
  }

  private double diagonal(double[] x, int p) {
    return 1 + 2 * diffusion + reaction * (3 * x[p] * x[p] - 1);
  }

  /** Returns the entry of column p in the row before it, for side −1, or after it, for side 1. */
  private double beside(double[] x, int p, int side) {
    return -diffusion - 2 * side * convection * x[p];
  }

  @Override
  void residual(double[] x, double[] out) {
    for (int p = 0; p < m; p++) {
      double w = west(x, p);
      double e = east(x, p);
      out[p] =
          x[p]
              + diffusion * (2 * x[p] - w - e)
              + convection * (e * e - w * w)
              + reaction * (x[p] * x[p] - 1) * x[p]
              - inflow(x, p);
    }
  }

  @Override
  void jacobian(double[] x, double[] v, double[] out) {
    for (int p = 0; p < m; p++) {
      out[p] =
          diagonal(x, p) * v[p]
              - diffusion * (west(v, p) + east(v, p))
              + 2 * convection * (east(x, p) * east(v, p) - west(x, p) * west(v, p))
              - inflow(v, p);
    }
  }

  @Override
  void addAdjoint(double[] x, double[] y, double[] out) {
    for (int p = 0; p < m; p++) {
      out[p] +=
          diagonal(x, p) * y[p] + beside(x, p, -1) * west(y, p) + beside(x, p, 1) * east(y, p);
      out[p] -= p + k < m ? y[p + k] : 0;
    }
    for (int p = 0; m + p < n; p++) {
      out[m + p] -= gain * y[p];
    }
  }

  @Override
  void addCurvature(double[] x, double[] y, double[] v, double[] out) {
    for (int p = 0; p < m; p++) {
      out[p] += (6 * reaction * x[p] * y[p] + 2 * convection * (west(y, p) - east(y, p))) * v[p];
    }
  }

  /** Each step's tridiagonal matrix is factored as L D U, without exchanges. */
  @Override
  Solves factor(double[] x) {
    double[] pivot = new double[m];
    double[] left = new double[m];
    double[] above = new double[m];
    for (int p = 0; p < m; p++) {
      pivot[p] = diagonal(x, p);
      if (p % k > 0) {
        left[p] = beside(x, p - 1, 1) / pivot[p - 1];
        above[p] = beside(x, p, -1) / pivot[p - 1];
        pivot[p] -= left[p] * above[p] * pivot[p - 1];
      }
    }
    return new Solves(
        (b, out) -> sweep(left, pivot, above, k, b, out),
        (b, out) -> sweep(above, pivot, left, -k, b, out));
  }

  /** Solves step after step, forwards in time for a stride of k and backwards for −k. */
  private void sweep(
      double[] down, double[] pivot, double[] up, int stride, double[] b, double[] out) {
    int origin = stride > 0 ? 0 : m - k;
    for (int first = origin; first >= 0 && first < m; first += stride) {
      for (int p = first; p < first + k; p++) {
        out[p] = b[p] + (first == origin ? 0 : out[p - stride]) - down[p] * west(out, p);
      }
      for (int p = first + k - 1; p >= first; p--) {
        out[p] = out[p] / pivot[p] - east(up, p) * east(out, p);
      }
    }
  }
}
