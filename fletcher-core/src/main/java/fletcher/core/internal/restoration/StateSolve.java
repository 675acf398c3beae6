package fletcher.core.internal.restoration;

import fletcher.core.internal.augmented.state.StateInverse;
import fletcher.core.internal.context.Monitor;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.problem.StateSolver;
import fletcher.core.run.Iteration.Kind;
import fletcher.krylov.space.Space;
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

  private final StandardForm form;
  private final Space space;
  private final Monitor monitor;
  private final StateInverse inverse;
  private final Site origin;
  private final double[] residual;
  private final double[] state;
  private final double[] whole;
  private Site site;
  private double relativeStep = Double.POSITIVE_INFINITY;

  /** Starts at a site that has a state solver, and stays the caller's to close. */
  public StateSolve(StandardForm form, Monitor monitor, Site site) {
    origin = site;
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

  /** Steps until {@link #relativeStep} meets the tolerance, or no step reduces it. */
  public void solve(double tolerance) {
    double damping = 1;
    double largest = 0;
    for (int k = 0; k < MOST_STEPS; k++) {
      StateSolver solver = site.stateSolver().orElse(null);
      if (solver == null) {
        return;
      }
      double before = distance(solver, site);
      largest = Math.max(largest, before);
      relativeStep = relative(before, largest);
      if (!(relativeStep > tolerance)) {
        return;
      }
      monitor.checkLimits();
      newtonStep(solver);
      damping = Math.min(1, 4 * damping);
      double after;
      while (!((after = tryStep(solver, damping, before)) < before)) {
        damping /= 3;
        if (damping < LEAST_DAMPING || relativeStep < 1e-8) {
          return;
        }
      }
      monitor.record(form, Kind.STATE_SOLVE, site.objective(), after);
      relativeStep = relative(after, largest);
      if (relativeStep <= tolerance) {
        return;
      }
    }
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
    Site next = form.evaluate(site.x(), -damping, whole);
    double after = next.isRefused() ? Double.NaN : distance(solver, next);
    if (after <= (1 - 0.25 * damping) * before) {
      if (site != origin) {
        site.close();
      }
      site = next;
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
