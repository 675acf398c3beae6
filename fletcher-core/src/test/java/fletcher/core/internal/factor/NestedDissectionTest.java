package fletcher.core.internal.factor;

import static org.assertj.core.api.Assertions.assertThat;

import fletcher.core.problem.SparseMatrix;
import fletcher.core.testing.Matrices;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NestedDissectionTest {
  @Test
  void aCubeTakesLessThanTwoThirdsOfTheWorkOfMinimumDegree() {
    int side = 20;
    int n = side * side * side;
    var cube = new Matrices(n, n);
    for (int i = 0; i < n; i++) {
      for (int stride = 1; stride < n; stride *= side) {
        cube.add(i, i / stride % side > 0 ? i - stride : i, 1);
      }
    }
    SparseMatrix a = cube.build();
    int[] greedy = MinimumDegree.order(graph(a), new int[0], () -> {}).nodes;
    assertThat(Analysis.of(a, () -> {}).flops())
        .isLessThan(Analysis.ofLower(a, greedy, () -> {}).flops() * 2 / 3);
  }

  @Test
  void anyGraphIsOrderedWholeWithTheWorkThatWasAnnounced() {
    var random = new Random(3);
    for (int trial = 0; trial < 40; trial++) {
      int n = 1 + random.nextInt(900);
      int reach = trial % 2 == 0 ? n : 12;
      var matrix = new Matrices(n, n);
      for (int edge = random.nextInt(3 * n); edge > 0; edge--) {
        int i = random.nextInt(n);
        matrix.add(i, trial % 5 == 0 ? i % 3 : Math.max(0, i - random.nextInt(reach)), 1);
      }
      Adjacency graph = graph(matrix.build());
      var order =
          MinimumDegree.order(graph, NestedDissection.separators(graph, () -> {}), () -> {});
      assertThat(IntStream.of(order.nodes).sorted().toArray())
          .isEqualTo(IntStream.range(0, n).toArray());
      double squares =
          IntStream.of(new EliminationTree(graph, order.nodes).counts)
              .mapToDouble(count -> count * (count - 1.0) + 1.0 / 3)
              .sum();
      assertThat(order.flops).isBetween(0.99 * squares, 1.01 * squares);
    }
  }

  private static Adjacency graph(SparseMatrix a) {
    return Adjacency.of(a.rowStarts(), a.columnIndices());
  }
}
