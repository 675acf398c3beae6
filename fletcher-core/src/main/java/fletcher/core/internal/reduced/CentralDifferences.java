package fletcher.core.internal.reduced;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;

/** Products with weight ∇²f − Σ yᵢ∇²cᵢ from gradients, for a problem that gives no Hessian. */
public final class CentralDifferences implements Operator {
  /** The cube root of the unit roundoff balances the errors of truncation and of rounding. */
  private static final double STEP = 1e-5;

  private final Problem problem;
  private final Space space;
  private final double[] x;
  private final double weight;
  private final double[] y;
  private final double[] moved;
  private final double[] part;

  /** Keeps the arrays. */
  public CentralDifferences(Problem problem, double[] x, double weight, double[] y) {
    this.problem = problem;
    this.x = x;
    this.weight = weight;
    this.y = y;
    space = problem.space();
    moved = new double[x.length];
    part = new double[x.length];
  }

  @Override
  public void apply(double[] v, double[] out) {
    // The length at which v is as large as x where v is largest, whatever the other units are.
    double overlap = 0;
    for (int i = 0; i < x.length; i++) {
      overlap += Math.abs(x[i] * v[i]);
    }
    double length = space.sum(overlap) / space.dot(v, v);
    double step = STEP * (length > 0 ? length : 1);
    space.fill(0, out);
    addGradient(step, v, out);
    addGradient(-step, v, out);
  }

  private void addGradient(double step, double[] v, double[] out) {
    space.combine(1, x, step, v, moved);
    try (Evaluation at = problem.evaluate(moved)) {
      at.gradient(part);
      space.axpy(weight / (2 * step), part, out);
      at.adjointProduct(y, part);
      space.axpy(-1 / (2 * step), part, out);
    }
  }
}
