package fletcher.examples.nl.graph;

import fletcher.core.problem.Evaluation;
import java.util.BitSet;
import java.util.Optional;

/** Evaluates a graph at any point. It holds nothing that changes, so solves may share it. */
public final class Evaluator {
  /** Any graph may take this many steps for a matrix, which take about 100 MB. */
  private static final int FREE_STEPS = 4_000_000;

  private static final int STEPS_PER_EDGE = 8;

  /** Keeps the recorders' arrays within the range of an int. */
  private static final int MOST_STEPS = 100_000_000;

  /**
   * A Hessian with more entries than this, and two for each edge, is dense but of low rank, so
   * products are far cheaper than a factorization. This many fill a triangle of 700 variables.
   */
  private static final long FREE_HESSIAN_ENTRIES = 250_000;

  private final ExpressionGraph graph;
  private final BitSet fixed;
  private final Optional<Tape> jacobian;
  private final Optional<Tape> hessian;

  /**
   * Finds the patterns of the Jacobian and the Hessian, and leaves out one that is too dense.
   *
   * @param fixed the variables that cannot move, in which a derivative that does not exist is 0
   */
  public Evaluator(ExpressionGraph graph, BitSet fixed) {
    this(
        graph,
        fixed,
        (int) Math.min(FREE_STEPS + (long) STEPS_PER_EDGE * graph.edges(), MOST_STEPS));
  }

  /** Leaves out the entries of a matrix that takes more than {@code maxSteps} multiplications. */
  Evaluator(ExpressionGraph graph, BitSet fixed, int maxSteps) {
    this.graph = graph;
    this.fixed = fixed;
    jacobian = JacobianRecorder.record(graph, maxSteps);
    hessian =
        HessianRecorder.record(graph, maxSteps)
            .filter(tape -> tape.entries() <= FREE_HESSIAN_ENTRIES + 2L * graph.edges());
  }

  /** Returns the functions and derivatives at x. What is undefined there is not finite. */
  public Evaluation at(double[] x) {
    if (x.length != graph.variables) {
      throw new IllegalArgumentException(
          "x has length " + x.length + ", but there are " + graph.variables + " variables");
    }
    return new GraphEvaluation(graph, fixed, jacobian, hessian, x);
  }
}
