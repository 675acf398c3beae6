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
import java.util.Objects;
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
 * <p>The first p is W⁻¹(a − A q), which gives that gradient's norm; {@link #returnState} makes a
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
  private boolean isChecked = true;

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

  /** Sets the state of {@code out} to the change by which a step keeps to the state equations. */
  public void returnState(double[] step, Accuracy accuracy, double[] out) {
    at.jacobianProduct(step, work.rows);
    System.arraycopy(work.rows, 0, work.force, 0, work.force.length);
    invert(false, work.force, accuracy, work.state);
    work.places.scatter(-1, work.state, out);
  }

  /** Returns a dense row with the state eliminated, once a solve has been made here. */
  public double[] row(int index) {
    return Objects.requireNonNull(border).row(index);
  }

  /**
   * Returns this inverse with one unchecked application of the problem's solver for each solve, if
   * that is a cheap and inexact one; otherwise this inverse itself.
   */
  public Elimination unchecked() {
    if (solver.isExact() || !solver.isCheap()) {
      return this;
    }
    Elimination rough = new Elimination(work, at, solver, metric);
    rough.border = border;
    rough.isChecked = false;
    return rough;
  }

  private ReducedRows border(Accuracy accuracy) {
    if (border == null) {
      border =
          new ReducedRows(work.form, at, metric, this, new Accuracy(accuracy.rule(), ROW_ACCURACY));
    }
    return border;
  }

  private void invert(boolean transposed, double[] b, Accuracy accuracy, double[] out) {
    if (isChecked) {
      work.inverse.solve(at, solver, transposed, b, RESIDUAL_PER_ERROR * accuracy.relative(), out);
    } else if (transposed) {
      solver.solveTranspose(b, out);
    } else {
      solver.solve(b, out);
    }
  }
}
