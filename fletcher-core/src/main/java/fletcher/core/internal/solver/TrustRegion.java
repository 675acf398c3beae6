package fletcher.core.internal.solver;

import fletcher.core.internal.augmented.Solution;
import fletcher.core.internal.context.Run;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.policy.BarrierSchedule;
import fletcher.core.internal.policy.Divergence;
import fletcher.core.internal.policy.Forcing;
import fletcher.core.internal.policy.PenaltySchedule;
import fletcher.core.internal.policy.Radius;
import fletcher.core.internal.policy.Stopping;
import fletcher.core.internal.policy.Watchdog;
import fletcher.core.internal.restoration.Escape;
import fletcher.core.internal.restoration.Relaxation;
import fletcher.core.internal.restoration.Restoration;
import fletcher.core.internal.standard.Halt;
import fletcher.core.internal.standard.Route;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.step.PenaltyModel;
import fletcher.core.internal.step.SplitModel;
import fletcher.core.internal.step.Step;
import fletcher.core.run.Iteration;
import fletcher.core.run.Options;
import fletcher.core.run.Status;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The trust-region iteration on φ. {@link #minimize} is the algorithm. */
final class TrustRegion {
  /** A radius this far below the dual residual suggests that loose solves cause the rejections. */
  private static final double SUSPICIOUS_RADIUS = 1e-2;

  /** A step that bounds shortened below this share does not count as whole. */
  private static final double WHOLE = 0.5;

  /** Residuals say little at a point where the terms of f are below this share of their size. */
  private static final double TELLING_TERMS = 1e-4;

  /** The adjoint is tested again after this many steps, and at each doubling. */
  private static final int FIRST_RECHECK = 16;

  private final Run run;
  private final Iterates points;
  private final Stopping stopping;
  private final PenaltyModel model;
  private final Trial trial;
  private final @Nullable Confirmation confirmation;
  private final PenaltySchedule penalty;
  private final BarrierSchedule barrier;
  private final Divergence divergence;
  private final Escape escape;
  private final Step step;
  private final Radius radius = new Radius();
  private final Watchdog watchdog = new Watchdog();
  private boolean measured;
  private boolean cut;
  private int restorations;
  private double firstTerms;

  /** An {@code auxiliary} solve neither confirms its result nor relaxes its problem. */
  TrustRegion(Run run, Iterates points, boolean auxiliary, Relaxation.Solver relaxed) {
    this.run = run;
    this.points = points;
    boolean isSplit = run.hessian == Options.Hessian.SPLIT;
    stopping = new Stopping(run.form, run.options, run.barrier);
    penalty = new PenaltySchedule(run.options, run.parameters, isSplit);
    barrier = new BarrierSchedule(run.barrier, stopping, run.form.units());
    divergence = new Divergence(run.form);
    step = new Step(run.form.variables(), run.form.constraints());
    SplitModel split = Models.split(run);
    model = isSplit ? split : Models.whole(run);
    trial = new Trial(run, points, model, stopping);
    boolean confirms = !auxiliary && !run.options.publishedTest();
    confirmation = confirms ? new Confirmation(run, points, stopping, split, step) : null;
    escape = new Escape(run, points.site().x(), auxiliary ? null : relaxed);
  }

  /**
   * Iterates from the current point until it has converged, and returns true; or until it has
   * outgrown its units, if those may be read again.
   *
   * @param firstRadius the radius to start with, or 0 to have it chosen
   * @param checkpoint called at each new point
   * @throws Halt at a limit, or if the iteration cannot go on
   */
  boolean minimize(double firstRadius, Runnable checkpoint, boolean mayRescale) {
    arrive();
    firstTerms = stopping.terms();
    resetRadius();
    if (firstRadius > 0) {
      radius.set(firstRadius);
    }
    record(Iteration.Kind.START);
    while (true) {
      checkDivergence();
      boolean stationary = isStationary();
      if (stationary && confirmation != null && barrier.drop()) {
        takeEstimatedDuals();
        continue;
      }
      if (stationary && (confirmation == null || confirmation.holds(watchdog.hasStalled()))) {
        if (confirmation == null || !confirmation.descends()) {
          return true;
        }
        leaveSaddle();
        run.monitor.checkLimits();
        if (mayRescale && isOutgrown()) {
          return false;
        }
        continue;
      }
      run.monitor.checkLimits();
      if (watchdog.hasStalled() || (watchdog.isCreeping() && escape.mayLeaveStall())) {
        recoverFromStall();
        continue;
      }
      if (penalty.lowerRegularization(model.gradientNorm())) {
        measureAgain();
      }
      if (needsRestoration()) {
        penalty.raise();
        restore();
      } else {
        if (stationary) {
          model.moveTo(points.current());
        }
        takeStep(stationary ? Forcing.OF_CONFIRMATION : forcing());
      }
      checkpoint.run();
      if (mayRescale && isOutgrown()) {
        return false;
      }
    }
  }

  private void takeStep(double forcing) {
    PenaltyPoint from = points.current();
    double dual = from.dual();
    model.propose(radius.value(), forcing, step);
    Radius.Verdict verdict =
        trial.judge(step, forcing * stopping.dual() < stopping.dualTolerance());
    barrier.observe(step.withinBounds && !step.onBoundary, verdict.ratio());
    cut = verdict.clipped() || step.fraction < 1;
    radius.update(verdict, from.dual(), model.aimsAtFeasibility());
    if (verdict.isAccepted()) {
      if (confirmation != null) {
        confirmation.observe(step, from.dual());
      }
      accept(verdict, dual);
    } else {
      reject();
    }
    record(verdict.isAccepted() ? Iteration.Kind.ACCEPTED : Iteration.Kind.REJECTED);
    watchdog.watch(
        points.current(),
        trial.predicted() / stopping.noise(points.current()),
        radius.value() / verdict.length());
    if (Integer.bitCount(run.monitor.iterations) == 1 && run.monitor.iterations >= FIRST_RECHECK) {
      points.checkAdjoint(); // One that is right at the start alone would keep the run going.
    }
  }

  private void accept(Radius.Verdict verdict, double oldDual) {
    restorations = 0;
    model.accept(step);
    points.acceptTrial();
    penalty.follow(points.current());
    if (verdict.isGood()) {
      run.accuracy.relax();
    }
    arrive();
    double mu = run.barrier.mu();
    double inverseCurvature =
        Math.min(2 * step.tangentDecrease, step.tangentLength * step.tangentLength)
            / (oldDual * oldDual + Double.MIN_NORMAL);
    if (run.barrier.isActive() && barrier.raise(step.fraction, step.tangentDecrease)) {
      followBarrier(mu);
    } else if (barrier.isCentered(
        points.current(), inverseCurvature, !step.onBoundary && step.fraction >= WHOLE)) {
      lowerBarrier();
    }
    if (run.accuracy.tightenForGradient(
        points.current(), run.parameters.sigma, model.gradientNorm())) {
      measureAgain();
    }
  }

  /** A rejection may be the fault of loose solves, which a smaller radius would never mend. */
  private void reject() {
    PenaltyPoint point = points.current();
    if (run.accuracy.tightenForDecrease(point, run.parameters.sigma, trial.predicted())
        || (radius.value() < SUSPICIOUS_RADIUS * point.dual() && run.accuracy.tighten())) {
      measureAgain();
    }
  }

  /** Lowers μ, and returns whether there was room to. */
  private boolean lowerBarrier() {
    double old = run.barrier.mu();

    if (!barrier.lower(points.current())) {
      return false;
    }
    followBarrier(old);
    return true;
  }

  private void followBarrier(double oldMu) {
    penalty.forget();
    points.current().followBarrier(oldMu, run.accuracy.ofPoint());
    model.moveTo(points.current());
  }

  private void leaveSaddle() {
    points.acceptTrial();
    arrive();
    radius.set(step.length);
    watchdog.reset();
    record(Iteration.Kind.ACCEPTED);
  }

  /** Brings the model and the residuals up to date with the current point. */
  private void arrive() {
    Solution scratch = points.scratch();
    stopping.measure(points.current(), scratch.p, scratch.wp, points.moreScratch().p);
    measured = true;
    model.moveTo(points.current());
  }

  private void measureAgain() {
    points.measureAgain();
    arrive();
  }

  private boolean isOutgrown() {
    return run.form.units().isOutgrown(stopping.terms(), stopping.dual(), firstTerms);
  }

  private boolean isStationary() {
    return stopping.holds(
        points.current(), run.parameters.sigma, model.gradientNorm(), points.scratch().p);
  }

  private void checkDivergence() {
    if (stopping.primal() <= stopping.primalTolerance()) {
      divergence.check(points.current(), this::meetsViolationLimit);
    }
  }

  private boolean meetsViolationLimit() {
    return stopping.meetsViolationLimit(points.site(), points.scratch().p);
  }

  private double forcing() {
    return barrier.tighten(
        Forcing.of(
            run.options, stopping, run.barrier, run.accuracy.isFixed(), model.aimsAtFeasibility()),
        points.current());
  }

  private boolean needsRestoration() {
    return run.options.safeguards()
        && stopping.primal() > stopping.primalTolerance()
        && model.losesFeasibility(radius.value());
  }

  private void restore() {
    Site from = points.site();
    Restoration restoration =
        new Restoration(run, escape.solver(), from, points.scratch(), points.moreScratch());
    Restoration.End end;
    try {
      end = restoration.restore(!escape.mayRelax(), restorations++);
    } finally {
      if (restoration.site() != from) {
        jumpTo(restoration.site());
      }
    }
    if (end == Restoration.End.AT_ROUNDING
        || (end == Restoration.End.REDUCED && points.site() == from)) {
      watchdog.watchIdleRestoration();
      // Rounding hides what is left of c, so the step must be allowed to carry it.
      radius.set(Math.max(radius.value(), 2 * points.current().primal()));
    } else if (end != Restoration.End.REDUCED) {
      leave(end);
    }
  }

  private void leave(Restoration.End end) {
    Optional<Site> elsewhere =
        escape.from(points.site(), end == Restoration.End.STATIONARY, points.current().y);
    jumpTo(elsewhere.orElseGet(escape::best));
    if (elsewhere.isEmpty()) {
      throw escape.bestIsStationary()
          ? new Halt(Status.INFEASIBLE, "")
          : new Halt(Status.STALLED, "the violation cannot be reduced");
    }
    resetRadius();
  }

  private void jumpTo(Site site) {
    points.moveTo(site, run.barrier.centered(site.x()), points.current().y);
    arrive();
  }

  private void resetRadius() {
    if (run.options.safeguards()) {
      radius.reset(Math.max(stopping.size(), run.form.units().length()), points.current().primal());
    } else {
      radius.set(model.gradientNorm() > 0 ? model.gradientNorm() : 1);
    }
  }

  /** Goes on with a smaller μ, the tolerance that rounding allows, or the relaxation. */
  private void recoverFromStall() {
    if (!(watchdog.hasStalled() && lowerBarrier())) {
      if (stopping.loosen() && isStationary()) {
        return;
      }
      Optional<Site> elsewhere = escape.fromStall(points.site(), points.current().y);
      if (elsewhere.isPresent()) {

        jumpTo(elsewhere.get());
      } else if (watchdog.hasStalled()) {
        throw new Halt(Status.STALLED, "");
      }
    }
    resetRadius();
    watchdog.reset();
  }

  private void record(Iteration.Kind kind) {
    PenaltyPoint point = points.current();
    run.monitor.record(
        run.form,
        kind,
        point.objective(),
        stopping.primal(),
        stopping.optimality(),
        run.parameters.sigma,
        point.delta(),
        radius.value());
  }

  /**
   * Returns whether the start's relative residuals are below a limit. If so, it is taken for the
   * solution of a like problem: its bounds get their multipliers, and μ is as small as its error.
   */
  boolean adoptIfNear(double limit) {
    arrive();
    double terms = stopping.terms();
    double primal = stopping.primal() / stopping.size();
    double dual = stopping.dual() * stopping.size() / terms;
    // A start of zeros is stationary as often as not, and has no terms to show for it.
    if (!(Math.max(primal, dual) < limit && terms >= TELLING_TERMS * run.form.units().gain())) {
      return false;
    }
    barrier.resume(primal, dual);
    barrier.observe(run.form.route() == Route.REDUCED, 1);
    takeEstimatedDuals();
    return true;
  }

  private void takeEstimatedDuals() {
    points.moveTo(
        points.site(), run.barrier.atLeast(points.site().x(), stopping.z), points.current().y);
    arrive();
  }

  /** Returns whether bounds cut the last step. */
  boolean wasCut() {
    return cut;
  }

  double radius() {
    return radius.value();
  }

  Stopping stopping() {
    return stopping;
  }

  /** Returns whether the residuals of any point are known. */
  boolean hasMeasured() {
    return measured;
  }
}
