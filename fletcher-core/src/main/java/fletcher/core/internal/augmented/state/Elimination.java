package fletcher.core.internal.augmented.state;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.augmented.AugmentedSolver;
import fletcher.core.internal.augmented.AugmentedSolver.Outcome;
import fletcher.core.internal.augmented.Solution;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.internal.standard.StatePlaces;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * K⁻¹ in the limit where the metric's weight on the control is infinite. The penalty is still
 * Fletcher's, but each system collapses to one state solve:
 *
 * <pre>
 *   K⁻¹(a, 0):  q = J_u⁻ᵀa_u, and a − A q is the reduced gradient,
 *   K⁻¹(0, b):  p = (J_u⁻¹b, 0).
 * </pre>
 *
 * <p>The first p is W⁻¹(a − A q), which gives that gradient's norm; {@link #followControl} makes a
 * direction of it. The second q would cost another solve and only enters ∇φ, so it is left at zero.
 */
public final class Elimination implements AugmentedSolver.Inverse {
  /** A residual says less than an error, since the reduced gradient is a difference. */
  private static final double RESIDUAL_PER_ERROR = 0.1;

  /** What the points of a solve share. */
  public static final class Workspace {
    private final Space space;
    private final StatePlaces places;
    private final StateInverse inverse;
    private final double[] force;
    private final double[] state;

    public Workspace(StandardForm form) {
      space = form.space();
      places = form.state();
      inverse = new StateInverse(form);
      force = new double[form.constraints()];
      state = new double[form.constraints()];
    }
  }

  private final Workspace work;
  private final Space space;
  private final Evaluation at;
  private final StateSolver solver;
  private final Metric metric;

  public Elimination(Workspace work, Evaluation at, StateSolver solver, Metric metric) {
    this.work = work;
    this.space = work.space;
    this.at = at;
    this.solver = solver;
    this.metric = metric;
  }

  @Override
  public Outcome solve(
      double @Nullable [] a, double @Nullable [] b, Accuracy accuracy, Solution out) {
    if (a != null && b == null) {
      space.copy(a, out.wp);
      reduce(out.wp, accuracy, out.q, out.p);
      metric.applyInverse(out.wp, out.p);
    } else if (a == null && b != null) {
      invert(false, b, accuracy, work.state);
      space.fill(0, out.p);
      work.places.scatter(1, work.state, out.p);
      double[] weights = metric.diagonal();
      Arrays.setAll(out.wp, i -> out.p[i] == 0 ? 0 : weights[i] * out.p[i]);
      space.fill(0, out.q);
    } else {
      throw new IllegalArgumentException("exactly one part of the right-hand side must be given");
    }
    if (!Double.isFinite(space.maxAbs(out.p))) {
      return Outcome.BROKEN;
    }
    return solver.isExact() ? Outcome.CERTIFIED : Outcome.ESTIMATED;
  }

  /** Turns a derivative into the reduced one, in place, and writes the multipliers that do so. */
  public void reduce(double[] derivative, Accuracy accuracy, double[] q, double[] scratch) {
    work.places.gather(derivative, work.force);
    invert(true, work.force, accuracy, q);
    at.adjointProduct(q, scratch);
    space.axpy(-1, scratch, derivative);
  }

  /** Sets the state of a direction whose state is zero so that it keeps to the constraints. */
  public void followControl(double[] direction, Accuracy accuracy) {
    at.jacobianProduct(direction, work.force);
    invert(false, work.force, accuracy, work.state);
    work.places.scatter(-1, work.state, direction);
  }

  private void invert(boolean transposed, double[] b, Accuracy accuracy, double[] out) {
    work.inverse.solve(at, solver, transposed, b, RESIDUAL_PER_ERROR * accuracy.relative(), out);
  }
}
