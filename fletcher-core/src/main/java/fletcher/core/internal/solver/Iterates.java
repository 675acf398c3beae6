package fletcher.core.internal.solver;

import fletcher.core.internal.augmented.Solution;
import fletcher.core.internal.barrier.Duals;
import fletcher.core.internal.context.Run;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.standard.AdjointCheck;
import fletcher.core.internal.standard.Halt;
import fletcher.core.internal.standard.Site;
import fletcher.core.run.Status;

/**
 * The current point and one trial point. Nothing that happens to a trial touches the current one.
 */
final class Iterates {
  private final Run run;
  private PenaltyPoint current;
  private PenaltyPoint trial;
  private boolean started;

  private Site first;

  /** Takes over the start, which is not measured yet. */
  Iterates(Run run, Site start) {
    first = start;
    this.run = run;
    // The first touch of fresh memory is slow, so two threads share it.
    var both = new PenaltyPoint[2];
    run.space.forRange(
        both.length,
        run.form.variables(),
        (part, from, to) -> {
          for (int k = from; k < to; k++) {
            both[k] = run.newPoint();
          }
        });
    current = both[0];
    trial = both[1];
  }

  PenaltyPoint current() {
    return current;
  }

  PenaltyPoint trial() {
    return trial;
  }

  /** Returns the current point's site, or the start while none is measured. */
  Site site() {
    return started ? current.site() : first;
  }

  /** Replaces the start before it is measured. */
  void startAt(Site site) {
    if (site != first) {
      first.close();
      first = site;
    }
  }

  /** Runs the dot-product test at {@link #site}. */
  void checkAdjoint() {
    AdjointCheck.run(run.form, site(), scratch().p, scratch().wp, scratch().q, moreScratch().q);
  }

  boolean hasStarted() {
    return started;
  }

  /** Returns storage that is free while no trial point is measured. */
  Solution scratch() {
    return trial.normal;
  }

  /** Returns a second such storage. */
  Solution moreScratch() {
    return trial.tangent;
  }

  /** Measures a trial point, and returns false, with the site closed, if φ is not defined there. */
  boolean measureTrial(Site site, Duals duals, double[] guess) {
    try {
      trial.measure(site, duals, guess, run.accuracy.ofPoint());
      return true;
    } catch (Halt halt) {
      site.close();
      if (halt.status() != Status.EVALUATION_ERROR) {
        throw halt;
      }
      return false;
    }
  }

  void acceptTrial() {
    PenaltyPoint old = current;
    current = trial;
    trial = old;
    if (started && old.site() != current.site()) {
      old.site().close();
    }
    started = true;
  }

  /** Makes a site the current point, whatever φ is there. */
  void moveTo(Site site, Duals duals, double[] guess) {
    trial.measure(site, duals, guess, run.accuracy.ofPoint());
    acceptTrial();
  }

  /** Measures the current point again, for a new accuracy or a new φ. */
  void measureAgain() {
    current.measure(current.site(), current.duals(), current.y, run.accuracy.ofPoint());
  }
}
