package fletcher.pde;

import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.square;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.Fletcher;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.testing.Measures;
import fletcher.pde.testing.MshText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Meshes as other people make them, with the mistakes that they make. */
class MeshFaultsTest {
  private static final int QUADRILATERAL = 3;
  private static final int HEXAHEDRON = 5;
  private static final int PRISM = 6;
  private static final int PYRAMID = 7;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1, 0.25})
  void mixedSolidsAreSplitIntoAConformingMesh(double distortion) throws IOException {
    var random = new Random(3);
    int n = 4;
    var file = new MshText();
    for (int node = 0; node < 125; node++) {
      double[] p = {node % 5, node / 5 % 5, Math.floorDiv(node, 25)};
      Arrays.setAll(
          p, a -> p[a] % n == 0 ? p[a] : p[a] + distortion * (2 * random.nextDouble() - 1));
      file.node(p);
    }
    file.node(2.5, 2.5, 2.5);
    for (int brick = 0; brick < 64; brick++) {
      int a = brick % n + brick / n % n * 5 + brick / 16 * 25;
      int[] c = {a, a + 1, a + 6, a + 5, a + 25, a + 26, a + 31, a + 30};
      // Format 2.2 repeats a cell for each of its groups.
      for (int group : brick < 32 ? new int[] {1, 2} : new int[] {1}) {
        if (brick % 16 == 5) {
          file.element(PRISM, group, c[0], c[1], c[2], c[4], c[5], c[6]);
          file.element(HEXAHEDRON, group, c[0], c[2], c[3], c[3], c[4], c[6], c[7], c[7]);
        } else if (brick == 42) {
          for (String face : List.of("0123", "7654", "0451", "1562", "2673", "3740")) {
            int[] f = face.chars().map(digit -> c[digit - '0']).toArray();
            file.element(PYRAMID, group, f[0], f[1], f[2], f[3], 125);
          }
        } else {
          file.element(HEXAHEDRON, group, c);
        }
      }
      if (brick < 16 && brick != 5) {
        file.element(QUADRILATERAL, 3, c[1], c[0], c[3], c[2]);
      }
    }
    Mesh mesh = Mesh.read(file.write(folder));
    LocalMesh whole = Measures.whole(mesh);
    assertThat(Measures.ofDomain(whole)).isCloseTo(64, within(1e-11));
    assertThat(Measures.ofRegion(whole, "2")).isCloseTo(32, within(16 * distortion + 1e-11));
    assertThat(Measures.ofBoundary(whole, "3")).isCloseTo(15, within(2 * distortion + 1e-11));
    assertThat(mesh.notices().get(0)).contains("pyramids and prisms and hexahedra were split");
    assertThat(Measures.ofFacets(whole, whole.boundary())).isCloseTo(96, within(1e-11));
    assertThat(mesh.notices()).hasSize(1);
  }

  @Test
  void aDartIsCutAlongItsInnerDiagonal() throws IOException {
    var file = new MshText().node(0, 0, 0).node(2, 1, 0).node(4, 0, 0).node(2, 9, 0);
    Mesh mesh = Mesh.read(file.element(QUADRILATERAL, 1, 0, 1, 2, 3).write(folder));
    assertThat(Measures.ofDomain(Measures.whole(mesh))).isCloseTo(16, within(1e-13));
    assertThat(mesh.notices()).containsExactly("The quadrilaterals were split into triangles.");
  }

  @Test
  void aFlatMeshKeepsItsShapeInAnyPlane() throws IOException {
    Mesh flat = Mesh.rectangle(0, 2, 0, 1, 3, 2);
    Mesh upright = read(flat, p -> new double[] {p[0], 7, p[1]});
    assertThat(upright.notices()).singleElement().asString().contains("y = 7", "x and z");
    assertThat(upright.geometry().upper(0)).isEqualTo(2);
    assertThat(upright.geometry().upper(1)).isEqualTo(1);
    Mesh tilted = read(flat, p -> new double[] {0.6 * p[0] + 5, p[1], 0.8 * p[0]});
    LocalMesh whole = Measures.whole(tilted);
    assertThat(Measures.ofDomain(whole)).isCloseTo(2, within(1e-13));
    assertThat(Measures.ofFacets(whole, whole.boundary())).isCloseTo(6, within(1e-13));
    assertThatIOException()
        .isThrownBy(() -> read(flat, p -> new double[] {p[0], p[1], p[0] * p[0]}))
        .withMessageContaining("curved surface");
  }

  private Mesh read(Mesh mesh, UnaryOperator<double[]> placement) throws IOException {
    return Mesh.read(MshText.of(mesh, placement).write(folder));
  }

  @Test
  void aVolumeWithoutCellsIsNamed() throws IOException {
    var file = MshText.of(Mesh.rectangle(0, 1, 0, 1, 1, 1), p -> p).name(3, 9, "solid");
    assertThat(Mesh.read(file.write(folder)).notices())
        .singleElement()
        .asString()
        .contains("lists a volume and has no cells for it");
  }

  @ParameterizedTest
  @CsvSource({
    "0.3, 0.3, 0.2, overlap",
    "0, 0, 1, overlap",
    "0.98, 0.97, 1, overlap",
    "1, 0, 1, touch",
    "1, 0.21, 0.3, touch",
    "1, 1, 1, touch",
    "1.002, 0, 1, ''"
  })
  void bodiesThatShareNoNodesAreNoticedInAnyUnits(double x, double y, double size, String word) {
    for (double unit : new double[] {1e-9, 1, 1e6}) {
      double[] b = {x * unit, (x + size) * unit, y * unit, (y + size) * unit};
      for (Mesh both :
          List.of(
              union(
                  Mesh.rectangle(0, unit, 0, unit, 4, 4),
                  Mesh.rectangle(b[0], b[1], b[2], b[3], 3, 3)),
              union(
                  Mesh.box(0, unit, 0, unit, 0, unit, 4, 4, 4),
                  Mesh.box(b[0], b[1], b[2], b[3], b[2], b[3], 3, 3, 3)))) {
        assertThat(both.notices())
            .hasSize(word.isEmpty() ? 0 : 1)
            .allSatisfy(
                notice -> assertThat(notice).contains(word + " near (", "BooleanFragments"));
      }
    }
  }

  private static Mesh union(Mesh... parts) {
    var nodes = new ArrayList<double[]>();
    var cells = new ArrayList<int[]>();
    for (Mesh part : parts) {
      int first = nodes.size();
      for (long cell = 0; cell < part.cellCount(); cell++) {
        cells.add(Arrays.stream(part.corners(cell)).map(node -> node + first).toArray());
      }
      for (int node = 0; node < part.nodeCount(); node++) {
        nodes.add(MshText.position(part, node));
      }
    }
    return Mesh.of(nodes.toArray(double[][]::new), cells.toArray(int[][]::new));
  }

  @Test
  void hangingNodesTouchAndAFoldOverlaps() throws IOException {
    double[][] nodes = {{0, 0}, {0, 2}, {-1, 1}, {1, 1}, {0, 1}};
    assertThat(Mesh.of(nodes, new int[][] {{0, 1, 2}, {0, 4, 3}, {4, 1, 3}}).notices())
        .singleElement()
        .asString()
        .contains("touch");
    Mesh folded =
        read(
            Mesh.rectangle(0, 6, 0, 6, 6, 6),
            p -> p[0] == 3 && p[1] == 3 ? new double[] {4.4, 3.1, 0} : p);
    assertThat(folded.notices()).singleElement().asString().contains("overlap", "folds");
  }

  private static Mesh disc(int sides) {
    var nodes = new double[sides + 1][2];
    var cells = new int[sides][];
    for (int i = 0; i < sides; i++) {
      double angle = 2 * Math.PI * i / sides;
      nodes[i] = new double[] {Math.cos(angle), Math.sin(angle)};
      cells[i] = new int[] {i, (i + 1) % sides, sides};
    }
    return Mesh.of(nodes, cells);
  }

  @Test
  void pointsOnACurvedRimAreMovedOntoTheMesh() {
    double[] rim = {Math.cos(Math.PI / 12), Math.sin(Math.PI / 12)};
    var model = Model.on(disc(12).refined().refined());
    Field u = model.state("u").startAt(Forms.x());
    model.equation(u.minus(model.control("z")).times(u.test()));
    model.fit(u, Observations.of(new double[][] {{0, 0}, rim}, new double[] {0, 0}));
    double foot = rim[0] * Math.cos(Math.PI / 12);
    double[] x = model.problem().start();
    assertThat(model.problem().evaluate(x).objective()).isCloseTo(foot * foot / 4, within(1e-12));
    assertThat(model.problem().notices(x))
        .singleElement()
        .asString()
        .contains("1 of 2", "points[1]");
    assertThat(u.valueAt(x, rim)).isCloseTo(foot, within(1e-12));
    assertThat(model.notices()).hasSize(2).last().asString().contains("valueAt");
    assertThatIllegalArgumentException().isThrownBy(() -> u.valueAt(x, 1.1, 0));
  }

  @Test
  void aControlThatZigzagsIsNoticedAndOneThatJumpsIsNot() {
    assertThat(noticesOfFit((x, y, z) -> Math.cos(12 * Math.PI * x), 0))
        .singleElement()
        .asString()
        .contains("\"z\" oscillates from node to node", "grad(z)");
    assertThat(noticesOfFit((x, y, z) -> x + Math.cos(12 * Math.PI * x), 1)).isEmpty();
    assertThat(noticesOfFit((x, y, z) -> x + y > 0.9 ? 1 : 0, 0)).isEmpty();
  }

  @Test
  void aCheckerboardOfCellsIsNoticed() {
    var model = Model.on(Mesh.rectangle(0, 8, 0, 8, 8, 8));
    Field u = model.state("u");
    Field z = model.control("z", Element.P0);
    model.equation(u.minus(z).times(u.test())).minimize(square(u));
    double[] x = model.problem().start();
    assertThat(model.problem().notices(z.replacedIn(x, Forms.x().plus(1)))).isEmpty();
    Expr alternating = Forms.function((a, b, c) -> a % 1 > b % 1 ? 1 : 2);
    assertThat(model.problem().notices(z.replacedIn(x, alternating))).hasSize(1);
  }

  private static List<String> noticesOfFit(SpatialFunction target, double smoothing) {
    var model = Model.on(Mesh.rectangle(0, 1, 0, 1, 12, 12));
    Field u = model.state("u");
    Field z = model.control("z");
    model.equation(u.minus(z).times(u.test()));
    model.minimize(square(u.minus(Forms.interpolate(target))));
    model.minimize(square(grad(z)).times(smoothing));
    return Fletcher.solve(model.problem()).notices();
  }
}
