package fletcher.core.internal.step;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.augmented.state.Elimination;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.policy.InnerAccuracy;
import fletcher.core.internal.standard.Halt;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.internal.standard.StatePlaces;
import fletcher.core.problem.Metric;
import fletcher.core.run.Status;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;

/**
 * Conjugate gradients on the reduced Hessian, at two state solves per product, preconditioned by
 * what earlier products have shown. As in Steihaug's method the iteration ends at the radius. That
 * is measured in all the variables, since a small change of the control can move the state far.
 */
public final class ReducedCg implements TangentSolver {
  /** A part of the gradient below this share of the step's target is left out. */
  private static final double NEGLIGIBLE = 1e-3;

  private final Space space;
  private final StatePlaces state;
  private final InnerAccuracy accuracy;
  private final TangentSolver fallback;
  private final CurvatureMemory memory;
  private final int productLimit;
  private final double[] residual;
  private final double[] direction;
  private final double[] product;
  private final double[] scratch;
  private final double[] q;

  /** Takes the solver for points at which the state cannot be eliminated. */
  public ReducedCg(StandardForm form, InnerAccuracy accuracy, TangentSolver fallback) {
    this.accuracy = accuracy;
    this.fallback = fallback;
    space = form.space();
    state = form.state();
    memory = new CurvatureMemory(form);
    int n = form.variables();
    productLimit = Subproblems.productLimit(space, n - form.constraints());
    residual = new double[n];
    direction = new double[n];
    product = new double[n];
    scratch = new double[n];
    q = new double[form.constraints()];
  }

  @Override
  public double solve(
      PenaltyPoint point, Operator hessian, double[] g, double radius, double forcing, Step step) {
    if (!(point.inverse() instanceof Elimination elimination)) {
      return fallback.solve(point, hessian, g, radius, forcing, step);
    }
    space.copy(g, residual);
    // The state's part of g comes from the normal step alone, and is not worth a solve once small.
    if (norm(point, residual, true) > NEGLIGIBLE * forcing * point.dual()) {
      elimination.reduce(residual, accuracy.ofProduct(forcing), q, scratch);
    } else {
      space.fill(0, q);
      elimination.reduceByBorder(residual, accuracy.ofProduct(forcing), q);
    }
    space.axpy(1, q, step.multipliers);
    return iterate(point, elimination, hessian, radius, forcing, productLimit, step);
  }

  @Override
  public boolean probe(
      PenaltyPoint point, Operator hessian, double[] g, double radius, int products, Step step) {
    if (!(point.inverse() instanceof Elimination elimination)) {
      return fallback.probe(point, hessian, g, radius, products, step);
    }
    space.copy(g, residual);
    elimination.reduceByBorder(residual, accuracy.ofScreening(), q);
    iterate(point, elimination, hessian, radius, Subproblems.PROBE_FORCING, products, step);
    return step.onBoundary;
  }

  private double iterate(
      PenaltyPoint point,
      Elimination elimination,
      Operator hessian,
      double radius,
      double forcing,
      int limit,
      Step step) {
    Metric metric = point.duals().metric();
    memory.begin(metric, point.duals().curvature(), direction, product);
    double[] s = step.vector;
    space.fill(0, s);
    step.onBoundary = false;
    double remaining = norm(point, residual, false);
    double target = forcing * remaining;
    // W is known by its diagonal, which overrates a smooth control by the factor seen on W⁻¹r.
    double smoothness =
        !space.any(metric.diagonalVariables() < s.length) || remaining == 0
            ? 1
            : remaining * remaining / dot(metric, 1, product, product);
    double squared = 0;
    double decrease = 0;
    for (int k = 0; k < limit && remaining > target; k++) {
      Accuracy inner = accuracy.ofProduct(target / remaining);
      memory.direction(metric, residual, scratch, direction);
      double slope = space.dot(residual, direction);
      elimination.followControl(direction, inner);
      hessian.apply(direction, product);
      double curvature = space.dot(direction, product);
      if (!Double.isFinite(curvature)) {
        throw new Halt(
            Status.EVALUATION_ERROR, "a state solve or a product with the Hessian is not finite");
      }
      if (!(slope < 0)) {
        break;
      }
      double sd = dot(metric, smoothness, s, direction);
      double dd = dot(metric, smoothness, direction, direction);
      double room = Math.max(0, radius * radius - squared);
      double root = Math.sqrt(sd * sd + dd * room);
      double reach = sd > 0 ? room / (sd + root) : (root - sd) / dd;
      step.onBoundary = -slope >= reach * curvature;
      double alpha = step.onBoundary ? reach : -slope / curvature;
      space.axpy(alpha, direction, s);
      squared += alpha * (2 * sd + alpha * dd);
      decrease -= alpha * (slope + 0.5 * alpha * curvature);
      if (step.onBoundary) {
        break;
      }
      elimination.reduce(product, inner, q, scratch);
      space.axpy(alpha, q, step.multipliers);
      space.axpy(alpha, product, residual);
      memory.add(direction, product);
      remaining = norm(point, residual, false);
    }
    step.length = Math.sqrt(squared);
    return decrease;
  }

  /** Returns the W⁻¹-norm of one part of a derivative, and leaves W⁻¹ of it in {@code product}. */
  private double norm(PenaltyPoint point, double[] derivative, boolean ofState) {
    for (int i = 0; i < scratch.length; i++) {
      scratch[i] = state.contains(i) == ofState ? derivative[i] : 0;
    }
    point.duals().metric().applyInverse(scratch, product);
    return Math.sqrt(Math.abs(space.dot(scratch, product)));
  }

  private double dot(Metric metric, double smoothness, double[] a, double[] b) {
    double[] weights = metric.diagonal();
    int exact = metric.diagonalVariables();
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum +=
          a[i] == 0
              ? 0
              : (i < exact || state.contains(i) ? 1 : smoothness) * weights[i] * a[i] * b[i];
    }
    return space.sum(sum);
  }
}
