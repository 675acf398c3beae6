package fletcher.core.internal.solver;

import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.standard.Counts;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.run.Status;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Writes the report on a solve's last point in the user's terms. */
record Reporter(StandardForm form, Monitor monitor, @Nullable Report coarse) {
  /** Reports a point at which φ was never evaluated. */
  Report unmeasured(Site site, Status status, String cause) {
    return report(site, null, null, status, cause);
  }

  Report measured(Run run, PenaltyPoint point, Convergence residuals, Status status, String cause) {
    return report(point.site(), run, residuals, status, cause);
  }

  private Report report(
      Site site, @Nullable Run run, @Nullable Convergence residuals, Status status, String cause) {
    double factor = form.objectiveFactor();
    double[] z = new double[form.userVariables()];
    if (residuals != null && form.limits().exist()) {
      Arrays.setAll(z, i -> residuals.z[i] / factor);
    }
    if (!site.isRefused()) {
      form.notices(site.x()).forEach(monitor::notice);
    }
    Counts counts = form.counts();
    return new Report(
        status,
        cause.isEmpty()
            ? status.advice()
            : Character.toUpperCase(cause.charAt(0)) + cause.substring(1) + ". " + status.advice(),
        Arrays.copyOf(site.x(), form.userVariables()),
        residuals == null ? new double[form.constraints()] : form.toUserMultipliers(residuals.y),
        z,
        site.isRefused() ? Double.NaN : site.objective() / factor,
        residuals == null ? Double.NaN : residuals.primal(),
        residuals == null ? Double.NaN : residuals.dual() / Math.abs(factor),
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
        monitor.seconds(),
        run != null && run.systems.isCertified(),
        run != null && run.systems.isDirect(),
        run == null ? "none" : run.systems.method(),
        run == null ? "none" : run.systems.preconditioner(),
        monitor.notices(),
        monitor.history(),
        coarse);
  }
}
