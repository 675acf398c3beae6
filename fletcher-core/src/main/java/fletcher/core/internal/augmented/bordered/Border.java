package fletcher.core.internal.augmented.bordered;

import fletcher.core.internal.standard.StandardForm;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Extends a preconditioner P of the state equations to a few dense rows below them.
 *
 * <p>With S = J W⁻¹Jᵀ for the state equations and a dense row aᵀ, take any q near S⁻¹J W⁻¹a. The
 * row ã = a − Jᵀq is then nearly orthogonal to the others in W⁻¹, so the whole Schur complement is
 * nearly L diag(P, C) Lᵀ, where C holds the products of the rows ã and L adds the q back. That is
 * positive definite for every q, and each point improves the q of the last one.
 */
public final class Border {
  /** A row's q is good enough once a step of improvement takes less than this share off ‖ã‖². */
  private static final double LEAST_GAIN = 0.3;

  private static final int MOST_STEPS = 20;

  /** Keeps C regular where rows repeat each other. */
  private static final double RIDGE = 1e-12;

  private final Space space;
  private final int variables;
  private final int leading;

  /** The rank's first place among all the dense rows, and how many of them it holds. */
  private final int first;

  private final int held;
  private final double[][] multipliers;
  private final double[] in;
  private final double[] out;

  /** Collective. */
  public Border(StandardForm form) {
    space = form.space();
    variables = form.variables();
    leading = form.state().size();
    held = form.constraints() - leading;
    int before = 0;
    int rank = space.communicator().rank();
    for (int other = 0; other < space.communicator().size(); other++) {
      int count = (int) space.sum(other == rank ? held : 0);
      before += other < rank ? count : 0;
    }
    first = before;
    multipliers = new double[(int) space.sum(held)][leading];
    in = new double[leading];
    out = new double[leading];
  }

  /** Returns the preconditioner of all the rows at a point. Collective. */
  public Preconditioner around(Preconditioner inner, Evaluation at, Metric metric) {
    int count = multipliers.length;
    double[][] rows = new double[count][variables];
    double[][] products = new double[count][count];
    double[] riesz = new double[variables];
    for (int k = 0; k < count; k++) {
      orthogonalize(k, inner, at, metric, rows[k], riesz);
      for (int j = 0; j <= k; j++) {
        products[k][j] = space.dot(rows[j], riesz);
        products[j][k] = products[k][j];
      }
    }
    double[] scales = new double[count];
    Arrays.setAll(scales, k -> products[k][k] > 0 ? 1 / Math.sqrt(products[k][k]) : 1);
    DMatrixRMaj inverse = new DMatrixRMaj(count, count);
    for (int k = 0; k < count; k++) {
      for (int j = 0; j < count; j++) {
        inverse.set(k, j, j == k ? 1 + RIDGE : products[k][j] * scales[k] * scales[j]);
      }
    }
    CommonOps_DDRM.invert(inverse);
    return new Bordered(
        inner,
        Arrays.stream(multipliers).map(double[]::clone).toArray(double[][]::new),
        scales,
        inverse);
  }

  /** Improves a row's q by preconditioned conjugate gradients, and writes ã and W⁻¹ã. */
  private void orthogonalize(
      int k, Preconditioner inner, Evaluation at, Metric metric, double[] row, double[] riesz) {
    double[] y = new double[leading + held];
    double[] q = multipliers[k];
    Arrays.setAll(y, j -> j < leading ? -q[j] : first + j - leading == k ? 1 : 0);
    at.adjointProduct(y, row);
    metric.applyInverse(row, riesz);
    double[] direction = new double[leading + held];
    double[] image = new double[variables];
    double[] imageRiesz = new double[variables];
    double previous = Double.POSITIVE_INFINITY;
    for (int step = 0; step < MOST_STEPS; step++) {
      at.jacobianProduct(riesz, y);
      System.arraycopy(y, 0, in, 0, leading);
      inner.apply(in, out);
      double rho = space.dot(in, out);
      double squared = space.dot(row, riesz);
      // As P is near S, ρ is about what is left to take off.
      if (!(rho > LEAST_GAIN * squared)) {
        return;
      }
      for (int j = 0; j < leading; j++) {
        direction[j] = out[j] + rho / previous * direction[j];
      }
      previous = rho;
      at.adjointProduct(direction, image);
      metric.applyInverse(image, imageRiesz);
      double length = space.dot(image, riesz) / space.dot(image, imageRiesz);
      if (!Double.isFinite(length)) {
        return;
      }
      Arrays.setAll(q, j -> q[j] + length * direction[j]);
      space.axpy(-length, image, row);
      space.axpy(-length, imageRiesz, riesz);
    }
  }

  /** L⁻ᵀ diag(P⁻¹, C⁻¹) L⁻¹. */
  private final class Bordered implements Preconditioner {
    private final Preconditioner inner;
    private final double[][] q;
    private final double[] scales;
    private final DMatrixRMaj inverse;
    private final double[] residuals;

    Bordered(Preconditioner inner, double[][] q, double[] scales, DMatrixRMaj inverse) {
      this.inner = inner;
      this.q = q;
      this.scales = scales;
      this.inverse = inverse;
      residuals = new double[q.length];
    }

    @Override
    public void apply(double[] r, double[] result) {
      System.arraycopy(r, 0, in, 0, leading);
      inner.apply(in, out);
      for (int k = 0; k < q.length; k++) {
        double own = isHeld(k) ? r[leading + k - first] : 0;
        residuals[k] = scales[k] * space.sum(own - space.localDot(q[k], in));
      }
      for (int k = 0; k < q.length; k++) {
        double value = 0;
        for (int j = 0; j < q.length; j++) {
          value += scales[k] * inverse.get(k, j) * residuals[j];
        }
        space.axpy(-value, q[k], out);
        if (isHeld(k)) {
          result[leading + k - first] = value;
        }
      }
      System.arraycopy(out, 0, result, 0, leading);
    }

    private boolean isHeld(int k) {
      return k >= first && k < first + held;
    }

    @Override
    public String description() {
      return inner.description() + ", bordered";
    }
  }
}
