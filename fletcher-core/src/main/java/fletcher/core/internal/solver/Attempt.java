package fletcher.core.internal.solver;

import fletcher.core.internal.checkpoint.Snapshot;
import fletcher.core.internal.context.Monitor;
import fletcher.core.internal.context.Run;
import fletcher.core.internal.interrupt.Interruption;
import fletcher.core.internal.kink.Chatter;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.policy.BarrierSchedule;
import fletcher.core.internal.policy.Stopping;
import fletcher.core.internal.restoration.StateSolve;
import fletcher.core.internal.standard.Halt;
import fletcher.core.internal.standard.Route;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.internal.systems.Escalation;
import fletcher.core.run.Status;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A solve on one route and in one set of units: its opening, its iteration and its end. */
final class Attempt {
  /** The state is solved first unless it is within this share of its size, and then this far. */
  private static final double STATE_TOLERANCE = 1e-2;

  /** A start whose relative residuals are below this is taken for a solution of a like problem. */
  private static final double NEAR = 0.25;

  /** The first μ suits at least this margin, so that it holds a variable that is near its bound. */
  private static final double LEAST_MARGIN = 1e-8;

  /** It has done harm if f rose by this multiple of what it could have gained. */
  private static final double MOST_HARM = 10;

  /** Beyond this multiple the state has blown up, even if it solves its equation. */
  private static final double RUIN = 1e8;

  /** When f has shrunk, a variable keeps this share of its size, however near zero it is. */
  private static final double LEAST_KEPT = 1e-6;

  /** How an attempt ends. */
  sealed interface End {}

  /** With the report, and the last μ in the units of the user's f. */
  record Finished(Report report, double barrier) implements End {}

  /** With a start for another attempt. */
  record Again(Start start, double[] leastSizes) implements End {
    Again(Start start) {
      this(start, new double[0]);
    }
  }

  private final Level level;
  private final StandardForm form;
  private final Space space;
  private final Monitor monitor;
  private final Reporter reporter;

  Attempt(Level level, StandardForm form, Reporter reporter) {
    this.level = level;
    this.form = form;
    this.reporter = reporter;
    space = form.space();
    monitor = level.monitor;
  }

  End from(Start start) {
    Site site;
    Run run;
    try (var unused = limitFactorizations()) {
      site = form.start(start.state().x(), start.margin(), start.route());
      if (site.isRefused()) {
        return isGuess(start) ? cold(start) : new Finished(reporter.refused(site), 0);
      }
      if (isGuess(start)
          && !form.route().usesOwnSolves()
          && space.maxAbs(site.c()) > NEAR * form.units().length()) {
        return cold(start);
      }
      run = new Run(form, level.options, monitor, site);
    } catch (Halt limit) {
      Site first = form.firstPoint(start.state().x(), start.margin());
      return new Finished(reporter.unmeasured(first, limit), 0);
    }
    Iterates points = new Iterates(run, site);
    TrustRegion region = new TrustRegion(run, points, level.auxiliary, level::solveRelaxed);
    Runnable escalate = level.escalation.watcher(form, points::site);
    form.watch(
        () -> {
          monitor.clock.tick(space);
          escalate.run();
        });
    Halt ending;
    try (var unused = limitFactorizations()) {
      open(run, start, points);
      if (isGuess(start) && !region.adoptIfNear(NEAR)) {
        return cold(start);
      }
      Chatter chatter = new Chatter(level.problem);
      Runnable checkpoint =
          () -> {
            level.save(() -> snapshot(run, points, region));
            chatter.check(region.radius(), region.stopping().dual());
            PenaltyPoint point = points.current();
            level.escalation.watch(
                form, point.site(), point.primal(), region.stopping().size(), region.wasCut());
          };
      if (!region.minimize(start.state().radius(), checkpoint, level.mayRescale())) {
        Snapshot reached = snapshot(run, points, null);
        // A μ chosen for a far smaller f would pin the iterates to the first bounds that they meet.
        boolean grown = region.stopping().terms() > form.units().gain();
        return new Again(
            grown
                ? Start.cold(reached.x(), reached.multipliers())
                : Start.continued(reached, form.route()),
            IntStream.range(0, form.userVariables())
                .mapToDouble(i -> (grown ? 1 : LEAST_KEPT) * form.size(i))
                .toArray());
      }
      ending = new Halt(Status.CONVERGED, "");
    } catch (Escalation.Due due) {
      form.watch(() -> {});
      Route next = level.escalation.next(form, points.site(), monitor::notice);
      return new Again(
          points.hasStarted()
              ? Start.continued(snapshot(run, points, null), next)
              : start.on(next));
    } catch (Halt halt) {
      if (isGuess(start) && !points.hasStarted() && halt.status() == Status.EVALUATION_ERROR) {
        return cold(start);
      }
      boolean lost =
          halt.status() == Status.INFEASIBLE || halt.status() == Status.LINEAR_SOLVE_FAILED;
      if (lost && level.escalation.retreats(form)) {
        form.watch(() -> {});
        monitor.notice(
            "The state equation failed with the control held still, so the solver changed to steps in both.");
        return new Again(start.on(Route.PRECONDITIONED));
      }
      ending = halt;
    }
    form.watch(() -> {});
    return finish(run, points, region, ending);
  }

