package fletcher.core.internal.restoration;

import fletcher.core.internal.augmented.AugmentedSolver.Inverse;
import fletcher.core.internal.augmented.AugmentedSolver.Outcome;
import fletcher.core.internal.augmented.Solution;
import fletcher.core.internal.context.Run;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.standard.Limits;
import fletcher.core.internal.standard.Site;
import fletcher.core.problem.Metric;
import fletcher.core.run.Iteration.Kind;
import fletcher.krylov.space.Space;
import org.jspecify.annotations.Nullable;

/**
 * Reduces the violation tenfold, without regard to f.
 *
 * <p>Damped Gauss–Newton steps come first, judged in the norm of the point that they leave, so that
 * the scaling of c plays no part. Where they fail, near a singular Jacobian, Levenberg–Marquardt
 * steps on ‖c‖ take over. Those end at a stationary point of the violation if nothing else.
 */
public final class Restoration {
  /** How a restoration ended. */
  public enum End {
    REDUCED,
    /** What is left of c is rounding error, or as good as that. */
    AT_ROUNDING,
    STATIONARY,
    STUCK
  }

  private static final double REDUCTION = 0.1;
  private static final int MOST_NEWTON_STEPS = 15;
  private static final int MOST_MARQUARDT_STEPS = 100;
  private static final int BOUNDED_MARQUARDT_STEPS = 5;
  private static final int MOST_PINNING_PASSES = 8;

  /** The share of the way to a bound that one step may go. */
  private static final double SHARE = 0.9;

  /** A violation within this multiple of ε that cannot be reduced is put down to rounding. */
  private static final double LEFTOVER = 10;

  /** ‖c‖ is stationary if a typical move changes it by this share, or the next if steps fail. */
  private static final double STATIONARY = 1e-7;

  private static final double NEARLY_STATIONARY = 1e-4;

  /** A restoration ends this far from the bounds, per typical size and per μ over the gain. */
  private static final double OFF_BOUNDS = 1e-2;

  private final Run run;
  private final Relaxation.@Nullable Solver solver;
  private final Space space;
  private final Limits limits;
  private final Solution solution;
  private final double[] step;
  private final double[] residual;
  private final Site origin;
  private final double leastDamping;
  private Site site;

  /** Starts at a site, which stays the caller's to close. The solver may be missing. */
  public Restoration(
      Run run,
      Relaxation.@Nullable Solver solver,
      Site origin,
      Solution solution,
      Solution scratch) {
    this.run = run;
    this.solver = solver;
    this.space = run.space;
    this.limits = run.form.limits();
    this.origin = origin;
    this.site = origin;
    this.solution = solution;
    // With a preconditioner for δ = 0, Levenberg–Marquardt steps are costly and a last resort.
    leastDamping = run.systems.isPreconditioned() ? 1e-4 : 0.05;
    step = scratch.p;
    residual = scratch.q;
  }

  /** Returns the point reached so far. */
  public Site site() {
    return site;
  }

  /**
   * Reduces the violation.
   *
   * @param patient whether to go on despite slow progress
   * @param repeats how many restorations there have been since the last accepted step
   */
  public End restore(boolean patient, int repeats) {
    End end = reduce(patient);
    if (end == End.REDUCED && run.barrier.isActive()) {
      stepOffBounds(repeats);
    }
    return end;
  }

  /** Steps on c alone end as near the bounds as they like, from where φ could only creep away. */
  private void stepOffBounds(int repeats) {
    double margin =
        OFF_BOUNDS
            * Math.pow(REDUCTION, repeats)
            * Math.min(1, run.barrier.mu() / run.form.units().gain());
    for (int i = 0; i < step.length; i++) {
      step[i] =
          limits.keepAway(
                  i,
                  site.x()[i],
                  margin,
                  Math.min(run.form.size(i), limits.gap(i, origin.x()[i]) / margin))
              - site.x()[i];
    }
    Site next = space.maxAbs(step) > 0 ? evaluate() : null;
    if (next != null) {
      advance(next);
    }
  }

