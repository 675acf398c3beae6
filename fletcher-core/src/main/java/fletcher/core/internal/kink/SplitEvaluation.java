package fletcher.core.internal.kink;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.core.problem.Problem;
import fletcher.core.problem.SparseMatrix;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Operator;
import java.util.Optional;

/** A problem at x = c + p − m, with w (p + m) in the place of each w |x − c|. */
final class SplitEvaluation implements Evaluation {
  private final Parts parts;
  private final Problem problem;
  private final double[] point;
  private final double[] x;
  private final Evaluation whole;
  private final double[] in;
  private final double[] image;

  /** Takes two arrays of scratch as long as x. */
  SplitEvaluation(Parts parts, Problem problem, double[] point, double[] in, double[] image) {
    this.parts = parts;
    this.problem = problem;
    this.point = point;
    this.in = in;
    this.image = image;
    x = parts.join(point);
    whole = problem.evaluate(x);
  }

  @Override
  public double objective() {
    return whole.objective() + problem.space().sum(parts.excess(point));
  }

  @Override
  public void gradient(double[] out) {
    whole.gradient(image);
    System.arraycopy(image, 0, out, 0, x.length);
    for (int k = 0; k < parts.places.length; k++) {
      int i = parts.places[k];
      double sign = Math.signum(x[i] - parts.corner(i));
      out[i] = image[i] + parts.weight(i) * (1 - sign);
      out[x.length + k] = -image[i] + parts.weight(i) * (1 + sign);
    }
  }

  @Override
  public void constraints(double[] out) {
    whole.constraints(out);
  }

  @Override
  public void jacobianProduct(double[] v, double[] out) {
    parts.apply(v, in);
    whole.jacobianProduct(in, out);
  }

  @Override
  public void adjointProduct(double[] y, double[] out) {
    whole.adjointProduct(y, image);
    parts.applyTranspose(image, out);
  }

  @Override
  public Optional<Operator> hessian(double weight, double[] y) {
    return whole
        .hessian(weight, y)
        .map(
            hessian ->
                (v, out) -> {
                  parts.apply(v, in);
                  hessian.apply(in, image);
                  parts.applyTranspose(image, out);
                });
  }

  @Override
  public Optional<Operator> constraintCurvature(double[] p) {
    double[] direction = new double[x.length];
    parts.apply(p, direction);
    return whole
        .constraintCurvature(direction)
        .map(
            curvature ->
                (d, out) -> {
                  parts.apply(d, in);
                  curvature.apply(in, out);
                });
  }

  @Override
  public Optional<Preconditioner> preconditioner(Metric metric) {
    return whole.preconditioner(SplitMetric.joined(parts, metric));
  }

  @Override
  public Optional<StateSolver> stateSolver() {
    return whole.stateSolver();
  }

  @Override
  public Optional<StateSolver> exactStateSolver() {
    return whole.exactStateSolver();
  }

  @Override
  public Optional<SparseMatrix> jacobianEntries() {
    return whole.jacobianEntries().map(parts::jacobian);
  }

  @Override
  public Optional<SparseMatrix> hessianEntries(double weight, double[] y) {
    return whole.hessianEntries(weight, y).map(parts::hessian);
  }

  @Override
  public void close() {
    whole.close();
  }
}
