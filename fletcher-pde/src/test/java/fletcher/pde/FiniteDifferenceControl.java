package fletcher.pde;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Problem;
import fletcher.core.problem.SparseMatrix;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.Optional;

/**
 * Minimizes (|u − d|² + α |z|²) h² / 2 subject to −Δu + 10 ∂u/∂x + u³ = z, by five-point
 * differences on k by k inner nodes of the unit square.
 */
final class FiniteDifferenceControl implements Problem {
  private static final double ALPHA = 1e-4;
  private static final double WIND = 10;

  private final int m;
  private final double h;
  private final SparseMatrix linear;
  private final double[] weights;
  private final double[] target;
  private final SparseStateSolvers solvers = new SparseStateSolvers(Space.allCores());

  FiniteDifferenceControl(int k) {
    m = k * k;
    h = 1.0 / (k + 1);
    linear = fivePoints(k, WIND);
    weights = new double[2 * m];
    Arrays.setAll(weights, i -> (i < m ? 1 : ALPHA) * h * h);
    target = new double[2 * m];
    for (int i = 0; i < m; i++) {
      target[i] = 4 * Math.sin(2 * Math.PI * (i % k + 1) * h) * Math.sin(Math.PI * (i / k + 1) * h);
    }
  }

  /** Returns −Δ + wind ∂/∂x, with the diagonal first in each row. */
  static SparseMatrix fivePoints(int k, double wind) {
    double h = 1.0 / (k + 1);
    int[] starts = new int[k * k + 1];
    int[] columns = new int[5 * k * k - 4 * k];
    double[] values = new double[columns.length];
    double[] stencil = {4, -1 - wind * h / 2, -1 + wind * h / 2, -1, -1};
    int[] steps = {0, -1, 1, -k, k};
    for (int i = 0, next = 0; i < k * k; starts[++i] = next) {
      for (int s = 0; s < 5; s++) {
        int j = i + steps[s];
        if (j >= 0 && j < k * k && (s > 2 || j / k == i / k)) {
          columns[next] = j;
          values[next++] = stencil[s] / (h * h);
        }
      }
    }
    return SparseMatrix.ofRows(k * k, starts, columns, values);
  }

  /** Adds A x or Aᵀx to y. */
  static void addProduct(SparseMatrix a, boolean transposed, double[] x, double[] y) {
    for (int i = 0; i < a.rows(); i++) {
      for (int k = a.rowStarts()[i]; k < a.rowStarts()[i + 1]; k++) {
        int j = a.columnIndices()[k];
        y[transposed ? j : i] += a.values()[k] * x[transposed ? i : j];
      }
    }
  }

  @Override
  public int variables() {
    return 2 * m;
  }

  @Override
  public int constraints() {
    return m;
  }

  @Override
  public double[] start() {
    return new double[2 * m];
  }

  @Override
  public Optional<Metric> metric() {
    return Optional.of(Metric.ofDiagonal(weights));
  }

  @Override
  public Evaluation evaluate(double[] x) {
    return new Evaluation() {
      @Override
      public double objective() {
        double sum = 0;
        for (int i = 0; i < x.length; i++) {
          sum += weights[i] * (x[i] - target[i]) * (x[i] - target[i]);
        }
        return sum / 2;
      }

      @Override
      public void gradient(double[] out) {
        Arrays.setAll(out, i -> weights[i] * (x[i] - target[i]));
      }

      @Override
      public void constraints(double[] out) {
        Arrays.setAll(out, i -> x[i] * x[i] * x[i] - x[m + i]);
        addProduct(linear, false, x, out);
      }

      @Override
      public void jacobianProduct(double[] v, double[] out) {
        Arrays.setAll(out, i -> 3 * x[i] * x[i] * v[i] - v[m + i]);
        addProduct(linear, false, v, out);
      }

      @Override
      public void adjointProduct(double[] y, double[] out) {
        Arrays.setAll(out, i -> i < m ? 3 * x[i] * x[i] * y[i] : -y[i - m]);
        addProduct(linear, true, y, out);
      }

      @Override
      public Optional<Operator> hessian(double weight, double[] y) {
        return Optional.of(
            (v, out) ->
                Arrays.setAll(
                    out, i -> (weight * weights[i] - (i < m ? 6 * x[i] * y[i] : 0)) * v[i]));
      }

      @Override
      public Optional<StateSolver> stateSolver() {
        double[] values = linear.values().clone();
        for (int i = 0; i < m; i++) {
          values[linear.rowStarts()[i]] += 3 * x[i] * x[i];
        }
        return Optional.of(
            solvers.of(SparseMatrix.ofRows(m, linear.rowStarts(), linear.columnIndices(), values)));
      }
    };
  }
}
