package fletcher.core.internal.solver;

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
  /** A solve with more products than this is told what would have saved them. */
  private static final long MANY_PRODUCTS = 1000;

  /** Below this many constraints, products are cheap whatever their number. */
  private static final int FEW_CONSTRAINTS = 100;

  /** Reports a start at which the problem is not defined. */
  Report refused(Site site) {
    return unmeasured(site, new Halt(Status.EVALUATION_ERROR, "at the start, " + site.refusal()));
  }

  /** Reports a point at which φ was never evaluated. */
  Report unmeasured(Site site, Halt ending) {
    return report(site, null, null, ending);
  }

  Report measured(Run run, Site site, Stopping residuals, Halt ending) {
    adviseOnCost();
    return report(site, run, residuals, ending);
  }

  private void adviseOnCost() {
    if (monitor.counts.adjoint < MANY_PRODUCTS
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

  private Report report(Site site, @Nullable Run run, @Nullable Stopping residuals, Halt ending) {
    double factor = form.objectiveFactor();
    double[] z = new double[form.userVariables()];
    if (residuals != null && form.limits().exist()) {
      Arrays.setAll(z, i -> residuals.z[i] / factor);
    }
    double[] x = Arrays.copyOf(site.x(), form.userVariables());
    if (!site.isRefused()) {
      problem.notices(x.clone()).forEach(monitor::notice);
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
