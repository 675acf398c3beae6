package fletcher.core.internal.restoration;

import fletcher.core.internal.augmented.state.StateInverse;
import fletcher.core.internal.context.Monitor;
import fletcher.core.internal.standard.Limits;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.problem.StateSolver;
import fletcher.core.run.Iteration.Kind;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * Damped Newton steps on c(u, z) = 0 for the state u. A step is judged by the Newton step that the
 * same Jacobian would take next, which does not depend on the scaling of c.
 */
public final class StateSolve {
  private static final int MOST_STEPS = 100;
  private static final double LEAST_DAMPING = 1e-6;

  /** The relative residual of each Newton step. */
  private static final double LINEAR = 1e-4;

  /** Damped steps have diverged once the Newton step is this many times the first. */
  private static final double DIVERGED = 3;

  /** A capped step changes no entry by more than this share of the state's mean size. */
  private static final double CAP = 1;

  /** Below this share of the state's size, rounding may end the progress. */
  private static final double ROUNDING = 1e-8;

  /** A step covers at most this share of the way to a bound. */
  private static final double SHARE = 0.5;

  private final StandardForm form;
  private final Space space;
  private final Monitor monitor;
  private final StateInverse inverse;
  private final Site origin;
  private final double[] residual;
  private final double[] state;
  private final double[] whole;
  private final boolean respectsBounds;
  private Site site;

  /** Whether a bound on the state cut the last step, which ends the solve. */
  private boolean blocked;

  private double relativeStep = Double.POSITIVE_INFINITY;

  /** Starts at a site that has a state solver, and stays the caller's to close. */
  public StateSolve(StandardForm form, Monitor monitor, Site site) {
    origin = site;
    respectsBounds = form.limits().exist() && !form.hasFreeState();
    this.form = form;
    this.space = form.space();
    this.monitor = monitor;
    this.site = site;
    inverse = new StateInverse(form);
    state = new double[form.state().size()];
    residual = new double[state.length];
    whole = new double[form.variables()];
  }

  /** Returns the point reached so far, which is the caller's to close. */
  public Site site() {
    return site;
  }

  /** Returns the size of the next step over that of the state, as far as it is known. */
  public double relativeStep() {
    return relativeStep;
  }

  /**
   * Steps until {@link #relativeStep} meets the tolerance, or no step reduces it. If damping leads
   * away, it begins again with capped steps.
   */
  public void solve(double tolerance) {
    if (!damp(tolerance) && !respectsBounds) {
      moveTo(origin);
      cap(tolerance);
    }
  }

  /**
   * Takes whole Newton steps with each entry capped at the state's size. In unstable dynamics the
   * linearized error grows along the trajectory, and one damping factor for all entries would have
   * to suit the last. Under a cap the early ones converge, and the later ones follow in turn.
   */
  private void cap(double tolerance) {
    double size = Math.max(norm(k -> origin.x()[form.state().place(k)]), form.units().share());
    double cap = CAP * size / form.units().share() / Math.sqrt(space.sum(state.length));
    for (int k = 0; k < MOST_STEPS; k++) {
      StateSolver solver = site.stateSolver().orElse(null);
      double distance = solver == null ? Double.NaN : distance(solver, site);
      relativeStep = relative(distance, 0);
      if (solver == null || !Double.isFinite(distance) || relativeStep <= tolerance) {
        break;
      }
      monitor.checkLimits();
      newtonStep(solver);
      Arrays.setAll(
          whole, i -> Math.max(-cap * form.size(i), Math.min(whole[i], cap * form.size(i))));
      Site next = form.evaluate(site.x(), -1, whole);
      if (next.isRefused()) {
        next.close();
        break;
      }
      moveTo(next);
      monitor.record(form, Kind.STATE_SOLVE, site.objective(), distance);
    }
    if (!(relativeStep <= Math.max(tolerance, ROUNDING))) {
      moveTo(origin);
      relativeStep = Double.POSITIVE_INFINITY;
    }
  }

  private void moveTo(Site next) {
    if (site != origin) {
      site.close();
    }
    site = next;
  }

  /** Takes damped steps, and returns false if they lead away from a solution or nowhere. */
  private boolean damp(double tolerance) {
    double first = Double.NaN;
    double damping = 1;
    double largest = 0;
    for (int k = 0; k < MOST_STEPS; k++) {
      StateSolver solver = site.stateSolver().orElse(null);
      if (solver == null) {
        return true;
      }
      double before = distance(solver, site);
      first = k == 0 ? before : first;
      if (before > DIVERGED * first) {
        return false;
      }
      largest = Math.max(largest, before);
      relativeStep = relative(before, largest);
      if (!(relativeStep > tolerance)) {
        return true;
      }
      monitor.checkLimits();
      newtonStep(solver);
      damping = Math.min(1, 4 * damping);
      double after;
      while (!((after = tryStep(solver, damping, before)) < before)) {
        if (blocked) {
          return true;
        }
        damping /= 3;
        if (damping < LEAST_DAMPING || relativeStep < ROUNDING) {
          return relativeStep < ROUNDING;
        }
      }
      monitor.record(form, Kind.STATE_SOLVE, site.objective(), after);
      relativeStep = relative(after, largest);
      if (relativeStep <= tolerance || blocked) {
        return true;
      }
    }
    return true;
  }

  /** The floor lets a solution of zero be reached. */
  private double relative(double distance, double largest) {
    return distance == 0
        ? 0
        : distance / Math.max(norm(k -> site.x()[form.state().place(k)]), 1e-6 * largest);
  }

  /** Leaves J_u⁻¹c in {@code whole}, with zeros for the controls. */
  private void newtonStep(StateSolver solver) {
    if (!solver.isExact()) {
      System.arraycopy(site.c(), 0, residual, 0, residual.length);
      inverse.solve(site, solver, false, residual, LINEAR, state);
    }
    form.state().scatter(1, state, whole);
  }

  /** Moves if the step is good, and returns the distance left; infinity if it stayed. */
  private double tryStep(StateSolver solver, double damping, double before) {
    Limits limits = form.limits();
    double[] x = site.x();
    double[] step = new double[whole.length];
    boolean clipped = false;
    for (int i = 0; i < step.length; i++) {
      step[i] =
          respectsBounds ? limits.clip(i, x[i], -damping * whole[i], SHARE) : -damping * whole[i];
      clipped |= step[i] != -damping * whole[i];
    }
    blocked = space.any(clipped);
    Site next = form.evaluate(x, 1, step);
    double after = next.isRefused() ? Double.NaN : distance(solver, next);
    if (after <= (1 - 0.25 * damping) * before) {
      moveTo(next);
      return after;
    }
    next.close();
    return Double.POSITIVE_INFINITY;
  }

  private double distance(StateSolver solver, Site at) {
    System.arraycopy(at.c(), 0, residual, 0, residual.length);
    solver.solve(residual, state);
    return norm(k -> state[k]);
  }

  /** Returns the norm of a state, in the metric's diagonal. */
  private double norm(IntToDoubleFunction entry) {
    double sum = 0;
    for (int k = 0; k < state.length; k++) {
      double relative = entry.applyAsDouble(k) / form.size(form.state().place(k));
      sum += relative * relative;
    }
    return form.units().share() * Math.sqrt(space.sum(sum));
  }
}
