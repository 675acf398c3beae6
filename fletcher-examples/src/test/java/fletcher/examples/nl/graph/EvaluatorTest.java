package fletcher.examples.nl.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Operator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EvaluatorTest {
  private static final int N = 5;
  private static final int M = 3;

  /** Without steps to spend, every product comes from sweeps over the graph. */
  @ParameterizedTest
  @ValueSource(ints = {0, Integer.MAX_VALUE})
  void derivativesOfRandomGraphsMatchDifferences(int maxSteps) {
    Random random = new Random(7);
    for (int trial = 0; trial < 300; trial++) {
      Evaluator evaluator = new Evaluator(randomGraph(random), new BitSet(), maxSteps);
      double[] x = random.doubles(N, -1, 1).toArray();
      double[] d = random.doubles(N, -1, 1).toArray();
      double[] p = random.doubles(N, -1, 1).toArray();
      double[] y = random.doubles(M, -1, 1).toArray();
      Evaluation point = evaluator.at(x);

      double[] jd = apply(point::jacobianProduct, d, M);
      assertClose(jd, slope(evaluator, x, d, e -> apply((v, c) -> e.constraints(c), x, M)));
      assertClose(
          new double[] {dot(lagrangianGradient(point, y), d)},
          new double[] {
            0.7 * slope(evaluator, x, d, e -> new double[] {e.objective()})[0] - dot(y, jd)
          });
      double[] hd = apply(point.hessian(0.7, y).orElseThrow(), d, N);
      assertClose(hd, slope(evaluator, x, d, e -> lagrangianGradient(e, y)));
      assertClose(
          apply(point.constraintCurvature(p).orElseThrow(), d, M),
          slope(evaluator, x, d, e -> apply(e::jacobianProduct, p, M)));
      if (maxSteps > 0) {
        assertClose(symmetricTimes(point.hessianEntries(0.7, y).orElseThrow(), d), hd);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, Integer.MAX_VALUE})
  void aDerivativeThatDoesNotExistInAFixedVariableIsZero(int maxSteps) {
    GraphBuilder graph = new GraphBuilder(3);
    int root = graph.apply(Operation.SQRT, graph.apply(Operation.TIMES, 0, 1));
    int sum = graph.linear(new int[] {root, 1, 2}, 1, 2, 3);
    var fixed = BitSet.valueOf(new long[] {0b101});
    double[] x = {0, 1, 1};
    Evaluation point = new Evaluator(graph.build(sum, new int[] {sum}), fixed, maxSteps).at(x);
    assertThat(apply((v, out) -> point.gradient(out), x, 3)).containsExactly(0, 2, 3);
    assertThat(apply(point::adjointProduct, new double[] {1}, 3)).containsExactly(0, 2, 3);
    assertThat(apply(point::jacobianProduct, new double[] {1, 1, 1}, 1)).containsExactly(5);
  }

  @Test
  void aLongSumOfSmallTermsHasASparseHessian() {
    int n = 20_000;
    GraphBuilder graph = new GraphBuilder(n);
    int sum = graph.constant(0);
    for (int j = 1; j < n; j++) {
      int term = graph.apply(Operation.SQUARE, graph.linear(new int[] {j, j - 1}, 1, -1));
      sum = graph.linear(new int[] {sum, term}, 1, 1);
    }
    Evaluation point = new Evaluator(graph.build(sum, new int[0]), new BitSet()).at(new double[n]);
    assertThat(point.hessianEntries(1, new double[0]).orElseThrow().values()).hasSize(2 * n - 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {800, 20_000})
  void aDenseHessianHasProductsButNoEntries(int n) {
    double[] ones = new double[n];
    Arrays.fill(ones, 1);
    GraphBuilder graph = new GraphBuilder(n);
    int square = graph.apply(Operation.SQUARE, graph.linear(IntStream.range(0, n).toArray(), ones));
    Evaluation point = new Evaluator(graph.build(square, new int[0]), new BitSet()).at(ones);
    assertThat(point.hessianEntries(1, new double[0])).isEmpty();
    assertThat(apply(point.hessian(1, new double[0]).orElseThrow(), ones, n)).containsOnly(2 * n);
  }

  @Test
  void aRecurrenceOfSharedNodesHasJacobianEntries() {
    int[] powers = new int[20_000];
    GraphBuilder graph = new GraphBuilder(1);
    for (int i = 1; i < powers.length; i++) {
      powers[i] = graph.apply(Operation.TIMES, powers[i - 1], 0);
    }
    Evaluation point = new Evaluator(graph.build(0, powers), new BitSet()).at(new double[] {1});
    assertThat(point.jacobianEntries().orElseThrow().values())
        .isEqualTo(IntStream.rangeClosed(1, powers.length).asDoubleStream().toArray());
  }

  @Test
  void aConstraintWithoutMultiplierCannotSpoilProducts() {
    GraphBuilder graph = new GraphBuilder(1);
    int[] root = {graph.apply(Operation.SQRT, 0)};
    double[] zero = {0};
    Evaluation point =
        new Evaluator(graph.build(graph.apply(Operation.SQUARE, 0), root), new BitSet()).at(zero);
    assertThat(apply(point::adjointProduct, zero, 1)).containsExactly(0);
    assertThat(point.hessianEntries(1, zero).orElseThrow().values()).containsExactly(2);
  }

  /** Operands are drawn from all earlier nodes, so many are shared or repeated. */
  private static ExpressionGraph randomGraph(Random random) {
    GraphBuilder graph = new GraphBuilder(N);
    List<Integer> nodes = new ArrayList<>(IntStream.range(0, N).boxed().toList());
    nodes.add(graph.constant(0.3));
    while (nodes.size() < 25) {
      int[] abc = random.ints(3, 0, nodes.size()).map(nodes::get).toArray();
      nodes.add(
          switch (random.nextInt(6)) {
            case 0 -> graph.linear(abc, random.doubles(3, -1, 1).toArray());
            case 1 -> graph.apply(Operation.TIMES, abc[0], abc[1]);
            case 2 -> graph.apply(Operation.DIVIDE, abc[0], graph.apply(Operation.COSH, abc[1]));
            case 3 -> graph.apply(Operation.SIN, abc[0]);
            case 4 -> graph.apply(Operation.ATAN2, abc[0], graph.apply(Operation.EXP, abc[1]));
            default -> graph.apply(Operation.IF, graph.apply(Operation.LESS, 0, 1), abc[0], abc[1]);
          });
    }
    return graph.build(nodes.get(24), random.ints(M, 0, 25).map(nodes::get).toArray());
  }

  private static double[] slope(
      Evaluator evaluator, double[] x, double[] d, Function<Evaluation, double[]> function) {
    double h = 1e-6;
    double[] ahead = function.apply(evaluator.at(combine(1, x, h, d)));
    double[] behind = function.apply(evaluator.at(combine(1, x, -h, d)));
    return combine(0.5 / h, ahead, -0.5 / h, behind);
  }

  private static double[] lagrangianGradient(Evaluation point, double[] y) {
    double[] gradient = new double[N];
    point.gradient(gradient);
    return combine(0.7, gradient, -1, apply(point::adjointProduct, y, N));
  }

  private static double[] symmetricTimes(SparseMatrix lower, double[] v) {
    double[] product = new double[N];
    for (int i = 0; i < N; i++) {
      for (int k = lower.rowStarts()[i]; k < lower.rowStarts()[i + 1]; k++) {
        int j = lower.columnIndices()[k];
        assertThat(j).isLessThanOrEqualTo(i);
        product[i] += lower.values()[k] * v[j];
        product[j] += j < i ? lower.values()[k] * v[i] : 0;
      }
    }
    return product;
  }

  private static double[] apply(Operator operator, double[] v, int length) {
    double[] out = new double[length];
    Arrays.fill(out, Double.NaN);
    operator.apply(v, out);
    return out;
  }

  private static double[] combine(double a, double[] x, double b, double[] y) {
    return IntStream.range(0, x.length).mapToDouble(i -> a * x[i] + b * y[i]).toArray();
  }

  private static double dot(double[] x, double[] y) {
    return IntStream.range(0, x.length).mapToDouble(i -> x[i] * y[i]).sum();
  }

  private static void assertClose(double[] actual, double[] expected) {
    assertThat(actual).containsExactly(expected, within(1e-7));
  }
}
