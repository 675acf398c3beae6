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
 * Dense rows below the state equation become {@link ReducedRows} on the control.
 */
public final class Elimination implements AugmentedSolver.Inverse {
  /** A residual says less than an error, since the reduced gradient is a difference. */
  private static final double RESIDUAL_PER_ERROR = 0.1;

  /** The rows serve every solve at a point, so they are reduced more accurately than any needs. */
  private static final double ROW_ACCURACY = 1e-7;

  /** What the points of a solve share. */
  public static final class Workspace {
    private final StandardForm form;
    private final Space space;
    private final StatePlaces places;
    private final double[] rows;
    private final StateInverse inverse;
    private final double[] force;
    private final double[] state;

    public Workspace(StandardForm form) {
      this.form = form;
      space = form.space();
      rows = new double[form.constraints()];
      places = form.state();
      inverse = new StateInverse(form);
      force = new double[places.size()];
      state = new double[places.size()];
    }
  }

  private final Workspace work;
  private final Space space;
  private final Evaluation at;
  private final StateSolver solver;
  private final Metric metric;
  private @Nullable ReducedRows border;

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
      reach(b, accuracy, out);
      space.fill(0, out.q);
    } else {
      throw new IllegalArgumentException("exactly one part of the right-hand side must be given");
    }
    if (!Double.isFinite(space.maxAbs(out.p))) {
      return Outcome.BROKEN;
    }
    return solver.isExact() ? Outcome.CERTIFIED : Outcome.ESTIMATED;
  }

  private void reach(double[] b, Accuracy accuracy, Solution out) {
    space.fill(0, out.p);
    space.fill(0, out.wp);
    if (work.places.borderRows() == 0) {
      System.arraycopy(b, 0, work.force, 0, work.force.length);
    } else {
      border(accuracy).reach(b, out.p, out.wp);
      at.jacobianProduct(out.p, work.rows);
      Arrays.setAll(work.force, k -> b[k] - work.rows[k]);
    }
    invert(false, work.force, accuracy, work.state);
    work.places.scatter(1, work.state, out.p);
    work.places.gather(metric.diagonal(), work.force);
    space.multiply(work.force, work.state, work.state);
    work.places.scatter(1, work.state, out.wp);
  }

  /** Turns a derivative into the reduced one, in place, and writes the multipliers that do so. */
  public void reduce(double[] derivative, Accuracy accuracy, double[] q, double[] scratch) {
    eliminate(derivative, accuracy, q, scratch);
    reduceByBorder(derivative, accuracy, q);
  }

  /** Does the part of that which needs no state solve, adding to the given multipliers. */
  public void reduceByBorder(double[] derivative, Accuracy accuracy, double[] q) {
    if (work.places.borderRows() > 0) {
      border(accuracy).reduce(derivative, q);
    }
  }

  /** Reduces a derivative by the state equations alone. */
  void eliminate(double[] derivative, Accuracy accuracy, double[] q, double[] scratch) {
    work.places.gather(derivative, work.force);
    space.fill(0, q);
    if (space.maxAbs(work.force) != 0) {
      invert(true, work.force, accuracy, work.state);
      System.arraycopy(work.state, 0, q, 0, work.state.length);
      at.adjointProduct(q, scratch);
      space.axpy(-1, scratch, derivative);
    }
  }

  /** Makes a direction whose state is zero keep to the constraints, by setting that state. */
  public void followControl(double[] direction, Accuracy accuracy) {
    if (work.places.borderRows() > 0) {
      border(accuracy).project(direction);
    }
    at.jacobianProduct(direction, work.rows);
    System.arraycopy(work.rows, 0, work.force, 0, work.force.length);
    invert(false, work.force, accuracy, work.state);
    work.places.scatter(-1, work.state, direction);
  }

  private ReducedRows border(Accuracy accuracy) {
    if (border == null) {
      border =
          new ReducedRows(work.form, at, metric, this, new Accuracy(accuracy.rule(), ROW_ACCURACY));
    }
    return border;
  }

  private void invert(boolean transposed, double[] b, Accuracy accuracy, double[] out) {
    work.inverse.solve(at, solver, transposed, b, RESIDUAL_PER_ERROR * accuracy.relative(), out);
  }
}