  private End reduce(boolean patient) {
    double before = space.norm(site.c());
    double remaining = 1;
    double damping = 1;
    double last = Double.POSITIVE_INFINITY;
    for (int k = 0; k < MOST_NEWTON_STEPS; k++) {
      run.monitor.checkLimits();
      Metric metric = run.barrier.centered(site.x()).metric();
      Inverse inverse = run.systems.at(site, metric, 0);
      double primal = measure(inverse, site.c());
      // A Newton step that grows is heading for a singular Jacobian.
      if (!(primal < last) || primal == 0) {
        break;
      }
      last = run.systems.isPreconditioned() ? last : primal;
      space.scale(-1, solution.p, step);
      if (!pinAtBounds(metric, 0)) {
        break;
      }
      double left = dampedStep(inverse, primal, Math.min(1, 4 * damping));
      if (left >= 1) {
        break;
      }
      damping = Math.max(1 - left, leastDamping);
      remaining *= left;
      run.record(Kind.RESTORATION, site.objective(), left * primal);
      if (remaining <= REDUCTION
          && (run.systems.isPreconditioned() || space.norm(site.c()) < before)) {
        return End.REDUCED;
      }
    }
    double target = REDUCTION * before;
    End end = levenbergMarquardt(target, patient && !isNegligible(before, LEFTOVER));
    if (end == End.STUCK && solver != null && !isNegligible(space.maxAbs(site.c()), LEFTOVER)) {
      end = minimizeViolation(solver, target);
    }
    return end != End.REDUCED && isNegligible(space.maxAbs(site.c()), LEFTOVER)
        ? End.AT_ROUNDING
        : end;
  }

  private End minimizeViolation(Relaxation.Solver by, double target) {
    double before = space.norm(site.c());
    Relaxation.Least least = Relaxation.leastViolation(run, by, site, target);
    double after =
        least.site().isRefused() ? Double.POSITIVE_INFINITY : space.norm(least.site().c());
    if (!(after < 1.001 * before)) {
      least.site().close();
      return End.STUCK;
    }
    advance(least.site());
    return after <= target
        ? End.REDUCED
        : least.isMinimum() ? End.STATIONARY : after < 0.5 * before ? End.REDUCED : End.STUCK;
  }

  /** Returns whether a value of c is within a multiple of ε of what a typical move does to it. */
  private boolean isNegligible(double violation, double multiple) {
    return violation
        <= multiple
            * run.options.tolerance()
            * run.form.units().share()
            * run.systems.rowUnit(site);
  }

  /** Solves for K⁻¹(0, b) and returns its norm, which is infinite if there is no solution. */
  private double measure(Inverse inverse, double[] b) {
    Outcome outcome = inverse.solve(null, b, run.accuracy.ofPoint(), solution);
    // Far from the point, c can be so large that the solve overflows.
    if (outcome == Outcome.BROKEN || PenaltyPoint.checked(outcome) == Outcome.SINGULAR) {
      return Double.POSITIVE_INFINITY;
    }
    return Math.sqrt(Math.abs(space.dot(solution.p, solution.wp)));
  }

  /** Moves along the step, and returns the share of the violation that is left; 1 if it stayed. */
  private double dampedStep(Inverse inverse, double primal, double first) {
    space.scale(first, step, step);
    for (double t = first; t >= leastDamping; ) {
      Site next = evaluate();
      double left = next == null ? Double.POSITIVE_INFINITY : measure(inverse, next.c()) / primal;
      if (next != null && left <= 1 - 0.25 * t) {
        advance(next);
        return left;
      }
      if (next != null) {
        next.close();
      }
      // The minimum of the bound (1 − t) + t²·curvature, with the curvature just seen.
      double shrink = Math.max(0.1, Math.min(0.5, 0.5 * t / (left - 1 + t)));
      space.scale(shrink, step, step);
      t *= shrink;
    }
    return 1;
  }

  private End levenbergMarquardt(double target, boolean patient) {
    double damping = Double.NaN;
    double growth = 4;
    double violation = space.norm(site.c());
    double earlier = violation;
    boolean handsOver = solver != null && run.barrier.isActive();
    int window = handsOver ? BOUNDED_MARQUARDT_STEPS : MOST_MARQUARDT_STEPS;
    for (int k = 1; violation > target; k++) {
      run.monitor.checkLimits();
      if (k % window == 0 || (k > 10 && isNegligible(violation, 1))) {
        if (violation > 0.5 * earlier && (solver != null || !patient)) {
          return End.STUCK;
        }
        earlier = violation;
      }
      Metric metric = run.barrier.freeMetric(site.x());
      double slope = projectedSlope(metric, violation);
      double flatness = slope / violation * run.form.units().share();
      if (flatness <= STATIONARY) {
        return End.STATIONARY;
      }
      damping = Double.isNaN(damping) ? 1e-2 * slope * slope : damping;
      double delta = Math.sqrt(damping);
      Inverse inverse = run.systems.at(site, metric, delta);
      measure(inverse, site.c());
      space.scale(-1, solution.p, step);
      pinAtBounds(metric, delta);
      site.jacobianProduct(step, residual);
      double predicted = -2 * space.dot(site.c(), residual) - space.dot(residual, residual);
      if (Math.abs(predicted) <= 1e-14 * violation * violation) {
        return flatness <= NEARLY_STATIONARY ? End.STATIONARY : End.STUCK;
      }
      Site next =
          predicted > 0 ? corrected(inverse, violation * violation - 0.75 * predicted) : null;
      double reached = next == null ? Double.POSITIVE_INFINITY : space.norm(next.c());
      double ratio = (violation - reached) * (violation + reached) / Math.abs(predicted);
      if (next != null && ratio > 1e-4) {
        advance(next);
        violation = reached;
        damping *= ratio > 0.75 ? 0.1 : ratio > 0.25 ? 1 : 3;
        growth = 4;
      } else {
        if (next != null) {
          next.close();
        }
        damping *= growth;
        growth *= 2;
      }
      run.record(Kind.RESTORATION, site.objective(), Double.NaN);
    }
    return End.REDUCED;
  }

