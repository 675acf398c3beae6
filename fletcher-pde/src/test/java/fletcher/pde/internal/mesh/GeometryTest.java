package fletcher.pde.internal.mesh;

import static fletcher.pde.Meshes.geometryOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import fletcher.krylov.space.Space;
import fletcher.pde.Mesh;
import fletcher.pde.testing.Measures;
import fletcher.pde.testing.ThreadRanks;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every kind of mesh of the box [0,2] x [0,3] x [0,1], or of its first axes, on 1 to 5 ranks. */
class GeometryTest {
  private static final double[] SIDES = {2, 3, 1};
  private static final double[] VOLUME = {2, 6, 6};
  private static final double[] SURFACE = {2, 10, 22};
  private static final double[] END = {1, 3, 3};

  static Stream<Mesh> meshes() {
    return Stream.of(
            Mesh.interval(0, 2, 6),
            Mesh.rectangle(0, 2, 0, 3, 4, 5),
            Mesh.box(0, 2, 0, 3, 0, 1, 2, 3, 4))
        .flatMap(
            box ->
                Stream.of(
                    named(box),
                    named(box).refined(),
                    named(copy(box)),
                    named(copy(box)).refined()));
  }

  private static Mesh named(Mesh mesh) {
    return mesh.withRegion("half", p -> p[0] < 1).withBoundary("end", p -> p[0] == 2);
  }

  private static Mesh copy(Mesh mesh) {
    var nodes = new double[mesh.nodeCount()][mesh.dimension()];
    for (int node = 0; node < nodes.length; node++) {
      for (int axis = 0; axis < mesh.dimension(); axis++) {
        nodes[node][axis] = mesh.coordinate(node, axis);
      }
    }
    return Mesh.of(
        nodes, LongStream.range(0, mesh.cellCount()).mapToObj(mesh::corners).toArray(int[][]::new));
  }

  private static void onRanks(ThreadRanks.Program<?> program) {
    for (int size : new int[] {1, 2, 3, 5}) {
      ThreadRanks.run(size, program);
    }
  }

  @ParameterizedTest
  @MethodSource("meshes")
  void ownedCellsAndFacetsTileTheDomainOnce(Mesh mesh) {
    int d = mesh.dimension() - 1;
    onRanks(
        space -> {
          LocalMesh local = Measures.local(mesh, space);
          double[] sums = {
            Measures.ofDomain(local),
            Measures.ofRegion(local, "half"),
            Measures.ofFacets(local, local.boundary()),
            Measures.ofBoundary(local, "end"),
            local.ownedCount()
          };
          space.communicator().sum(sums, sums.length);
          return assertThat(sums)
              .containsExactly(
                  new double[] {VOLUME[d], VOLUME[d] / 2, SURFACE[d], END[d], mesh.nodeCount()},
                  within(1e-12));
        });
  }

  @ParameterizedTest
  @MethodSource("meshes")
  void aRankHoldsExactlyTheCellsThatTouchItsNodes(Mesh mesh) {
    int width = mesh.dimension() + 1;
    onRanks(
        space -> {
          LocalMesh local = Measures.local(mesh, space);
          int from = local.firstGlobalNode(space.communicator().rank());
          int[] expected =
              LongStream.range(0, mesh.cellCount())
                  .mapToObj(mesh::corners)
                  .filter(
                      cell ->
                          Arrays.stream(cell)
                              .anyMatch(n -> n >= from && n < from + local.ownedCount()))
                  .flatMapToInt(Arrays::stream)
                  .toArray();
          var corners = new int[(local.cellCount() - 1) * width];
          local.corners(1 % local.cellCount(), local.cellCount() - 1, corners);
          assertThat(local.globalNode(local.firstOwned())).isEqualTo(from);
          return assertThat(Arrays.stream(corners).map(local::globalNode).toArray())
              .isEqualTo(Arrays.copyOfRange(expected, width, expected.length));
        });
  }

  @ParameterizedTest
  @MethodSource("meshes")
  void ghostsGetTheirOwnersValuesAndBoundaryMarks(Mesh mesh) {
    onRanks(
        space -> {
          LocalMesh local = Measures.local(mesh, space);
          var values = new double[local.nodeCount()];
          IntStream.range(local.firstOwned(), local.firstOwned() + local.ownedCount())
              .forEach(node -> values[node] = 1 + local.globalNode(node));
          local.halo().update(values);
          var outer = new BitSet();
          for (int node = 0; node < values.length; node++) {
            assertThat(values[node]).isEqualTo(1 + local.globalNode(node));
            for (int axis = 0; axis < mesh.dimension(); axis++) {
              if (local.coordinate(node, axis) % SIDES[axis] == 0) {
                outer.set(node);
              }
            }
          }
          return assertThat(local.nodesOf(local.boundary())).isEqualTo(outer);
        });
  }

