package fletcher.core.internal.penalty;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.augmented.AugmentedSolver.Inverse;
import fletcher.core.internal.augmented.AugmentedSolver.Outcome;
import fletcher.core.internal.augmented.Solution;
import fletcher.core.internal.barrier.Barrier;
import fletcher.core.internal.barrier.Duals;
import fletcher.core.internal.standard.Halt;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.internal.systems.Systems;
import fletcher.core.run.Status;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import org.jspecify.annotations.Nullable;

/**
 * φ at one point, held as the two solutions of the split (4.5):
 *
 * <pre>
 *   (p, y) = K⁻¹(g, 0),   (v, w) = K⁻¹(0, c),   y_σ = y + σw,   φ = f − cᵀy_σ + ½ρ‖c‖².
 * </pre>
 *
 * <p>So a change of σ costs no solve. With bounds, f and g include the barrier. The storage serves
 * one point after another.
 */
public final class PenaltyPoint {
  /** The first δ tried on a rank-deficient Jacobian, and the last, for rows of length 1. */
  private static final double FIRST_RESCUE = 1e-4;

  private static final double LAST_RESCUE = 1e8;

  /** The δ of a stabilized solve, which has such rows. */
  private static final double STABILIZING = 1e-6;

  /** (p, W p = g − A y); its q is the last correction of y. */
  public final Solution tangent;

  /** (v, W v, w). */
  public final Solution normal;

  /** The least-squares multipliers, y_σ at σ = 0. */
  public final double[] y;

  private final Space space;
  private final Systems systems;
  private final Barrier barrier;
  private final Parameters parameters;
  private final boolean split;
  private @Nullable Place place;
  private double objective;
  private double barrierValue;
  private @Nullable Operator hessian;
  private int hessianRequest;
  private double primal;
  private double dual;
  private double lagrangianShift;
  private double squaredViolation;

  private record Place(Site site, Duals duals, Inverse inverse, double delta) {}

  /** Without {@code split}, y_σ comes from (4.4) and never from a guess, as in the paper. */
  public PenaltyPoint(
      StandardForm form, Systems systems, Barrier barrier, Parameters parameters, boolean split) {
    this.space = form.space();
    this.systems = systems;
    this.barrier = barrier;
    this.parameters = parameters;
    this.split = split;
    tangent = new Solution(form.variables(), form.constraints());
    normal = new Solution(form.variables(), form.constraints());
    y = new double[form.constraints()];
  }

  /**
   * Evaluates φ at a site, solving for the correction to a guess of y.
   *
   * @throws Halt if a function is not finite there, or a system cannot be solved
   */
  public void measure(Site site, Duals duals, double[] guess, Accuracy accuracy) {
    objective = site.objective();
    if (!Double.isFinite(objective)) {
      throw new Halt(Status.EVALUATION_ERROR, "objective() is not finite");
    }
    site.gradient(tangent.wp);
    if (!Double.isFinite(space.maxAbs(tangent.wp))) {
      throw new Halt(Status.EVALUATION_ERROR, "gradient() is not finite");
    }
    barrierValue = barrier.value(site.x());
    barrier.addGradient(site.x(), barrier.mu(), tangent.wp);
    solveNormal(site, duals, accuracy);
    if (split) {
      space.copy(guess, y);
      site.adjointProduct(y, tangent.p);
      space.axpy(-1, tangent.p, tangent.wp);
      correctMultipliers(accuracy);
    } else {
      solveWhole(accuracy);
    }
  }

  /** Solves for (v, w), with the smallest δ at which that is possible. */
  private void solveNormal(Site site, Duals duals, Accuracy accuracy) {
    double delta = Math.max(parameters.delta, parameters.stabilized ? STABILIZING : 0);
    while (true) {
      place = new Place(site, duals, systems.at(site, duals.metric(), delta), delta);
      if (solve(null, site.c(), accuracy, normal) != Outcome.SINGULAR) {
        break;
      }
      if (delta > LAST_RESCUE * systems.rowUnit(site)) {
        throw new Halt(Status.LINEAR_SOLVE_FAILED, "the augmented system is singular for every δ");
      }
      delta = Math.max(FIRST_RESCUE * systems.rowUnit(site), 100 * delta);
    }
    primal = length(normal);
    squaredViolation = parameters.rho > 0 ? space.dot(site.c(), site.c()) : 0;
  }

