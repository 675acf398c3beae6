package fletcher.core.internal.standard;

import fletcher.core.problem.Bounds;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a problem says of itself apart from its functions, asked for once and checked. */
public final class Declaration {
  final Problem problem;
  final Space space;
  final int variables;
  final int constraints;
  final @Nullable Bounds variableBounds;
  final @Nullable Bounds constraintBounds;
  final @Nullable Metric metric;
  final StatePlaces state;
  final boolean hasExplicitLinear;
  final double operatorError;
  private final double @Nullable [] scales;

  /** Reads a problem. Collective. */
  public Declaration(Problem problem, Options options) {
    this.problem = problem;
    space = problem.space();
    variables = problem.variables();
    constraints = problem.constraints();
    if (variables < 0 || constraints < 0) {
      throw new IllegalArgumentException("variables() and constraints() must not be negative");
    }
    constraintBounds = problem.constraintBounds().orElse(null);
    if (constraintBounds != null) {
      Lengths.require("constraintBounds()", constraintBounds.size(), constraints);
    }
    variableBounds = problem.variableBounds().orElse(null);
    if (variableBounds != null) {
      Lengths.require("variableBounds()", variableBounds.size(), variables);
    }
    metric = options.euclidean() ? null : problem.metric().orElse(null);
    if (metric != null) {
      Lengths.require("metric().diagonal()", metric.diagonal().length, variables);
    }
    scales = problem.variableScales().orElse(null);
    if (scales != null) {
      Lengths.require("variableScales()", scales.length, variables);
      if (!Arrays.stream(scales).allMatch(scale -> scale >= 0 && Double.isFinite(scale))) {
        throw new IllegalArgumentException("variableScales() must be finite and at least 0");
      }
    }
    operatorError = problem.operatorError();
    if (!(operatorError >= 0)) {
      throw new IllegalArgumentException(
          "operatorError() must be at least 0, but is " + operatorError);
    }
    state = new StatePlaces(problem, space);
    hasExplicitLinear =
        space.any(IntStream.range(0, constraints).anyMatch(problem::isExplicitLinear));
  }

  public Space space() {
    return space;
  }

  public boolean hasMetric() {
    return metric != null;
  }

  /** Returns whether any variable has a bound, or any constraint is an inequality. Collective. */
  public boolean hasBounds() {
    return Limits.of(
            space,
            variableBounds,
            variables,
            new Rows(variables, constraintBounds).slackRows.length)
        .exist();
  }

  /** Returns the size that the problem gives for a variable, or 0. */
  double scale(int variable) {
    return scales == null ? 0 : scales[variable];
  }
}
