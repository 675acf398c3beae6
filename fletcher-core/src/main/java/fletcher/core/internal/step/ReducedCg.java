package fletcher.core.internal.step;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.augmented.state.Elimination;
import fletcher.core.internal.barrier.Barrier;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.policy.InnerAccuracy;
import fletcher.core.internal.standard.Controls;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.internal.standard.StatePlaces;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;

/**
 * Conjugate gradients on the reduced Hessian, at two state solves per product, preconditioned by
 * what earlier products have shown. As in Steihaug's method the iteration ends at the radius. That
 * is measured in all the variables, since a small change of the control can move the state far.
 *
 * <p>With bounds the model holds the barrier itself. Each direction is kept inside the bounds and
 * searched along, so the iteration finds the active bounds without another point.
 *
 * <p>Where the problem's solver is cheap and inexact, a solve is one application of it. What that
 * leaves over is made up for now and then by checked solves, which also show whether it pays.
 */
public final class ReducedCg implements TangentSolver {
  /** A part of the gradient below this share of the step's target is left out. */
  private static final double NEGLIGIBLE = 1e-3;

  /**
   * Unchecked solves are made up for when the residual has fallen by this factor, and at the end.
   */
  private static final double TRUSTED = 0.02;

  /** What they leave is small, so a residual of a tenth will do for that. */
  private static final Accuracy REFINEMENT = new Accuracy(Accuracy.Rule.RESIDUAL, 1);

  /**
   * They are given up if the true residual has not fallen by this factor, and is off by as much.
   */
  private static final double MARGIN = 2;

  /**
   * Where the model is flat, their error can pass for negative curvature. If this share of a step's
   * gain was error, the step is made again without them.
   */
  private static final double MOSTLY = 0.9;

  /** While the active bounds change, the iteration ends once it gains this little for its cost. */
  private static final double IDLE = 20;

  /** The share of the last gain in a running mean. */
  private static final double RECENT = 0.3;

  private final Space space;
  private final StatePlaces state;
  private final InnerAccuracy accuracy;
  private final TangentSolver fallback;
  private final ReducedQuadratic model;
  private final ControlDescent descent;
  private final int productLimit;
  private boolean trustsSolver = true;

  /** Takes the solver for points at which the state cannot be eliminated. */
  public ReducedCg(
      StandardForm form, Barrier barrier, InnerAccuracy accuracy, TangentSolver fallback) {
    this.accuracy = accuracy;
    this.fallback = fallback;
    space = form.space();
    state = form.state();
    Controls controls = new Controls(form);
    model = new ReducedQuadratic(form, controls);
    descent = new ControlDescent(form, barrier, controls, model);
    productLimit = Subproblems.productLimit(space, form.variables() - form.constraints());
  }

  @Override
  public double solve(
      PenaltyPoint point, Operator hessian, double[] g, double radius, double forcing, Step step) {
    if (!(point.inverse() instanceof Elimination checked)) {
      return fallback.solve(point, hessian, g, radius, forcing, step);
    }
    return solve(
        point, checked, trustsSolver ? checked.unchecked() : checked, g, radius, forcing, step);
  }

  private double solve(
      PenaltyPoint point,
      Elimination checked,
      Elimination solves,
      double[] g,
      double radius,
      double forcing,
      Step step) {
    // The state's part of g comes from the normal step alone, and is not worth a solve once small.
    boolean withState = stateNorm(point, g) > NEGLIGIBLE * forcing * point.dual();
    model.begin(solves, g, withState, accuracy.ofProduct(forcing), step);
    descent.begin(point, checked, true, step);
    double known = 1;
    double gained = 0;
    double recent = 0;
    boolean ends = descent.left() == 0;
    for (int k = 1; !ends; k++) {
      double gain = advance(point, solves, radius, forcing, step);
      gained += gain;
      recent = k == 1 ? gain : recent + RECENT * (gain - recent);
      boolean idle = descent.isUnsettled() && k * recent < IDLE * forcing * forcing * gained;
      boolean halted = !(gain > 0) || idle || step.onBoundary || k == productLimit;
      ends = halted || descent.left() <= forcing;
      if (!solves.equals(checked) && (ends || descent.left() < TRUSTED * known)) {
        double believed = descent.left();
        double loss = model.refine(checked, point.hessian(), REFINEMENT, step);
        descent.measure(step);
        trustsSolver = !(descent.left() > Math.max(MARGIN * believed, known / MARGIN));
        if (!trustsSolver || loss > MOSTLY * gained) {
          descent.forget();
          space.copy(point.y, step.multipliers);
          return solve(point, checked, checked, g, radius, forcing, step);
        }
        known = descent.left();
        ends = halted || known <= (ends ? MARGIN : 1) * forcing;
      }
    }
    return descent.finish(step);
  }

  @Override
  public boolean probe(
      PenaltyPoint point, Operator hessian, double[] g, double radius, int products, Step step) {
    if (!(point.inverse() instanceof Elimination solves)) {
      return fallback.probe(point, hessian, g, radius, products, step);
    }
    model.begin(solves, g, false, accuracy.ofScreening(), step);
    descent.begin(point, solves, false, step);
    double forcing = Subproblems.PROBE_FORCING;
    boolean ends = false;
    for (int k = 0; k < products && descent.left() > forcing && !ends; k++) {
      ends = !(advance(point, solves, radius, forcing, step) > 0) || step.onBoundary;
    }
    descent.finish(step);
    return step.onBoundary;
  }

  /** Goes along one more direction, and returns about how much that gained. */
  private double advance(
      PenaltyPoint point, Elimination solves, double radius, double forcing, Step step) {
    if (!descent.turn()) {
      return 0;
    }
    Accuracy inner = accuracy.ofProduct(forcing / descent.left());
    model.turn(solves, point.hessian(), descent.direction, inner);
    double reach = model.reach(radius, step);
    double alpha = descent.search(reach);
    step.onBoundary = alpha >= reach;
    model.advance(alpha, step);
    double gain = descent.advance(alpha, step.onBoundary);
    // At the radius the gradient serves only to check the solves.
    if (!step.onBoundary || !solves.equals(point.inverse())) {
      model.follow(solves, alpha, inner, step);
      descent.learn(step);
    }
    return gain;
  }

  private double stateNorm(PenaltyPoint point, double[] g) {
    double[] weights = point.duals().metric().diagonal();
    double sum = 0;
    for (int k = 0; k < state.size(); k++) {
      int i = state.place(k);
      sum += g[i] * g[i] / weights[i];
    }
    return Math.sqrt(space.sum(sum));
  }
}
