package fletcher.core.internal.solver;

import fletcher.core.internal.checkpoint.CheckpointFile;
import fletcher.core.internal.standard.Clock;
import fletcher.core.internal.standard.Route;
import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import fletcher.core.run.Options.PenaltyRule;
import fletcher.core.run.Status;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds a solve its start: a checkpoint, the user's guess, a coarser solution or the problem's own.
 */
public final class Driver {
  /** A coarser solution differs from the finer one by more than this anyway. */
  private static final double COARSE_TOLERANCE = 1e-4;

  private static final int COARSE_ITERATIONS = 200;

  private final Options options;
  private final Clock clock;
  private final Checkpoints checkpoints;

  private record Solved(Report report, double barrier, boolean reduced, int factored) {}

  private Driver(Problem problem, Options options, Clock clock) {
    checkpoints = new Checkpoints(problem, options);
    this.clock = clock;
    this.options = options;
  }

  /** Solves a problem. */
  public static Report solve(Problem problem, Options options) {
    if (!options.splitSolves() && options.penaltyRule() != PenaltyRule.FIXED) {
      throw new IllegalArgumentException("splitSolves may be off only with a fixed penalty");
    }
    try (Clock clock = new Clock(options.timeLimit())) {
      return new Driver(problem, options, clock).solve(problem, options, 0).report;
    }
  }

  /** Solves a problem's state equation from x. */
  public static Report solveState(Problem problem, double[] x) {
    try (Clock clock = new Clock(Optional.empty())) {
      return new Level(problem, Options.defaults(), 0, clock, true).solveState(x);
    }
  }

  private Solved solve(Problem problem, Options settings, int depth) {
    Optional<CheckpointFile.Saved> saved = checkpoints.saved(depth, problem);
    if (saved.isPresent()) {
      Level level = level(problem, settings, depth, null);
      level.monitor.resume(saved.get().work());
      return solve(level, Start.resumed(saved.get().snapshot()), null);
    }
    boolean resumesBelow = checkpoints.isSavedBelow(depth);
    double[] y = options.startMultipliers().filter(given -> depth == 0).orElse(new double[0]);
    Optional<double[]> guess = options.start().filter(given -> depth == 0 && !resumesBelow);
    if (guess.isPresent()) {
      return solve(level(problem, settings, depth, null), Start.warm(guess.get(), y), null);
    }
    Refined refined =
        resumesBelow || (options.coarseStart() && options.startMultipliers().isEmpty())
            ? solveCoarser(problem, depth)
            : null;
    if (refined != null && refined.start != null) {
      Level level = level(problem, settings, depth, refined.report);
      level.escalation.follow(refined.factored);
      Solved solved = solve(level, refined.start, refined.report);
      if (solved.report.status() != Status.EVALUATION_ERROR) {
        return solved;
      }
    }
    Report coarse = refined == null ? null : refined.report;
    return solve(level(problem, settings, depth, coarse), Start.own(problem.start(), y), coarse);
  }

  private Level level(Problem problem, Options settings, int depth, @Nullable Report coarse) {
    Level level = new Level(Splitting.smooth(problem), settings, depth, clock, depth > 0);
    checkpoints.notice().ifPresent(level.monitor::notice);
    Status below = coarse == null ? null : coarse.status();
    if (below == Status.STOPPED) {
      level.monitor.requestStop();
    } else if (below != Status.TIME_LIMIT) {
      // A solve that was cut short on a coarser mesh keeps that checkpoint, and resumes there.
      checkpoints.writer(depth, problem).ifPresent(level::saveWith);
    }
    return level;
  }

  private static Solved solve(Level level, Start start, @Nullable Report coarse) {
    Report report = level.solve(Splitting.split(level.problem, start), coarse);
    return new Solved(
        Splitting.joined(level.problem, report),
        level.barrier(),
        level.wasReduced(),
        level.escalation.factoredMeshes());
  }

  /** A coarser solve, and the start that it gives if it went well enough. */
  private record Refined(Report report, @Nullable Start start, int factored) {}

  /** The coarser problem is let go on return, before the finer one takes its memory. */
  private @Nullable Refined solveCoarser(Problem problem, int depth) {
    Problem.Coarse coarser = problem.coarser().orElse(null);
    if (coarser == null) {
      return null;
    }
    Options rough =
        options
            .withTolerance(Math.max(options.tolerance(), COARSE_TOLERANCE))
            .withIterationLimit(Math.min(options.iterationLimit(), COARSE_ITERATIONS));
    Solved solved = solve(coarser.problem(), rough, depth + 1);
    Report report = solved.report;
    return switch (report.status()) {
      case CONVERGED, STOPPED, TIME_LIMIT, ITERATION_LIMIT ->
          new Refined(
              report,
              Start.continued(
                      coarser.refineVariables(report.x()),
                      coarser.refineMultipliers(report.multipliers()),
                      solved.barrier)
                  .on(solved.reduced ? Route.REDUCED : null),
              solved.factored);
      default -> new Refined(report, null, 0);
    };
  }
}
