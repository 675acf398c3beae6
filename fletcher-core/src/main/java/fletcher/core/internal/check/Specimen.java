package fletcher.core.internal.check;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import java.util.Arrays;

/** The point under test, with the vectors and sizes that all tests share. */
final class Specimen {
  static final String GRADIENT = "gradient";
  static final String JACOBIAN = "jacobianProduct";
  static final String ADJOINT = "adjointProduct";
  static final String HESSIAN = "hessian";

  final Problem problem;
  final Space space;
  final Directions sampler;
  final Ledger ledger;
  final Evaluation evaluation;
  final int n;
  final int m;
  final double[] x;
  final double[] gradient;

  /** The size of each constraint's terms, which may be far above that of their sum. */
  final double[] rowSizes;

  /** Random multipliers that give each constraint about the same weight. */
  final double[] y;

  Specimen(
      Problem problem, Space space, Directions sampler, Ledger ledger, double[] x, Evaluation at) {
    this.problem = problem;
    this.space = space;
    this.sampler = sampler;
    this.ledger = ledger;
    this.x = x;
    evaluation = at;
    n = x.length;
    m = problem.constraints();
    gradient = ledger.product(GRADIENT, (none, out) -> at.gradient(out), new double[0], n);
    rowSizes = new double[m];
    at.constraints(rowSizes);
    Arrays.setAll(rowSizes, i -> Math.abs(rowSizes[i]));
    for (int sample = 0; sample < 3; sample++) {
      double[] change = jacobian(sampler.randomDirection(x));
      Arrays.setAll(
          rowSizes, i -> rowSizes[i] + (Double.isFinite(change[i]) ? Math.abs(change[i]) : 0));
    }
    double largest = space.maxAbs(rowSizes);
    Arrays.setAll(rowSizes, i -> Math.max(rowSizes[i], largest > 0 ? 1e-10 * largest : 1));
    y = sampler.rough(m);
    Arrays.setAll(y, i -> y[i] / rowSizes[i]);
  }

  double[] jacobian(double[] v) {
    return ledger.product(JACOBIAN, evaluation::jacobianProduct, v, m);
  }

  double[] adjoint(double[] w) {
    return ledger.product(ADJOINT, evaluation::adjointProduct, w, n);
  }

  /** Returns Σ|uᵢvᵢ|, the size of the terms of a dot product. */
  double termSize(double[] u, double[] v) {
    double sum = 0;
    for (int i = 0; i < u.length; i++) {
      sum += Math.abs(u[i] * v[i]);
    }
    return space.sum(sum);
  }
}