  /**
   * Evaluates the end of the step, whose linear effect on c is in {@code residual}. If ‖c‖² is
   * above the goal there, a second-order correction bends the step along the valley.
   */
  private @Nullable Site corrected(Inverse inverse, double goal) {
    Site straight = evaluate();
    if (straight == null || space.dot(straight.c(), straight.c()) <= goal) {
      return straight;
    }
    space.combine(1, straight.c(), -1, residual, residual);
    space.axpy(-1, site.c(), residual);
    measure(inverse, residual);
    space.axpy(-1, solution.p, step);
    for (int i = 0; i < limits.size(); i++) {
      step[i] = limits.clip(i, site.x()[i], step[i], SHARE);
    }
    Site bent = evaluate();
    if (bent == null) {
      return straight;
    }
    boolean better = space.norm(bent.c()) < space.norm(straight.c());
    (better ? straight : bent).close();
    return better ? bent : straight;
  }

  /** Returns the W⁻¹-norm of the gradient of ‖c‖, without the entries that a bound blocks. */
  private double projectedSlope(Metric metric, double violation) {
    double[] gradient = solution.wp;
    site.adjointProduct(site.c(), gradient);
    double[] x = site.x();
    for (int i = 0; i < limits.size(); i++) {
      double gap = gradient[i] > 0 ? x[i] - limits.lower(i) : limits.upper(i) - x[i];
      gradient[i] *=
          limits.isFixed(i)
              ? 0
              : Math.min(1, gap * Math.sqrt(metric.diagonal()[i]) / run.form.units().share());
    }
    metric.applyInverse(gradient, solution.p);
    return Math.sqrt(Math.abs(space.dot(gradient, solution.p))) / violation;
  }

  /**
   * Holds each variable that the step would take too near a bound at the farthest allowed value,
   * and lets the others make up for it. Returns false if they cannot.
   */
  private boolean pinAtBounds(Metric metric, double delta) {
    if (!limits.exist()) {
      return true;
    }
    double[] pins = new double[step.length];
    for (int pass = 0; pinMore(pins) && pass < MOST_PINNING_PASSES; pass++) {
      for (int i = 0; i < step.length; i++) {
        solution.p[i] = pins[i] > 0 ? step[i] : 0;
      }
      site.jacobianProduct(solution.p, residual);
      space.axpy(1, site.c(), residual);
      if (Double.isInfinite(
          measure(run.systems.at(site, metric.plusDiagonal(pins), delta), residual))) {
        return false;
      }
      for (int i = 0; i < step.length; i++) {
        step[i] = pins[i] > 0 ? step[i] : -solution.p[i];
      }
    }
    return true;
  }

  private boolean pinMore(double[] pins) {
    boolean more = false;
    for (int i = 0; i < step.length; i++) {
      double allowed = limits.clip(i, site.x()[i], step[i], SHARE);
      if (Math.abs(allowed) < Math.abs(step[i])) {
        step[i] = allowed;
        pins[i] = Double.POSITIVE_INFINITY;
        more = true;
      }
    }
    return space.any(more);
  }

  /** Returns the end of the step, or null if the problem is not defined there. */
  private @Nullable Site evaluate() {
    Site next = run.evaluate(site, step);
    if (next.isRefused() || !Double.isFinite(next.objective())) {
      next.close();
      return null;
    }
    return next;
  }

  private void advance(Site next) {
    if (site != origin) {
      site.close();
    }
    site = next;
  }
}
