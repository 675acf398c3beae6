package fletcher.benchmarks.baseline;

import fletcher.krylov.space.Operator;
import java.util.Arrays;

/**
 * Minimize ½ Σ weightᵢ (xᵢ − targetᵢ)² subject to c(x) = 0, where x is m states and then the
 * controls.
 */
abstract class Tracking {
  /** Exact solves with ∂c/∂u and with its transpose. */
  record Solves(Operator forward, Operator transposed) {}

  final int m;
  final int n;
  final double[] weight;
  final double[] target;
  final double[] start;

  /** The bounds on the controls, where they are asked for. */
  double lower = Double.NEGATIVE_INFINITY;

  double upper = Double.POSITIVE_INFINITY;

  Tracking(int states, int controls) {
    m = states;
    n = states + controls;
    weight = new double[n];
    target = new double[n];
    start = new double[n];
  }

  /** Returns a diagonal metric: the objective's own, with the mean weight on every state. */
  final double[] metric() {
    double mean = 0;
    for (int i = 0; i < m; i++) {
      mean += weight[i] / m;
    }
    double[] metric = weight.clone();
    Arrays.fill(metric, 0, m, mean);
    return metric;
  }

  /** Returns a number from −1 to 1 that stands in for a measurement's noise. */
  static double noise(int index) {
    return Math.sin(12.9898 * index);
  }

  abstract void residual(double[] x, double[] out);

  abstract void jacobian(double[] x, double[] v, double[] out);

  /** Adds Jᵀy to {@code out}. */
  abstract void addAdjoint(double[] x, double[] y, double[] out);

  /** Adds Σ yᵢ∇²cᵢ v to {@code out}. */
  abstract void addCurvature(double[] x, double[] y, double[] v, double[] out);

  abstract Solves factor(double[] x);
}
