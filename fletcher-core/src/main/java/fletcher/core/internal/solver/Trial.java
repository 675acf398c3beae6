package fletcher.core.internal.solver;

import fletcher.core.internal.augmented.AugmentedSolver.Outcome;
import fletcher.core.internal.augmented.Solution;
import fletcher.core.internal.barrier.Duals;
import fletcher.core.internal.context.Run;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.policy.Radius;
import fletcher.core.internal.policy.Stopping;
import fletcher.core.internal.standard.Route;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.step.PenaltyModel;
import fletcher.core.internal.step.Step;
import fletcher.krylov.space.Space;
import java.util.function.DoubleSupplier;

/**
 * Tries a step: keeps it within the bounds, screens it, corrects it, and compares φ at its end with
 * the model.
 */
final class Trial {
  /** A step that bounds would shorten below this share is clipped entry by entry instead. */
  private static final double WORTH_CLIPPING = 0.9;

  /** But only if that cuts less than this share of it; a field is always clipped. */
  private static final double MOST_CLIPPED = 0.5;

  /** A step that strays from the constraints by more than this share of its length is corrected. */
  private static final double WORTH_CORRECTING = 0.02;

  /** Between these shares, a step within the bounds is corrected with the new Jacobian. */
  private static final double FAR = 0.3;

  private static final double HOPELESS = 1e3;

  /** Whether it does is clear once the distance is known to this share of that limit. */
  private static final double NEGLIGIBLE = 0.5;

  /** Where rounding hides the change of φ, a step must cut the residuals to this share. */
  private static final double PROGRESS = 0.9;

  /** Or cut the violation to the first share, while the residuals rise by less than the second. */
  private static final double MUCH_MORE_FEASIBLE = 0.2;

  private static final double LITTLE_WORSE = 1.5;

  /** Where f rises by this multiple of its terms, φ falls only because y has exploded. */
  private static final double MOST_RISE = 10;

  private final Run run;
  private final Space space;
  private final Iterates points;
  private final PenaltyModel model;
  private final Stopping stopping;
  private boolean clipped;
  private boolean mayBeLast;
  private double stray;
  private double length;
  private double predicted;
  private double actual;

  Trial(Run run, Iterates points, PenaltyModel model, Stopping stopping) {
    this.run = run;
    this.space = run.space;
    this.points = points;
    this.model = model;
    this.stopping = stopping;
  }

  /** Judges a step. If it is accepted, its end is the measured trial point. */
  Radius.Verdict judge(Step step, boolean mayBeLast) {
    this.mayBeLast = mayBeLast;
    Radius.Verdict verdict = attempt(step, true, this::ratio);
    return verdict.isAccepted() || !clipped ? verdict : attempt(step, false, this::ratio);
  }

  /**
   * Returns whether a step lowers φ by more than this, whatever the model says. Near a solution σ
   * may be too small to charge for a violation, so what that could explain does not count.
   */
  boolean gains(Step step, double least) {
    mayBeLast = true;
    return attempt(step, false, () -> actual > least + owedToViolation() ? 1 : 0).isAccepted();
  }

  /** Returns about how far the trial point's violation moves φ, through the gradient and y. */
  private double owedToViolation() {
    PenaltyPoint to = points.trial();
    double shift = to.lagrangianShift() - space.dot(to.site().c(), points.current().y);
    return to.dual() * to.primal() + Math.abs(shift);
  }

  private Radius.Verdict attempt(Step step, boolean mayClip, DoubleSupplier measure) {
    PenaltyPoint from = points.current();
    double sigma = run.parameters.sigma;
    double[] move = points.moreScratch().p;
    keepWithinBounds(from, step, mayClip, move);
    stray = 0;
    predicted = Double.NaN;
    double ratio = Double.NEGATIVE_INFINITY;
    Site site = run.evaluate(from.site(), move);
    if (run.options.safeguards() && !site.isRefused()) {
      site = screen(from, step, move, site);
    }
    if (step.withinBounds && stray > FAR && stray < HOPELESS && findsOwnCorrection(from, site)) {
      site = corrected(from, move, site);
      site = site.isRefused() ? site : screen(from, step, move, site);
    }
    if (!site.isRefused() && stray <= 1) {
      Duals duals =
          step.withinBounds
              ? run.barrier.centered(site.x())
              : run.barrier.advance(from.duals(), from.site().x(), step.vector, site.x());
      double[] guess = points.trial().y;
      space.combine(1 - step.fraction, from.y, step.fraction, step.multipliers, guess);
      if (points.measureTrial(site, duals, guess)) {
        compare(from, step, points.trial());
        ratio = measure.getAsDouble();
      }
    }
    Radius.Verdict verdict = new Radius.Verdict(ratio, length, step.length, stray, clipped);
    if (!verdict.isAccepted()) {
      site.close();
      run.parameters.sigma = sigma; // What a failed step asked of σ is no guide.
    }
    return verdict;
  }

