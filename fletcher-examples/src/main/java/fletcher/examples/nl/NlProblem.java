package fletcher.examples.nl;

import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.examples.nl.graph.Evaluator;
import fletcher.krylov.space.Space;
import java.util.Optional;
import java.util.stream.IntStream;

/** The problem in a .nl file, with its variables and constraints in the file's order. */
final class NlProblem implements Problem {
  private final Evaluator evaluator;
  private final double[] start;
  private final Optional<double[]> scales;
  private final Bounds variableBounds;
  private final Bounds constraintBounds;
  private final boolean maximizes;
  private final String identity;

  NlProblem(
      Evaluator evaluator,
      double[] start,
      Optional<double[]> scales,
      Bounds variableBounds,
      Bounds constraintBounds,
      boolean maximizes,
      String identity) {
    this.evaluator = evaluator;
    this.start = start;
    this.scales = scales;
    this.variableBounds = variableBounds;
    this.constraintBounds = constraintBounds;
    this.maximizes = maximizes;
    this.identity = identity;
  }

  @Override
  public int variables() {
    return start.length;
  }

  @Override
  public int constraints() {
    return constraintBounds.size();
  }

  @Override
  public double[] start() {
    return start.clone();
  }

  @Override
  public Evaluation evaluate(double[] x) {
    return evaluator.at(x);
  }

  /** One thread: graphs and factorizations, which take the time, have no parallel loops. */
  @Override
  public Space space() {
    return Space.ofThreads(1);
  }

  @Override
  public Optional<double[]> variableScales() {
    return scales.map(double[]::clone);
  }

  @Override
  public Optional<Bounds> variableBounds() {
    boolean bounded =
        IntStream.range(0, variables())
            .anyMatch(
                j ->
                    Double.isFinite(variableBounds.lower(j))
                        || Double.isFinite(variableBounds.upper(j)));
    return bounded ? Optional.of(variableBounds) : Optional.empty();
  }

  @Override
  public Optional<Bounds> constraintBounds() {
    return Optional.of(constraintBounds);
  }

  @Override
  public boolean maximizes() {
    return maximizes;
  }

  @Override
  public String identity() {
    return identity;
  }
}
