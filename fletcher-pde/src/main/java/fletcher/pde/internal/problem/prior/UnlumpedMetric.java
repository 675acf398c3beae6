package fletcher.pde.internal.problem.prior;

import fletcher.core.problem.Metric;
import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.LaidOut;
import fletcher.pde.internal.problem.discrete.Slot;
import java.util.Arrays;

/**
 * A metric whose lumped mass D on a P1 control is corrected towards the consistent mass M, which
 * the objective holds. On a simplex of dimension d the eigenvalues of D⁻¹M span a factor of d + 2,
 * and conjugate gradients on the reduced Hessian pay for all of it. With G = D + shift,
 *
 * <pre>
 *   W⁻¹ = G⁻¹ + (d + 2) G⁻¹(D − M) G⁻¹
 * </pre>
 *
 * <p>is exact at both ends of that range, and positive definite since D − M is not negative.
 */
public final class UnlumpedMetric implements Metric {
  /** One control's plain D and M, and the root of its weights over that D in each step. */
  private record Mass(
      int[] offsets,
      double[] lumped,
      Block consistent,
      double[][] roots,
      int spread,
      double[] scaled,
      double[] excess) {}

  private final Metric lumped;
  private final Mass mass;

  private UnlumpedMetric(Metric lumped, Mass mass) {
    this.lumped = lumped;
    this.mass = mass;
  }

  /** Corrects a metric that is diagonal on a control, if that is a P1 field. Collective. */
  public static Metric of(Metric metric, LaidOut problem, Slot control) {
    if (control.isScalar() || control.unknown.basis() != LinearBasis.P1) {
      return metric;
    }
    Discretization model = problem.discretization();
    var lumped = new double[control.size];
    control.extract(
        model.assembler.lumpedMass(control.unknown.support(), LinearBasis.P1), lumped, 0);
    int[] offsets = problem.offsetsOf(control);
    double[] weights = metric.diagonal();
    var roots = new double[offsets.length][control.size];
    for (int k = 0; k < offsets.length; k++) {
      int offset = offsets[k];
      Arrays.setAll(roots[k], i -> Math.sqrt(weights[offset + i] / lumped[i]));
    }
    int dimension =
        model.sampler.mesh().dimension() - (control.unknown.support().isBoundary() ? 1 : 0);
    Block consistent = PriorTerm.assemble(model, control, 0, 1);
    var scaled = new double[control.size];
    return new UnlumpedMetric(
        metric,
        new Mass(offsets, lumped, consistent, roots, dimension + 2, scaled, scaled.clone()));
  }

  @Override
  public void applyInverse(double[] g, double[] out) {
    lumped.applyInverse(g, out);
    double[] diagonal = lumped.diagonal();
    double[] scaled = mass.scaled;
    double[] excess = mass.excess;
    for (int k = 0; k < mass.offsets.length; k++) {
      int offset = mass.offsets[k];
      double[] root = mass.roots[k];
      for (int i = 0; i < root.length; i++) {
        scaled[i] = root[i] * out[offset + i];
        excess[i] = mass.lumped[i] * scaled[i];
      }
      mass.consistent.multiply(-1, scaled, 0, excess, 0, true);
      for (int i = 0; i < root.length; i++) {
        out[offset + i] += mass.spread * root[i] * excess[i] / diagonal[offset + i];
      }
    }
  }

  @Override
  public double[] diagonal() {
    return lumped.diagonal();
  }

  @Override
  public int diagonalVariables() {
    return Math.min(lumped.diagonalVariables(), mass.offsets[0]);
  }

  @Override
  public Metric plusDiagonal(double[] shift) {
    return new UnlumpedMetric(lumped.plusDiagonal(shift), mass);
  }
}
