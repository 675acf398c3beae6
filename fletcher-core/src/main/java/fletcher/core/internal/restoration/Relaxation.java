package fletcher.core.internal.restoration;

import fletcher.core.internal.context.Run;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.problem.Problem;
import fletcher.core.run.Iteration.Kind;
import fletcher.core.run.Options;
import fletcher.core.run.Status;
import java.util.Arrays;
import java.util.Optional;

/**
 * A second way to the feasible set, for when the iterates are caught near a singular Jacobian. It
 * solves the {@link Elastic} problem for a falling δ, so that f guides the approach and no Jacobian
 * on the way is rank-deficient.
 */
public final class Relaxation {
  private static final double FIRST_DELTA = 0.3;
  private static final double LAST_DELTA = 1e-7;
  private static final double NEARLY_FEASIBLE = 1e-10;
  private static final double LEAST_TOLERANCE = 1e-6;
  private static final int MOST_STEPS = 150;

  /** Solves a relaxed problem: from a cold start if μ is negative, and else as a continuation. */
  @FunctionalInterface
  public interface Solver {
    Solved solve(Problem problem, Options options, double mu);
  }

  /** The end of such a solve. */
  public record Solved(Status status, double primal, double[] x, double[] multipliers, double mu) {}

  private Relaxation() {}

  /** Where the least violation was sought, and whether no nearby point has less. */
  record Least(Site site, boolean isMinimum) {}

  /**
   * Minimizes ‖c‖ within the bounds by the solver itself, until it is below a target. That finds
   * many active bounds at once and knows the constraints' curvature, which Marquardt steps do not.
   */
  static Least leastViolation(Run run, Solver solver, Site from, double target) {
    Options options =
        Options.defaults()
            .withTolerance(LEAST_TOLERANCE)
            .withIterationLimit(MOST_STEPS)
            .withListener(
                iteration -> {
                  run.record(Kind.RESTORATION, Double.NaN, Double.NaN);
                  run.monitor.checkLimits();
                  return Math.sqrt(2 * iteration.objective()) > 0.5 * target
                      || iteration.primal() * run.form.units().share() > 0.1 * target;
                });
    Solved solved = solver.solve(new Elastic(run.form, from.x(), from.c(), 0, 1), options, -1);
    run.monitor.checkLimits();
    Site site = run.form.evaluate(Arrays.copyOf(solved.x(), run.form.variables()));
    return new Least(site, solved.status() == Status.CONVERGED);
  }

  /**
   * Returns the end of the path from x, with its multipliers in y and the barrier's μ set to suit
   * it.
   */
  static Optional<Site> from(Run run, Solver solver, double[] x, double[] y) {
    StandardForm form = run.form;
    Options options =
        Options.defaults()
            .withIterationLimit(MOST_STEPS)
            .withListener(
                iteration -> {
                  run.record(Kind.RESTORATION, Double.NaN, iteration.primal());
                  run.monitor.checkLimits();
                  return true;
                });
    Site site = form.evaluate(x);
    double mu = 0;
    boolean solved = false;
    for (double delta = FIRST_DELTA; delta > LAST_DELTA; delta *= 0.1) {
      Elastic elastic = new Elastic(form, site.x(), site.c(), 1, delta);
      Solved report =
          solver.solve(
              elastic, options.withTolerance(Math.max(1e-9, 1e-4 * delta)), solved ? 10 * mu : -1);
      run.monitor.checkLimits();
      // For a large δ, f may outweigh the constraints without limit; then x stays where it was.
      if (report.status() != Status.UNBOUNDED && report.primal() < 1e-2) {
        site.close();
        site = form.evaluate(Arrays.copyOf(report.x(), form.variables()));
        mu = report.mu();
        run.space.copy(report.multipliers(), y);
        solved = true;
        if (run.space.maxAbs(site.c()) <= NEARLY_FEASIBLE * form.units().share()) {
          break;
        }
      }
    }
    if (!solved) {
      site.close();
      return Optional.empty();
    }
    run.barrier.setMu(10 * mu);
    return Optional.of(site);
  }
}