  @ParameterizedTest
  @MethodSource("meshes")
  void exactlyOneRankClaimsEachPointAndItsWeightsRebuildIt(Mesh mesh) {
    int d = mesh.dimension();
    onRanks(
        space -> {
          LocalMesh local = Measures.local(mesh, space);
          var random = new Random(1);
          var claims = new double[200];
          var weights = new double[d + 1];
          for (int i = 0; i < claims.length; i++) {
            // Every other point lies on a lattice that hits nodes, edges and the boundary.
            boolean lattice = i % 2 == 0;
            double[] point =
                Arrays.stream(SIDES, 0, d)
                    .map(s -> s * (lattice ? random.nextInt(5) / 4.0 : random.nextDouble()))
                    .toArray();
            int cell = local.localCell(local.geometry().locate(point, weights));
            if (cell >= local.firstOwnedCell()) {
              claims[i] = 1;
              var rebuilt = new double[d];
              for (int k = 0; k <= d; k++) {
                assertThat(weights[k]).isBetween(0.0, 1.0);
                for (int axis = 0; axis < d; axis++) {
                  rebuilt[axis] += weights[k] * local.coordinate(local.corner(cell, k), axis);
                }
              }
              assertThat(rebuilt).containsExactly(point, within(1e-13));
            }
          }
          space.communicator().sum(claims, claims.length);
          return assertThat(claims).containsOnly(1);
        });
  }

  @ParameterizedTest
  @MethodSource("meshes")
  void onlyRoundingIsForgivenOutside(Mesh mesh) {
    Geometry geometry = geometryOf(mesh);
    var weights = new double[4];
    assertThat(geometry.locate(new double[] {2 + 1e-11, 0.4, 0.3}, weights)).isNotNegative();
    assertThat(geometry.locate(new double[] {2 + 1e-6, 0.4, 0.3}, weights)).isEqualTo(-1);
    assertThat(geometry.locate(new double[] {Double.NaN, 0.4, 0.3}, weights)).isEqualTo(-1);
  }

  @Test
  void theSidesOfABoxAreWhereTheirNamesSay() {
    LocalMesh box = Measures.whole(Mesh.box(0, 2, 0, 3, 0, 1, 2, 3, 4));
    List<String> names = List.of("left", "right", "bottom", "top", "back", "front");
    for (int side = 0; side < names.size(); side++) {
      int axis = side / 2;
      Facets facets = box.boundary(names.get(side));
      assertThat(Measures.ofFacets(box, facets)).isCloseTo(6 / SIDES[axis], within(1e-12));
      assertThat(box.nodesOf(facets).stream().mapToDouble(n -> box.coordinate(n, axis)))
          .containsOnly(side % 2 * SIDES[axis]);
    }
  }

  @Test
  void bisectionGivesCompactSharesWhateverTheGivenOrder() {
    Mesh mesh = copy(Mesh.rectangle(0, 1, 0, 1, 10, 10)).refined().refined();
    List<Integer> ghosts =
        ThreadRanks.run(4, space -> Measures.local(mesh, space)).stream()
            .map(m -> m.nodeCount() - m.ownedCount())
            .toList();
    // A quarter of a 41 by 41 grid has two inner sides of about 21 nodes.
    assertThat(ghosts).allSatisfy(count -> assertThat(count).isLessThan(60));
  }

  @Test
  void repeatedRefinementDoesNotFlattenTetrahedra() {
    Mesh mesh =
        Mesh.of(
            new double[][] {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
            new int[][] {{0, 1, 2, 3}});
    Mesh fine = mesh.refined().refined().refined().refined();
    double longest = 0;
    for (int cell = 0; cell < fine.cellCount(); cell++) {
      for (int a : fine.corners(cell)) {
        for (int b : fine.corners(cell)) {
          longest =
              Math.max(
                  longest,
                  IntStream.range(0, 3)
                      .mapToDouble(i -> Math.pow(fine.coordinate(a, i) - fine.coordinate(b, i), 2))
                      .sum());
        }
      }
    }
    assertThat(16 * Math.sqrt(longest)).isLessThan(Math.sqrt(3) + 1e-12);
  }

  @Test
  void tooManyRanksAreRefused() {
    for (Mesh mesh : List.of(Mesh.interval(0, 1, 1), copy(Mesh.interval(0, 1, 1)))) {
      List<String> messages =
          ThreadRanks.run(
              3,
              space ->
                  assertThatIllegalArgumentException()
                      .isThrownBy(() -> Measures.local(mesh, space))
                      .actual()
                      .getMessage());
      assertThat(messages).allMatch(message -> message.startsWith("3 ranks cannot share"));
    }
  }

  @Test
  void aBoxOfABillionNodesNeedsNoMemoryButSeveralRanks() {
    Geometry box = geometryOf(Mesh.box(0, 1, 0, 1, 0, 1, 1000, 1000, 1000));
    assertThat(box.cellCount()).isEqualTo(6_000_000_000L);
    assertThat(box.corner(box.cellCount() - 1, 3)).isEqualTo(box.nodeCount() - 1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> box.local(Space.ofThreads(1).communicator()))
        .withMessageContaining("needs more than 1 rank");
  }
}
