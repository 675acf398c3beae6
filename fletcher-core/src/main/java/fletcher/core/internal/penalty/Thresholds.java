package fletcher.core.internal.penalty;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.augmented.Solution;
import fletcher.core.internal.standard.StandardForm;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.jspecify.annotations.Nullable;

/** Estimates of σ* and ρ*, from below, by the Lanczos process. They are meant for a solution. */
public final class Thresholds {
  private static final int MOST_STEPS = 60;

  private final StandardForm form;
  private final Space space;
  private final PenaltyPoint point;
  private final Accuracy accuracy;
  private final Operator hessian;
  private final Solution solution;
  private final double[] product;

  public Thresholds(StandardForm form, PenaltyPoint point, Accuracy accuracy) {
    this.form = form;
    this.space = form.space();
    this.point = point;
    this.accuracy = accuracy;
    hessian = point.site().hessianOrDifferences(1, point.y);
    solution = new Solution(form.variables(), form.constraints());
    product = new double[form.variables()];
  }

  /** Returns ½λ⁺(P H P) of (3.3), with P̄_B on both sides for explicit constraints, (5.1). */
  public double penalty(@Nullable LinearConstraints linear) {
    double[] u = new double[form.constraints()];

    Operator operator =
        (d, out) -> {
          point.site().jacobianProduct(d, u);
          point.solve(null, u, accuracy, solution);
          hessian.apply(solution.p, product);
          point.solve(product, null, accuracy, solution);
          space.combine(1, product, -1, solution.wp, out);
          if (linear != null) {
            linear.reduce(point.site(), out);
          }
        };
    double[] start = random(form.variables());
    if (linear != null) {
      linear.reduce(point.site(), start);
    }
    return 0.5 * largestEigenvalue(operator, point.duals().metric()::applyInverse, start);
  }

  /** Returns λ⁺(A†H A†ᵀ) of Theorem 6. */
  public double quadraticPenalty() {
    Operator operator =
        (u, out) -> {
          point.solve(null, u, accuracy, solution);
          hessian.apply(solution.p, product);
          point.solve(product, null, accuracy, solution);
          space.copy(solution.q, out);
        };
    return largestEigenvalue(operator, space::copy, random(form.constraints()));
  }

  private double[] random(int length) {
    return new SplittableRandom(space.communicator().rank()).doubles(length, -1, 1).toArray();
  }

  /**
   * Returns the largest eigenvalue of {@code riesz} times {@code operator}, or 0 if it is below.
   */
  private double largestEigenvalue(Operator operator, Operator riesz, double[] r) {
    double[] alpha = new double[MOST_STEPS];
    double[] beta = new double[MOST_STEPS];
    double[] previous = new double[r.length];
    double[] v = new double[r.length];
    double[] image = new double[r.length];
    double scale = 0;
    int k = 0;
    for (; k < MOST_STEPS; k++) {
      riesz.apply(r, v);
      beta[k] = Math.sqrt(Math.abs(space.dot(r, v)));
      if (!(beta[k] > 1e-7 * scale)) {
        break;
      }
      space.scale(1 / beta[k], r, r);
      space.scale(1 / beta[k], v, v);
      operator.apply(v, image);
      alpha[k] = space.dot(v, image);
      scale = Math.max(scale, Math.abs(alpha[k]) + (k > 0 ? beta[k] : 0));
      space.axpy(-beta[k], previous, image);
      space.copy(r, previous);
      space.combine(1, image, -alpha[k], r, r);
    }
    if (k == 0) {
      return 0;
    }
    EigenDecomposition ritz =
        new EigenDecomposition(Arrays.copyOf(alpha, k), Arrays.copyOfRange(beta, 1, k));
    return Math.max(0, ritz.getRealEigenvalue(0));
  }
}
