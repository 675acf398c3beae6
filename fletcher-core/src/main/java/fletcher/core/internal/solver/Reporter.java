package fletcher.core.internal.solver;

import fletcher.core.internal.augmented.Solution;
import fletcher.core.internal.context.Monitor;
import fletcher.core.internal.context.Run;
import fletcher.core.internal.policy.Stopping;
import fletcher.core.internal.standard.Counts;
import fletcher.core.internal.standard.Halt;
import fletcher.core.internal.standard.Route;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.problem.Problem;
import fletcher.core.run.Status;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Writes the report on a solve's last point in the user's terms. */
record Reporter(Problem problem, StandardForm form, Monitor monitor, @Nullable Report coarse) {
  /** A solve with more products or state solves than this is told what would have saved them. */
  private static final long MANY_PRODUCTS = 1000;

  /** Below this many constraints, products are cheap whatever their number. */
  private static final int FEW_CONSTRAINTS = 100;

  /** Reports a start at which the problem is not defined. */
  Report refused(Site site) {
    return unmeasured(site, new Halt(Status.EVALUATION_ERROR, "at the start, " + site.refusal()));
  }

  /** Reports a point at which φ was never evaluated. */
  Report unmeasured(Site site, Halt ending) {
    return report(site, null, null, ending, new Solution(form.userVariables(), 0));
  }

  /** The report takes over the spare vectors, since the heap is at its fullest now. */
  Report measured(Run run, Site site, Stopping residuals, Halt ending, Solution spare) {
    adviseOnCost();
    return report(site, run, residuals, ending, spare);
  }

  private void adviseOnCost() {
    if (Math.max(monitor.counts.adjoint, monitor.counts.stateSolves) < MANY_PRODUCTS
        || form.route() == Route.FACTORED
        || form.space().sum(form.constraints()) < FEW_CONSTRAINTS) {
      return;
    }
    if (form.route() == Route.PLAIN) {
      monitor.notice(
          "The problem has no state solver, so its linear systems were solved without a"
              + " preconditioner; supply Evaluation.stateSolver, preconditioner or jacobianEntries.");
    }
    if (!form.hasOwnMetric()) {
      monitor.notice(
          "The problem has no metric, so the solver estimated a diagonal one; supply"
              + " Problem.metric with the mass on the state and the objective's own term on the control.");
    }
  }

  private Report report(
      Site site, @Nullable Run run, @Nullable Stopping residuals, Halt ending, Solution spare) {
    int n = form.userVariables();
    double[] x = spare.p.length == n ? spare.p : new double[n];
    double[] z = spare.wp.length == n ? spare.wp : new double[n];
    System.arraycopy(site.x(), 0, x, 0, n);
    if (!site.isRefused()) {
      // The problem gets a copy.
      System.arraycopy(x, 0, z, 0, n);
      problem.notices(z).forEach(monitor::notice);
    }
    double factor = form.objectiveFactor();
    if (residuals != null && form.limits().exist()) {
      Arrays.setAll(z, i -> residuals.z[i] / factor);
    } else {
      form.space().fill(0, z);
    }
    Counts counts = monitor.counts;
    return new Report(
        ending.status(),
        ending.explanation(),
        x,
        residuals == null ? new double[form.constraints()] : form.toUserMultipliers(residuals.y),
        z,
        site.isRefused() ? Double.NaN : site.objective() / factor,
        residuals == null ? Double.NaN : residuals.primal(),
        residuals == null ? Double.NaN : residuals.optimality() / Math.abs(factor),
        site.violation(),
        run == null ? Double.NaN : run.parameters.sigma / Math.abs(factor),
        monitor.iterations,
        monitor.restorationSteps,
        counts.evaluations,
        counts.hessian,
        counts.adjoint,
        counts.jacobian,
        counts.preconditioner,
        counts.stateSolves,
        monitor.clock.seconds(),
        run != null && run.systems.isCertified(),
        run != null && run.systems.isDirect(),
        run == null ? "none" : run.systems.method(),
        run == null ? "none" : run.systems.preconditioner(),
        monitor.notices(),
        monitor.history(),
        coarse);
  }
}
