package fletcher.core.internal.solver;

import fletcher.core.internal.checkpoint.CheckpointFile;
import fletcher.core.internal.checkpoint.Snapshot;
import fletcher.core.internal.context.Monitor;
import fletcher.core.internal.restoration.Relaxation;
import fletcher.core.internal.restoration.StateSolve;
import fletcher.core.internal.standard.Clock;
import fletcher.core.internal.standard.Declaration;
import fletcher.core.internal.standard.Halt;
import fletcher.core.internal.standard.Route;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.internal.systems.Escalation;
import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import fletcher.core.run.Status;
import java.io.IOException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The solve of one problem, from its start to its report. It is one {@link Attempt}, or several if
 * the route or the start has to change on the way.
 */
final class Level {
  /** The state equation alone is solved this far, or to the second share if rounding ends it. */
  private static final double STATE_TOLERANCE = 1e-12;

  private static final double STATE_ACCEPTABLE = 1e-8;

  private static final int MOST_ATTEMPTS = 7;

  final Problem problem;
  final Options options;
  final Declaration declaration;
  final Monitor monitor;
  final Escalation escalation;

  /** Whether the solve only serves another one, and so need not confirm its result. */
  final boolean auxiliary;

  private CheckpointFile.@Nullable Writer checkpoint;
  private double barrier;
  private boolean reduced;
  private int attempts;

  Level(Problem problem, Options options, int level, Clock clock, boolean auxiliary) {
    this.problem = problem;
    this.options = options;
    this.auxiliary = auxiliary;
    declaration = new Declaration(problem, options);
    monitor = new Monitor(declaration.space(), options, level, clock);
    escalation = new Escalation(options, monitor.counts);
  }

  /** Returns the last μ, in the units of the user's f. */
  double barrier() {
    return barrier;
  }

  /** Returns whether the solve was sent to steps in the control alone, as a finer one should be. */
  boolean wasReduced() {
    return reduced;
  }

  Report solve(Start first, @Nullable Report coarse) {
    monitor.iterations = first.state().iterations();
    monitor.restorationSteps = first.state().restorationSteps();
    Start start = first;
    if (first.kind() == Start.Kind.OWN) {
      // Trying whether a start is a solution costs a measurement, which for a field is dear.
      Snapshot state = first.state();
      start =
          declaration.hasBounds() && !declaration.hasMetric()
              ? Start.warm(state.x(), state.multipliers())
              : Start.cold(state.x(), state.multipliers());
    }
    double[] leastSizes = {};
    while (true) {
      try (StandardForm form = new StandardForm(declaration, options, monitor.counts)) {
        form.inherit(leastSizes);
        reduced |= start.route() == Route.REDUCED;
        Attempt attempt = new Attempt(this, form, new Reporter(problem, form, monitor, coarse));
        Attempt.End end = attempt.from(start);
        if (end instanceof Attempt.Finished finished) {
          barrier = finished.barrier();

          saveIfCutShortInOpening(start, finished.report());
          return finished.report();
        }
        start = ((Attempt.Again) end).start();
        attempts++;
        leastSizes = ((Attempt.Again) end).leastSizes();
      }
    }
  }

  /**
   * There is no σ yet, but the work so far is to be counted. A continued start is saved already.
   */
  private void saveIfCutShortInOpening(Start start, Report report) {
    Status status = report.status();
    boolean cutShort =
        status == Status.STOPPED || status == Status.TIME_LIMIT || status == Status.ITERATION_LIMIT;
    if (cutShort && Double.isNaN(report.penalty()) && start.kind() != Start.Kind.CONTINUED) {
      save(
          () ->
              new Snapshot(
                  report.x(),
                  report.multipliers(),
                  report.iterations(),
                  report.restorationSteps(),
                  0,
                  0,
                  0,
                  0));
    }
  }

  /** Returns whether the units may be read again; x that runs away must be allowed to show it. */
  boolean mayRescale() {
    return attempts < MOST_ATTEMPTS;
  }

  void saveWith(CheckpointFile.Writer writer) {
    checkpoint = writer;
  }

  /** Writes a checkpoint, if this level has a writer. */
  void save(Supplier<Snapshot> snapshot) {
    try {
      if (checkpoint != null) {
        checkpoint.write(Splitting.joined(problem, snapshot.get()), monitor.work());
      }
    } catch (IOException failure) {
      monitor.notice("A checkpoint was not written: " + failure.getMessage());
    }
  }

  /** Solves the state equation alone. */
  Report solveState(double[] x) {
    try (StandardForm form = new StandardForm(declaration, options, monitor.counts)) {
      Reporter reporter = new Reporter(problem, form, monitor, null);
      Site site = form.start(x, 0, Route.PRECONDITIONED);
      if (site.isRefused()) {
        return reporter.refused(site);
      }
      if (site.stateSolver().isEmpty() || form.hasInequalityInState()) {
        throw new IllegalArgumentException(
            "problem must give a stateSolver(), and have equations as its only constraints");
      }
      StateSolve newton = new StateSolve(form, monitor, site);
      try {
        newton.solve(STATE_TOLERANCE);
      } catch (Halt limit) {
        return reporter.unmeasured(newton.site(), limit);
      }
      return reporter.unmeasured(
          newton.site(),
          newton.relativeStep() < STATE_ACCEPTABLE
              ? new Halt(Status.CONVERGED, "")
              : new Halt(Status.STALLED, "Newton's method on the state failed"));
    }
  }

  /** Solves a relaxation of this level's problem, on the same clock. */
  Relaxation.Solved solveRelaxed(Problem relaxed, Options settings, double mu) {
    Level inner = new Level(relaxed, settings, 0, monitor.clock, true);
    double[] none = {};
    Report report =
        inner.solve(
            mu >= 0
                ? Start.continued(relaxed.start(), none, mu)
                : Start.cold(relaxed.start(), none),
            null);
    return new Relaxation.Solved(
        report.status(), report.primal(), report.x(), report.multipliers(), inner.barrier);
  }
}