  /** Ranks could not agree on the end from within factorizations that each makes by itself. */
  private Interruption limitFactorizations() {
    boolean isAlone = space.communicator().size() == 1;
    return new Interruption(isAlone ? () -> monitor.clock.check(space) : () -> {});
  }

  /** Only bounds make a difference between a start near a solution and one far from it. */
  private boolean isGuess(Start start) {
    return start.kind() == Start.Kind.WARM && form.limits().exist();
  }

  private static End cold(Start start) {
    return new Again(Start.cold(start.state().x(), start.state().multipliers()));
  }

  /** Checks the adjoint, approaches the constraints, and measures the first point. */
  private void open(Run run, Start start, Iterates points) {
    points.checkAdjoint();
    if (run.linear != null) {
      Site landed = run.evaluate(points.site(), new double[form.variables()]);
      if (landed.isRefused()) {
        throw new Halt(Status.EVALUATION_ERROR, "on the linear constraints, " + landed.refusal());
      }
      points.startAt(landed);
    } else if ((start.kind() == Start.Kind.COLD || start.route() == Route.REDUCED)
        && level.options.safeguards()) {
      solveState(points, start.kind() == Start.Kind.COLD);
    }
    Snapshot state = start.state();
    double unit = Math.abs(form.objectiveFactor());
    if (state.barrier() > 0 || run.barrier.isActive()) {
      double margin = Math.max(start.margin(), LEAST_MARGIN);
      run.barrier.setMu(
          state.barrier() > 0
              ? unit * state.barrier()
              : BarrierSchedule.first(form.units(), margin));
    }
    if (state.penalty() > 0) {
      run.parameters.sigma = unit * state.penalty();
    }
    if (state.regularization() > 0 && run.parameters.delta > 0) {
      run.parameters.delta = state.regularization();
    }
    double[] y =
        space.any(state.multipliers().length > 0)
            ? form.fromUserMultipliers(state.multipliers())
            : new double[form.constraints()];
    points.moveTo(points.site(), run.barrier.centered(points.site().x()), y);
  }

  /**
   * Solves the state equation for the start's control. The result is not used if f rises by more
   * than it could have fallen, if it failed, or if the start's state knew something that its
   * control did not.
   */
  private void solveState(Iterates points, boolean cold) {
    Site first = points.site();
    if (form.hasInequalityInState() || first.stateSolver().isEmpty()) {
      return;
    }
    StateSolve newton = new StateSolve(form, monitor, first);
    newton.solve(STATE_TOLERANCE);
    boolean doubtful =
        (cold && form.isStateGiven(first.x())) || !(newton.relativeStep() <= STATE_TOLERANCE);
    double harm = (newton.site().objective() - first.objective()) / form.units().gain();
    if (harm > (doubtful ? MOST_HARM : RUIN)) {
      newton.site().close();
    } else {
      points.startAt(newton.site());
    }
  }

  private End finish(Run run, Iterates points, TrustRegion region, Halt first) {
    Halt ending = first;
    if (!region.hasMeasured()) {
      String cause = String.valueOf(ending.getMessage());
      boolean placed =
          ending.status() == Status.EVALUATION_ERROR
              || ending.status() == Status.LINEAR_SOLVE_FAILED;
      return new Finished(
          reporter.unmeasured(
              points.site(), placed ? ending.withCause("at the start, " + cause) : ending),
          run.barrier.mu() / Math.abs(form.objectiveFactor()));
    }
    if (!level.auxiliary
        && ending.status() != Status.TIME_LIMIT
        && ending.status() != Status.STOPPED) {
      try {
        points.checkAdjoint();
      } catch (Halt wrong) {
        ending = wrong;
      }
    }
    Stopping stopping = region.stopping();
    if (ending.status() == Status.CONVERGED && stopping.tolerance() > level.options.tolerance()) {
      monitor.notice("Progress stopped, so the acceptable tolerance was applied.");
    }
    level.save(() -> snapshot(run, points, region));
    return new Finished(
        reporter.measured(run, points.site(), stopping, ending, points.scratch()),
        run.barrier.mu() / Math.abs(form.objectiveFactor()));
  }

  /** Without the region, σ and the radius are left for the next attempt to choose. */
  private Snapshot snapshot(Run run, Iterates points, @Nullable TrustRegion region) {
    double unit = Math.abs(form.objectiveFactor());
    return new Snapshot(
        Arrays.copyOf(points.site().x(), form.userVariables()),
        form.toUserMultipliers(points.current().y),
        monitor.iterations,
        monitor.restorationSteps,
        region == null ? 0 : run.parameters.sigma / unit,
        run.parameters.delta,
        region == null ? 0 : region.radius(),
        run.barrier.mu() / unit);
  }
}