  /** Clipping moves many variables to their bounds at once, where shortening would move one. */
  private void keepWithinBounds(PenaltyPoint from, Step step, boolean mayClip, double[] move) {
    double[] x = from.site().x();
    double room = step.withinBounds ? 1 : run.barrier.room(x, step.vector);
    clipped =
        room < WORTH_CLIPPING
            && mayClip
            && run.barrier.clip(x, step.vector, from.duals().metric(), move)
                <= (run.systems.isPreconditioned() ? 1 : MOST_CLIPPED) * step.length;
    step.fraction = clipped ? 1 : room;
    length = step.fraction * step.length;
    if (!clipped) {
      space.scale(room, step.vector, move);
    }
  }

  /**
   * Measures c at the step's end in the current point's norm, before paying for φ there. φ can be
   * unbounded below where c grows faster than that, as with an exponential. The same solve gives
   * the second-order correction.
   */
  private Site screen(PenaltyPoint from, Step step, double[] move, Site site) {
    Solution back = points.scratch();
    double[] unexpected = points.moreScratch().q;
    double kept = model.aimsAtFeasibility() ? 1 - step.fraction : 0;
    space.combine(1, site.c(), -kept, from.site().c(), unexpected);
    // A step that ignores the constraints may add its length to the violation, and no more.
    double reference =
        model.aimsAtFeasibility() ? Math.max(length, from.primal()) : length + 1.1 * from.primal();
    boolean violates = run.accuracy.isLoose() && site.violation() > stopping.violationLimit();
    double negligible = mayBeLast ? 0 : NEGLIGIBLE * WORTH_CORRECTING * reference;
    double distance =
        from.trySolve(unexpected, run.accuracy.ofScreening().orBelow(negligible), back)
            ? from.length(back)
            : Double.POSITIVE_INFINITY;
    stray = distance <= stopping.primalTolerance() ? 0 : distance / reference;
    // A correction costs less than the further step that it can save at the end.
    boolean worthIt =
        stray > WORTH_CORRECTING
            || (mayBeLast && (violates || distance > 0.5 * stopping.primalTolerance()))
            || (run.form.route() == Route.REDUCED && stray > 0);
    // What clipping has broken, a correction in the old metric would only ask for again.
    boolean futile = clipped && run.form.route() == Route.PRECONDITIONED;
    boolean far = stray > (step.withinBounds ? FAR : 1);
    return !model.aimsAtFeasibility() || far || !worthIt || futile
        ? site
        : corrected(from, move, site);
  }

  /**
   * Solves for the correction with the Jacobian at the step's end. A coefficient can change many
   * times over in a good step to its bounds, and the old Jacobian then misleads.
   */
  private boolean findsOwnCorrection(PenaltyPoint from, Site site) {
    return site.stateSolver().isPresent()
        && run.systems
                .at(site, from.duals().metric(), 0)
                .solve(null, points.moreScratch().q, run.accuracy.ofPoint(), points.scratch())
            != Outcome.BROKEN;
  }

  /** Moves the step's end by the correction that was solved for last. */
  private Site corrected(PenaltyPoint from, double[] move, Site site) {
    Solution back = points.scratch();
    space.scale(-1, back.p, back.p);
    if (run.barrier.isActive()) {
      run.barrier.clip(site.x(), back.p, from.duals().metric(), back.p);
    }
    space.axpy(1, back.p, move);
    site.close();
    return run.evaluate(from.site(), move);
  }

  private void compare(PenaltyPoint from, Step step, PenaltyPoint to) {
    predicted = model.predictedDecrease(step, to);
    actual = from.value() - to.value();
    if (step.fraction < 1) {
      // What is left of c looks larger only because Σ grew, so it is measured in the old norm.
      double left = (1 - step.fraction) * from.primal() + stray * Math.max(length, from.primal());
      actual += run.parameters.sigma * Math.max(0, to.weightedViolation() - left * left);
    }
  }

  private double ratio() {
    PenaltyPoint from = points.current();
    PenaltyPoint to = points.trial();
    double explicable =
        stopping.terms() + Math.abs(predicted) + Math.abs(from.objective() - from.lagrangian());
    if (to.objective() - from.objective() > MOST_RISE * explicable) {
      return Double.NEGATIVE_INFINITY;
    }
    double noise = stopping.noise(from);
    boolean closer =
        error(to) <= PROGRESS * error(from)
            || (error(to) <= LITTLE_WORSE * error(from)
                && to.site().violation() < MUCH_MORE_FEASIBLE * from.site().violation());
    if (Math.abs(predicted) <= noise && actual >= -noise && closer) {
      return 1;
    }
    double rounding = 10 * Math.ulp(from.value());
    return predicted > 0 ? (actual + rounding) / (predicted + rounding) : Double.NEGATIVE_INFINITY;
  }

  private double error(PenaltyPoint point) {
    double weight = model.aimsAtFeasibility() ? 1 : 2 * run.parameters.sigma;
    return Math.hypot(point.dual(), weight * point.primal());
  }

  /** Returns the decrease predicted for the last step, or NaN if φ was not measured at its end. */
  double predicted() {
    return predicted;
  }
}
