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

  /** The search for curvature takes this share of the solve's products with H, within limits. */
  private static final double SEARCH_SHARE = 0.05;

  private static final int LEAST_SEARCH = 2;

  /** The limit where products are cheap, or where no step has shown anything of H. */
  private static final int FULL_SEARCH = 50;

  /** A direction is tried both ways at this many lengths, each this share of the last. */
  private static final int LENGTHS = 5;

  private static final double SHORTER = 0.2;

  /** So many more lengths on either side span the units that people use. */
  private static final int UNKNOWN_LENGTHS = 17;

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

  /** Learns from a step that was taken from a point with this dual residual. */
  void observe(Step taken, double dual) {
    hasStepped = true;
    if (taken.onBoundary) {
      lengthPerDual = Double.NaN;
    } else if (taken.tangentLength > 0) {
      lengthPerDual = taken.tangentLength / dual;
    }
  }

  /** Returns whether Newton's step would change neither x nor f by anything that counts. */
  boolean isSettled() {
    PenaltyPoint point = points.current();
    double tolerance = stopping.tolerance();
    boolean costly = !run.form.hasCheapSteps();
    double longest = (costly ? STEP : 1) * tolerance * stopping.size();
    // A step's length per residual is the inverse curvature, and saves a costly step here.
    if (stopping.dual() == 0 || (costly && lengthPerDual * stopping.dual() <= longest)) {
      return true;
    }
    model.moveTo(point);
    model.propose(stopping.size(), costly ? 0.1 : tolerance, step);
    step.fraction = 1;
    double decrease = step.tangentDecrease;
    double irrelevant =
        ROUNDING * termsAlongStep(point)
            + Math.pow(tolerance, 3) * stopping.terms()
            + Math.min(run.barrier.mu(), stopping.gapTolerance());
    return decrease <= irrelevant
        || (step.tangentLength <= longest
            && (costly || decrease <= tolerance * Math.abs(point.objective())));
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
  boolean wantsPolish() {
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
    // Where f has no terms at all, nothing is known of its scale either.
    int beyond = stopping.terms() == 0 ? UNKNOWN_LENGTHS : 0;
    step.scale(space, Math.pow(SHORTER, -beyond));
    for (int k = 0; k < 2 * (LENGTHS + 2 * beyond); k++) {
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
