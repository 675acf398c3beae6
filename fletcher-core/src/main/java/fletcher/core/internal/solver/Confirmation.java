package fletcher.core.internal.solver;

import fletcher.core.internal.context.Run;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.policy.Stopping;
import fletcher.core.internal.standard.Noise;
import fletcher.core.internal.step.SplitModel;
import fletcher.core.internal.step.Step;
import fletcher.krylov.space.Space;

/**
 * What a point must show beyond small residuals: that Newton's step from it is negligible, and that
 * no direction of negative or zero curvature leads down.
 */
final class Confirmation {
  /** Newton's step may be this many times ε as long as x. */
  private static final double STEP = 100;

  /** The share of a derivative's terms that rounding may leave in it. */
  private static final double ROUNDING = 1e-15;

  /** Where rounding has stopped the steps, f may be off by this share of its terms as well. */
  private static final double STALLED_ZERO = 1e-18;

  /** The search for curvature takes this share of the solve's products with H, within limits. */
  private static final double SEARCH_SHARE = 0.05;

  private static final int LEAST_SEARCH = 2;

  /** The limit where products are cheap, or where no step has shown anything of H. */
  private static final int FULL_SEARCH = 50;

  /** A direction is tried both ways at this many lengths or more, each this share of the last. */
  private static final int LENGTHS = 5;

  private static final double SHORTER = 0.2;

  /** Where nothing tells the scale of a direction, this factor either way spans all usual units. */
  private static final double UNKNOWN = 1e12;

  /** A fall of φ counts if it is this many times the noise. */
  private static final double SIGNIFICANT = 100;

  /**
   * Each descent from a stationary point must be paid for by a solve, so there are only so many.
   */
  private static final int MOST_DESCENTS = 20;

  /** A dual residual this far below its tolerance needs no polish. */
  private static final double POLISHED = 1e-3;

  private final Run run;
  private final Space space;
  private final Iterates points;
  private final Stopping stopping;
  private final SplitModel model;
  private final Trial trial;
  private final Step step;
  private final Noise noise;
  private double lengthPerDual = Double.NaN;
  private int descents;
  private boolean hasStepped;
  private boolean polished;

  Confirmation(Run run, Iterates points, Stopping stopping, SplitModel model, Step step) {
    this.run = run;
    this.space = run.space;
    this.points = points;
    this.stopping = stopping;
    this.model = model;
    this.step = step;
    trial = new Trial(run, points, model, stopping);
    noise = new Noise(space);
  }

  /** Returns whether the point needs no further Newton step. */
  boolean holds(boolean stalled) {
    return isSettled(stalled) && (stalled || !wantsPolish());
  }

  /** Learns from a step that was taken from a point with this dual residual. */
  void observe(Step taken, double dual) {
    hasStepped = true;
    if (taken.onBoundary) {
      lengthPerDual = Double.NaN;
    } else if (taken.tangentLength > 0) {
      lengthPerDual = taken.tangentLength / dual;
    }
  }

  /**
   * Returns whether Newton's step would change neither x nor f by anything that counts. Once no
   * step makes progress, f alone is asked.
   */
  private boolean isSettled(boolean stalled) {
    PenaltyPoint point = points.current();
    double tolerance = stopping.tolerance();
    boolean costly = !run.form.hasCheapSteps();
    double longest = (costly ? STEP : 1) * tolerance * stopping.size();
    // A step's length per residual is the inverse curvature, and saves a costly step here.
    double expected = lengthPerDual * stopping.dual();
    if (stopping.dual() == 0
        || (costly
            && expected <= longest
            && expected * stopping.dual() <= stopping.objectiveTolerance())) {
      return true;
    }
    model.moveTo(point);
    model.propose(stopping.size(), costly ? 0.1 : tolerance, step);
    step.fraction = 1;
    double decrease = step.tangentDecrease;
    double irrelevant =
        ROUNDING * termsAlongStep(point)
            + stopping.lastDigits()
            + Math.pow(tolerance, 3) * stopping.terms()
            + Math.min(run.barrier.mu(), stopping.gapTolerance());
    return decrease <= irrelevant
        || ((stalled || step.tangentLength <= longest)
            && decrease
                <= stopping.objectiveTolerance() + (stalled ? STALLED_ZERO * stopping.terms() : 0));
  }

  /** Returns Σ|sᵢ|Tᵢ, where Tᵢ is the size of the terms that make up the gradient's entry. */
  private double termsAlongStep(PenaltyPoint point) {
    double[] x = point.site().x();
    double[] a = points.scratch().p;
    double[] hx = points.scratch().wp;
    point
        .site()
        .hessianOrDifferences(1, new double[point.y.length])
        .apply(noise.fill(i -> x[i], a), hx);
    point.site().gradient(a);
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum +=
          step.vector[i] == 0 ? 0 : Math.abs(step.vector[i]) * (Math.abs(a[i]) + Math.abs(hx[i]));
    }
    return space.sum(sum);
  }

  /**
   * Returns true once, if one more exact step would cheaply take the residual to rounding level.
   * Other programs check a solution in their own units, which may stress a small variable.
   */
  private boolean wantsPolish() {
    boolean wanted =
        !polished
            && hasStepped
            && run.form.hasCheapSteps()
            && stopping.dual() > POLISHED * stopping.dualTolerance();
    polished |= wanted;
    return wanted;
  }

  /** Looks for a way down from a stationary point. If there is one, it ends at the trial point. */
  boolean descends() {
    PenaltyPoint point = points.current();
    long spent = run.form.counts().hessian + run.form.counts().evaluations;
    boolean brief = !run.form.hasCheapSteps() && !Double.isNaN(lengthPerDual);
    int products =
        brief
            ? (int) Math.min(FULL_SEARCH, Math.max(LEAST_SEARCH, SEARCH_SHARE * spent))
            : FULL_SEARCH;
    double radius = Math.max(stopping.size(), run.form.units().length());
    model.moveTo(point);
    if (descents >= MOST_DESCENTS || !model.proposeDescent(noise, radius, products, step)) {
      return false;
    }
    double least = SIGNIFICANT * stopping.noise(point) + run.barrier.mu();
    double longest = 1;
    double shortest = Math.pow(SHORTER, LENGTHS - 1);
    double fall = -step.modelCurvature() / 2;
    if (fall > 0) {
      // From where the fall would be all of f, down to where it would not count.
      double whole = Math.sqrt((Math.abs(point.objective()) + stopping.terms()) / fall);
      longest = run.form.hasCheapSteps() ? Math.max(1, Math.min(whole, UNKNOWN)) : 1;
      shortest = Math.min(shortest, Math.max(Math.sqrt(least / fall), 1 / UNKNOWN));
    } else if (stopping.terms() == 0) {
      longest = UNKNOWN;
      shortest = 1 / UNKNOWN;
    }
    step.scale(space, longest);
    for (int k = 0; step.length >= 0.5 * shortest * radius; k++) {
      if (trial.gains(step, least)) {
        descents++;
        lengthPerDual = Double.NaN;
        return true;
      }
      step.scale(space, k % 2 == 0 ? -1 : -SHORTER);
    }
    return false;
  }
}