  /**
   * A δ that was chosen defines φ, so it acts on all of y. One that only rescues the solve acts on
   * the correction, and leaves no bias in the limit.
   */
  private void correctMultipliers(Accuracy accuracy) {
    double[] bias = null;
    if (parameters.delta > 0) {
      bias = new double[y.length];
      space.scale(delta() * delta(), y, bias);
    }
    solve(tangent.wp, bias, accuracy, tangent);
    space.axpy(1, tangent.q, y);
    summarize();
  }

  private void solveWhole(Accuracy accuracy) {
    double sigma = parameters.sigma;
    space.scale(sigma, site().c(), y);
    solve(tangent.wp, y, accuracy, tangent);
    space.axpy(-sigma, normal.p, tangent.p);
    space.axpy(-sigma, normal.wp, tangent.wp);
    space.combine(1, tangent.q, -sigma, normal.q, y);
    summarize();
  }

  private void summarize() {
    hessian = null;
    dual = norm(tangent);
    lagrangianShift = space.dot(site().c(), y);
  }

  /** Follows a change of the barrier parameter, which was {@code oldMu}. */
  public void followBarrier(double oldMu, Accuracy accuracy) {
    barrierValue *= barrier.mu() / oldMu;
    barrier.addGradient(site().x(), barrier.mu() - oldMu, tangent.wp);
    correctMultipliers(accuracy);
  }

  /**
   * Sets {@code out} to K⁻¹(a, b) at this point.
   *
   * @throws Halt if the solve broke down
   */
  public Outcome solve(
      double @Nullable [] a, double @Nullable [] b, Accuracy accuracy, Solution out) {
    return checked(place().inverse.solve(a, b, accuracy, out));
  }

  /** Solves for K⁻¹(0, b), and returns false if b is so large that the solve overflows. */
  public boolean trySolve(double[] b, Accuracy accuracy, Solution out) {
    Outcome outcome = place().inverse.solve(null, b, accuracy, out);
    return outcome != Outcome.BROKEN && checked(outcome) == outcome;
  }

  /** Returns an outcome whose solution is usable, and throws {@link Halt} for any other. */
  public static Outcome checked(Outcome outcome) {
    return switch (outcome) {
      case BROKEN ->
          throw new Halt(
              Status.EVALUATION_ERROR,
              "a product with the Jacobian, the metric or the preconditioner is not finite");
      case INDEFINITE ->
          throw new Halt(
              Status.LINEAR_SOLVE_FAILED,
              "the metric or the preconditioner is not positive definite");
      default -> outcome;
    };
  }

  /** Returns ‖p‖ in W. */
  public double norm(Solution solution) {
    return Math.sqrt(Math.abs(space.dot(solution.p, solution.wp)));
  }

  /** Returns the norm of (p, δq), which for K⁻¹(0, b) is the size of b at this point. */
  public double length(Solution solution) {
    double norm = norm(solution);
    return delta() == 0 ? norm : Math.hypot(norm, delta() * space.norm(solution.q));
  }

  /** Returns φ. */
  public double value() {
    return lagrangian() + parameters.sigma * weightedViolation() + quadraticTerm();
  }

  /** Returns f − cᵀy, with the barrier. */
  public double lagrangian() {
    return objective + barrierValue - lagrangianShift;
  }

  /** Returns cᵀy, by which the violation changes f to first order. */
  public double lagrangianShift() {
    return lagrangianShift;
  }

  /** Returns −cᵀw, the factor of σ in φ. */
  public double weightedViolation() {
    return primal * primal;
  }

  /** Returns ½ρ‖c‖². */
  public double quadraticTerm() {
    return 0.5 * parameters.rho * squaredViolation;
  }

  private Place place() {
    if (place == null) {
      throw new IllegalStateException("no point has been measured");
    }
    return place;
  }

  public Site site() {
    return place().site;
  }

  public Duals duals() {
    return place().duals;
  }

  /** Returns the δ in use here, which a rank-deficient Jacobian raises above the chosen one. */
  public double delta() {
    return place().delta;
  }

  /** Returns f without the barrier. */
  public double objective() {
    return objective;
  }

  /** Returns the Lagrangian's Hessian at y, without the barrier's Σ. */
  public Operator hessian() {
    Site site = site();
    if (hessian == null || hessianRequest != site.hessianRequests()) {
      hessian = site.hessianOrDifferences(1, y);
      hessianRequest = site.hessianRequests();
    }
    return hessian;
  }

  /** Returns K⁻¹ here. */
  public Inverse inverse() {
    return place().inverse;
  }

  /** Returns the norm of (v, δw). */
  public double primal() {
    return primal;
  }

  /** Returns ‖p‖ in W. */
  public double dual() {
    return dual;
  }
}
