package fletcher.core.internal.context;

import fletcher.core.internal.checkpoint.HistoryLine;
import fletcher.core.internal.checkpoint.Work;
import fletcher.core.internal.standard.Clock;
import fletcher.core.internal.standard.Counts;
import fletcher.core.internal.standard.Halt;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.run.Iteration;
import fletcher.core.run.Options;
import fletcher.core.run.Status;
import fletcher.krylov.space.Space;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Keeps a solve's history, counts and notices, tells the listener, and enforces the limits. */
public final class Monitor {
  public final Counts counts = new Counts();
  public final Clock clock;
  public int iterations;
  public int restorationSteps;

  private final Space space;
  private final Options options;
  private final int level;
  private final List<Iteration> history = new ArrayList<>();
  private final Set<String> notices = new LinkedHashSet<>();
  private boolean stopRequested;

  public Monitor(Space space, Options options, int level, Clock clock) {
    this.space = space;
    this.options = options;
    this.level = level;
    this.clock = clock;
  }

  /** Returns the counts, the time and the history, for a checkpoint. */
  public Work work() {
    long[] all = {
      counts.evaluations,
      counts.hessian,
      counts.adjoint,
      counts.jacobian,
      counts.preconditioner,
      counts.stateSolves
    };
    return new Work(all, clock.seconds(), history());
  }

  /** Counts on from an earlier run's work, before this one has done any. */
  public void resume(Work earlier) {
    long[] all = earlier.counts();
    counts.evaluations = all[0];
    counts.hessian = all[1];
    counts.adjoint = all[2];
    counts.jacobian = all[3];
    counts.preconditioner = all[4];
    counts.stateSolves = all[5];
    clock.countOnFrom(earlier.seconds());
    history.addAll(earlier.history());
  }

  /** Records a step on the constraints alone. */
  public void record(StandardForm form, Iteration.Kind kind, double objective, double primal) {
    record(form, kind, objective, primal, Double.NaN, Double.NaN, Double.NaN, Double.NaN);
  }

  /** Records a step; the values are the standard form's. */
  public void record(
      StandardForm form,
      Iteration.Kind kind,
      double f,
      double primal,
      double dual,
      double sigma,
      double delta,
      double radius) {
    switch (kind) {
      case ACCEPTED, REJECTED -> iterations++;
      case RESTORATION, STATE_SOLVE -> restorationSteps++;
      case START -> {}
    }
    double factor = form.objectiveFactor();
    Iteration line =
        new HistoryLine(
            kind,
            level,
            iterations,
            f / factor,
            primal,
            dual / Math.abs(factor),
            sigma / Math.abs(factor),
            delta,
            radius,
            counts.adjoint,
            clock.seconds());
    history.add(line);
    stopRequested |= space.any(!options.listener().proceed(line));
  }

  /** Makes the solve end at its first check, because a coarser one was stopped. */
  public void requestStop() {
    stopRequested = true;
  }

  /** Throws {@link Halt} if the solve may take no further step. */
  public void checkLimits() {
    if (stopRequested) {
      throw new Halt(Status.STOPPED, "");
    }
    if (Math.max(iterations, restorationSteps) >= options.iterationLimit()) {
      throw new Halt(Status.ITERATION_LIMIT, "");
    }
    clock.check(space);
  }

  public void notice(String text) {
    notices.add(text);
  }

  public List<String> notices() {
    return List.copyOf(notices);
  }

  public List<Iteration> history() {
    return List.copyOf(history);
  }
}
