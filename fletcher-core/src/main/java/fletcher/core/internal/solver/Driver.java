package fletcher.core.internal.solver;

import fletcher.core.internal.checkpoint.CheckpointFile;
import fletcher.core.internal.standard.Clock;
import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import fletcher.core.run.Options.PenaltyRule;
import fletcher.core.run.Status;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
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

  private record Solved(Report report, double barrier) {}

  private Driver(Options options, Clock clock) {
    this.clock = clock;
    this.options = options;
  }

  /** Solves a problem. */
  public static Report solve(Problem problem, Options options) {
    if (!options.splitSolves() && options.penaltyRule() != PenaltyRule.FIXED) {
      throw new IllegalArgumentException("splitSolves may be off only with a fixed penalty");
    }
    try (Clock clock = new Clock(options.timeLimit())) {
      return new Driver(options, clock).solve(problem, options, 0).report;
    }
  }

  /** Solves a problem's state equation from x. */
  public static Report solveState(Problem problem, double[] x) {
    try (Clock clock = new Clock(Optional.empty())) {
      return new Level(problem, Options.defaults(), 0, clock, true).solveState(x);
    }
  }

  private Solved solve(Problem problem, Options settings, int depth) {
    double[] y = options.startMultipliers().orElse(new double[0]);
    if (options.resume().isPresent()) {
      return solve(problem, settings, depth, read(problem, options.resume().get()), null);
    }
    Optional<double[]> guess = options.start();
    if (guess.isPresent()) {
      return solve(problem, settings, depth, Start.warm(guess.get(), y), null);
    }
    Refined refined =
        options.coarseStart() && options.startMultipliers().isEmpty()
            ? solveCoarser(problem, depth)
            : null;
    if (refined != null && refined.start != null) {
      Solved solved = solve(problem, settings, depth, refined.start, refined.report);
      if (solved.report.status() != Status.EVALUATION_ERROR) {
        return solved;
      }
    }
    return solve(
        problem,
        settings,
        depth,
        Start.own(problem.start(), y),
        refined == null ? null : refined.report);
  }

  private Solved solve(
      Problem problem, Options settings, int depth, Start start, @Nullable Report coarse) {
    Level level = new Level(problem, settings, depth, clock, depth > 0);
    if (coarse != null && coarse.status() == Status.STOPPED) {
      level.monitor.requestStop();
    }
    Report report = level.solve(start, coarse);
    return new Solved(report, level.barrier());
  }

  /** A coarser solve, and the start that it gives if it went well enough. */
  private record Refined(Report report, @Nullable Start start) {}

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
                  solved.barrier));
      default -> new Refined(report, null);
    };
  }

  private static Start read(Problem problem, Path file) {
    try {
      return Start.continued(CheckpointFile.read(file, problem, problem.space()), null);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure.getMessage(), failure);
    }
  }
}
