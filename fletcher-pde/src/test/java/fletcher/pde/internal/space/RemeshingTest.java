package fletcher.pde.internal.space;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import fletcher.krylov.space.Space;
import fletcher.pde.Mesh;
import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.element.QuadraticBasis;
import fletcher.pde.testing.Measures;
import fletcher.pde.testing.ThreadRanks;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RemeshingTest {
  private static final int RANKS = 3;

  static Stream<Mesh> meshes() {
    double[][] corners = {{0, 0, 0}, {2, 0, 0}, {0.3, 1, 0}, {0, 0.2, 1}};
    double[][] square = {{0, 0}, {1, 0}, {1.2, 1}, {0, 0.9}};
    return Stream.of(
        Mesh.interval(0, 1, 5),
        Mesh.rectangle(0, 2, 0, 1, 4, 5),
        Mesh.box(0, 1, 0, 2, 0, 1, 2, 3, 2),
        Mesh.of(square, new int[][] {{0, 1, 2}, {0, 2, 3}}).refined(),
        Mesh.of(corners, new int[][] {{0, 1, 2, 3}}).refined());
  }

  @ParameterizedTest
  @MethodSource("meshes")
  void polynomialsOfTheElementsDegreeAreKeptInBothDirections(Mesh mesh) {
    Mesh refined = mesh.refined();
    for (Basis basis : List.of(LinearBasis.P1, QuadraticBasis.P2)) {
      ThreadRanks.run(
          RANKS,
          space -> {
            FunctionSpace coarse = on(mesh, space, basis);
            FunctionSpace fine = on(refined, space, basis);
            assertThat(Remeshing.between(coarse, fine).apply(polynomial(coarse)))
                .containsExactly(polynomial(fine), within(1e-11));
            return assertThat(Remeshing.between(fine, coarse).apply(polynomial(fine)))
                .containsExactly(polynomial(coarse), within(1e-11));
          });
    }
  }

  @Test
  void theTablesForGridsAgreeWithLocatingEachNode() {
    IntFunction<List<Mesh>> grids =
        n ->
            List.of(
                Mesh.interval(0, 2, n),
                Mesh.rectangle(0, 2, 0, 3, n + 2, n),
                Mesh.box(0, 2, 0, 3, 0, 1, n + 1, n - 2, n));
    ThreadRanks.run(
        RANKS,
        space -> {
          for (int d = 0; d < 3; d++) {
            FunctionSpace from = on(grids.apply(5).get(d), space, LinearBasis.P1);
            FunctionSpace to = on(grids.apply(9).get(d), space, LinearBasis.P1);
            double[] values = new Random(d).doubles(from.nodeCount()).toArray();
            assertThat(Remeshing.between(from, to).apply(values))
                .containsExactly(new Remeshing(from, to).apply(values), within(1e-14));
          }
          return true;
        });
  }

  @Test
  void everyRankLearnsOfANodeOutsideTheOtherMesh() {
    ThreadRanks.run(
        RANKS,
        space -> {
          FunctionSpace from = on(Mesh.interval(0, 1, 9), space, LinearBasis.P1);
          FunctionSpace to = on(Mesh.interval(0, 1.01, 9), space, LinearBasis.P1);
          return assertThatIllegalArgumentException()
              .isThrownBy(() -> Remeshing.between(from, to))
              .withMessageContaining("[1.01] is outside");
        });
  }

  private static FunctionSpace on(Mesh mesh, Space space, Basis basis) {
    return FunctionSpace.of(Measures.local(mesh, space), basis);
  }

  private static double[] polynomial(FunctionSpace space) {
    return IntStream.range(0, space.nodeCount())
        .mapToDouble(
            node ->
                IntStream.range(0, space.mesh().dimension())
                    .mapToDouble(axis -> (axis + 2) * space.coordinate(node, axis))
                    .sum())
        .map(linear -> Math.pow(1 + linear, space.basis().degree()))
        .toArray();
  }
}
