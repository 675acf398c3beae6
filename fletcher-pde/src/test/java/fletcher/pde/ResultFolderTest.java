package fletcher.pde;

import static fletcher.pde.Element.P0;
import static fletcher.pde.Element.P2;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.Fletcher;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.testing.Measures;
import fletcher.pde.testing.MshText;
import fletcher.pde.testing.ThreadRanks;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.InflaterInputStream;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

class ResultFolderTest {
  private static final Space ALONE = Space.ofThreads(1);
  private static final String NAME = "T <\"°C\"> & 'x'";

  @TempDir Path folder;

  /** The interval is long enough for several compressed blocks and several pieces on a rank. */
  static Stream<Mesh> meshes() {
    return Stream.of(
        Mesh.interval(0, 2, 140_000), ring().refined(), Mesh.box(0, 2, 0, 1, 0, 1, 3, 4, 5));
  }

  /** The square [-1,1]² without [-0.5,0.5]². */
  private static Mesh ring() {
    return Mesh.of(
        new double[][] {
          {-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-.5, -.5}, {.5, -.5}, {.5, .5}, {-.5, .5}
        },
        new int[][] {
          {0, 1, 5}, {0, 5, 4}, {1, 2, 6}, {1, 6, 5}, {2, 3, 7}, {2, 7, 6}, {3, 0, 4}, {3, 4, 7}
        });
  }

  /** Writes the last coordinate as a field. */
  private static ResultFolder write(Path folder, Mesh mesh, Space space) throws IOException {
    var files = ResultFolder.create(folder, space);
    files.write(mesh, field(mesh, space));
    return files;
  }

  private static Map<String, double[]> field(Mesh mesh, Space space) {
    LocalMesh local = Measures.local(mesh, space);
    return Map.of(
        NAME,
        IntStream.range(0, local.ownedCount())
            .mapToDouble(i -> local.coordinate(local.firstOwned() + i, mesh.dimension() - 1))
            .toArray());
  }

  private static Map<String, ByteBuffer> arrays(Path file) throws Exception {
    NodeList list =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(file.toFile())
            .getElementsByTagName("DataArray");
    var arrays = new HashMap<String, ByteBuffer>();
    for (int i = 0; i < list.getLength(); i++) {
      String text = list.item(i).getTextContent().strip();
      int blocks = (int) decode(text.substring(0, 12)).getLong();
      int split = ((3 + blocks) * 8 + 2) / 3 * 4;
      var header = decode(text.substring(0, split)).asLongBuffer();
      byte[] data = decode(text.substring(split)).array();
      var plain = ByteBuffer.allocate((int) ((blocks - 1) * header.get(1) + header.get(2)));
      int start = 0;
      for (int block = 0; block < blocks; block++) {
        int length = (int) header.get(3 + block);
        try (var stream = new InflaterInputStream(new ByteArrayInputStream(data, start, length))) {
          plain.put(stream.readAllBytes());
        }
        start += length;
      }
      assertThat(plain.hasRemaining()).isFalse();
      arrays.put(
          ((Element) list.item(i)).getAttribute("Name"),
          plain.flip().order(ByteOrder.LITTLE_ENDIAN));
    }
    return arrays;
  }

  private static ByteBuffer decode(String text) {
    return ByteBuffer.wrap(Base64.getDecoder().decode(text)).order(ByteOrder.LITTLE_ENDIAN);
  }

  @ParameterizedTest
  @MethodSource("meshes")
  void theGridHoldsTheFieldAndPositiveCellsOnAnyNumberOfRanks(Mesh mesh) throws Exception {
    write(folder.resolve("a/b"), mesh, ALONE);
    Map<String, ByteBuffer> arrays = arrays(folder.resolve("a/b/solution.vtu"));
    int d = mesh.dimension();
    var points = arrays.get("Points").asDoubleBuffer();
    var values = new double[mesh.nodeCount()];
    arrays.get(NAME).asDoubleBuffer().get(values);
    assertThat(values)
        .isEqualTo(
            IntStream.range(0, values.length)
                .mapToDouble(n -> points.get(3 * n + d - 1))
                .toArray());

    var corners = arrays.get("connectivity").asIntBuffer();
    double volume = 0;
    for (int first = 0; first < corners.limit(); first += d + 1) {
      double[][] e = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
      for (int i = 0; i < d * d; i++) {
        e[i / d][i % d] =
            points.get(3 * corners.get(first + 1 + i / d) + i % d)
                - points.get(3 * corners.get(first) + i % d);
      }
      for (int j = 0; j < 3; j++) {
        volume +=
            e[0][j]
                * (e[1][(j + 1) % 3] * e[2][(j + 2) % 3] - e[1][(j + 2) % 3] * e[2][(j + 1) % 3]);
      }
    }
    assertThat(volume).isCloseTo(new double[] {2, 2 * 3, 6 * 2}[d - 1], within(1e-9));
    assertThat(arrays.get("offsets").asIntBuffer().get((int) mesh.cellCount() - 1))
        .isEqualTo(corners.limit());

    ThreadRanks.run(d == 1 ? 2 : 3, space -> write(folder.resolve("c"), mesh, space));
    try (Stream<Path> files = Files.list(folder.resolve("a/b"))) {
      for (Path file : files.toList()) {
        assertThat(Files.mismatch(file, folder.resolve("c").resolve(file.getFileName())))
            .isEqualTo(-1);
      }
    }
  }

  /** Writes fields of each kind, which equal polynomials of their own degree. */
  private static Model writeMixed(Path folder, Mesh mesh, Space space) throws IOException {
    var model = Model.on(mesh, space);
    Field u = model.state("u").startAt(Forms.x());
    model.equation(u.minus(Forms.x()).times(u.test())).minimize(Forms.square(u));
    Expr[] parts = {Forms.x().times(Forms.y()), Forms.y(), Forms.z()};
    model.vectorControl("w", P2).startAt(Forms.vector(Arrays.copyOf(parts, mesh.dimension())));
    model.control("c", P0).startAt(Forms.y());
    model.control("q", Forms.boundary()).startAt(5);
    model.fields().stream()
        .skip(1)
        .limit(mesh.dimension() + 1)
        .forEach(z -> model.minimize(Forms.square(z)));
    model.minimize(Forms.square(model.fields().get(mesh.dimension() + 2)), Forms.boundary());
    double[] x = model.problem().start();
    ResultFolder.create(folder, space)
        .write(Fletcher.solveState(model.problem(), x), mesh, model.output.fields(x));
    return model;
  }

  @Test
  void quadraticCellsVectorsAndCellDataAreWrittenAlikeOnAnyNumberOfRanks() throws Exception {
    Mesh mesh = Mesh.box(0, 2, 0, 1, 0, 1, 2, 2, 3).withRegion("low", p -> p[1] < 0.5);
    writeMixed(folder, mesh, ALONE);
    Map<String, ByteBuffer> arrays = arrays(folder.resolve("solution.vtu"));
    var points = arrays.get("Points").asDoubleBuffer();
    var cells = arrays.get("connectivity").asIntBuffer();
    assertThat(points.limit()).isEqualTo(3 * 5 * 5 * 7);
    assertThat(arrays.get("types").get(0)).isEqualTo((byte) 24);
    for (int n = 0; n < points.limit() / 3; n++) {
      assertThat(arrays.get("u").getDouble(8 * n)).isCloseTo(points.get(3 * n), within(1e-14));
      assertThat(arrays.get("w").getDouble(24 * n))
          .isCloseTo(points.get(3 * n) * points.get(3 * n + 1), within(1e-14));
    }
    int[][] edges = {{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}};
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      int first = 10 * cell;
      for (int i = 0; i < 18; i++) {
        int axis = i % 3;
        double ends =
            Arrays.stream(edges[i / 3])
                .mapToDouble(k -> points.get(3 * cells.get(first + k) + axis))
                .sum();
        assertThat(points.get(3 * cells.get(first + 4 + i / 3) + axis))
            .isCloseTo(ends / 2, within(1e-14));
      }
      double y =
          IntStream.range(0, 4).mapToDouble(k -> points.get(3 * cells.get(first + k) + 1)).sum()
              / 4;
      assertThat(arrays.get("c").getDouble(8 * cell)).isCloseTo(y, within(1e-14));
      assertThat(arrays.get("region").getInt(4 * cell)).isEqualTo(y < 0.5 ? 1 : 0);
    }
    ThreadRanks.run(2, space -> writeMixed(folder.resolve("two"), mesh, space));
    assertThat(folder.resolve("two/solution.vtu"))
        .hasSameBinaryContentAs(folder.resolve("solution.vtu"));
    Assumptions.assumeTrue(Files.exists(folder.resolve("solution.png")), "no fonts");
    assertThat(folder.resolve("two/solution.png"))
        .hasSameBinaryContentAs(folder.resolve("solution.png"));
  }

  @Test
  void aFlatMeshIsWrittenInItsFilesCoordinatesWithItsRegionTags() throws Exception {
    var file =
        new MshText().node(0, 7, 0).node(2, 7, 0).node(2, 7, 1).node(0, 7, 1).name(2, 40, "all");
    file.element(2, 40, 0, 1, 2).element(2, 40, 0, 2, 3).element(2, 12, 0, 2, 3);
    writeMixed(folder, Mesh.read(file.write(folder)), ALONE);
    Map<String, ByteBuffer> arrays = arrays(folder.resolve("solution.vtu"));
    var points = arrays.get("Points").asDoubleBuffer();
    var w = arrays.get("w").asDoubleBuffer();
    for (int i = 0; i < points.limit(); i += 3) {
      double z = points.get(i + 2);
      assertThat(new double[] {points.get(i + 1), w.get(i), w.get(i + 1), w.get(i + 2)})
          .containsExactly(7, points.get(i) * z, 0, z);
    }
    assertThat(List.of(arrays.get("region").getInt(0), arrays.get("region").getInt(4)))
        .containsExactlyInAnyOrder(12, 40);
    assertThat(arrays.get("all").getInt()).isEqualTo(40);
    assertThat(arrays.get("region all").array()).containsExactly(1, 1);
  }

  @Test
  void whatAKilledRunLeftIsRemoved() throws IOException {
    Files.createFile(folder.resolve(".solution.vtu.1f3a.part"));
    Files.createFile(folder.resolve("thesis.part"));
    ResultFolder.create(folder, ALONE);
    assertThat(folder.toFile().list()).containsExactly("thesis.part");
  }

  @Test
  void thePictureShowsTheHoleAndHasYUpwards() throws IOException {
    Assumptions.assumeTrue(write(folder, ring(), ALONE).notices().isEmpty(), "no fonts");
    BufferedImage image = ImageIO.read(folder.resolve("solution.png").toFile());
    int x = image.getWidth() / 2;
    assertThat(new Color(image.getRGB(x, image.getHeight() / 2))).isEqualTo(Color.WHITE);
    var top = new Color(image.getRGB(x, image.getHeight() / 8));
    var bottom = new Color(image.getRGB(x, image.getHeight() * 7 / 8));
    assertThat(top).isNotEqualTo(Color.WHITE);
    assertThat(top.getGreen()).isGreaterThan(bottom.getGreen() + 100);
  }

  @Test
  void aBoundaryFieldIsAVisibleBandOnAMeshFinerThanThePixels() throws IOException {
    Mesh mesh = Mesh.rectangle(0, 1, 0, 1, 2, 1000);
    ThreadRanks.run(
        2,
        space -> {
          LocalMesh local = Measures.local(mesh, space);
          double[] top =
              IntStream.range(0, local.ownedCount())
                  .mapToDouble(i -> local.coordinate(local.firstOwned() + i, 1) == 1 ? 1 : 0)
                  .toArray();
          ResultFolder.create(folder, space).write(mesh, Map.of("q", top));
          return top;
        });
    Assumptions.assumeTrue(Files.exists(folder.resolve("solution.png")), "no fonts");
    BufferedImage image = ImageIO.read(folder.resolve("solution.png").toFile());
    assertThat(
            IntStream.range(0, image.getHeight())
                .mapToObj(y -> new Color(image.getRGB(image.getWidth() / 2, y)))
                .filter(c -> c.getRed() > c.getBlue() + 150)
                .count())
        .isBetween(5L, 15L);
  }

  @Test
  void constantExtremeAndMissingValuesAreStillWritten() throws Exception {
    for (Mesh mesh :
        List.of(Mesh.interval(0, 1e-9, 2), Mesh.rectangle(5e6, 5e6 + 1, 0, 100, 1, 1))) {
      var fields = new HashMap<String, double[]>();
      for (double value : new double[] {0, 1e-300, 1e300, Double.NaN, Double.POSITIVE_INFINITY}) {
        var values = new double[mesh.nodeCount()];
        Arrays.fill(values, value);
        fields.put("constant " + value, values.clone());
        values[0] = -value;
        fields.put("varying " + value, values);
      }
      ResultFolder.create(folder, ALONE).write(mesh, fields);
      assertThat(arrays(folder.resolve("solution.vtu")))
          .containsKeys(fields.keySet().toArray(String[]::new));
    }
  }

  @Test
  void aFailedWriteKeepsTheEarlierResultAndFailsOnEveryRank() throws IOException {
    Assumptions.assumeTrue(write(folder, ring(), ALONE).notices().isEmpty(), "no fonts");
    byte[] earlier = Files.readAllBytes(folder.resolve("solution.vtu"));
    Mesh other = ring().refined();
    ThreadRanks.run(
        2,
        space -> {
          var files = ResultFolder.create(folder, space);
          if (space.communicator().rank() == 0) {
            Files.delete(folder.resolve("solution.png"));
            Files.createDirectory(folder.resolve("solution.png"));
          }
          return assertThatIOException()
              .isThrownBy(() -> files.write(other, field(other, space)))
              .withMessageContaining("cannot be written");
        });
    assertThat(folder.resolve("solution.vtu")).hasBinaryContent(earlier);
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("solution.vtu", "solution.png");
  }

  @Test
  void noRankWaitsForeverWhenTheFolderVanishes() {
    ThreadRanks.run(
        3,
        space -> {
          var files = ResultFolder.create(folder.resolve("gone"), space);
          if (space.communicator().rank() == 0) {
            Files.delete(folder.resolve("gone"));
          }
          return assertThatIOException()
              .isThrownBy(() -> files.write(ring(), field(ring(), space)));
        });
  }

  @Test
  void misuseAndUnwritableFoldersAreRefusedAtOnce() throws IOException {
    Path file = Files.writeString(folder.resolve("file"), "kept");
    assertThatIOException()
        .isThrownBy(() -> ResultFolder.create(file, ALONE))
        .withMessageContaining("a file is in the way");
    var files = ResultFolder.create(folder, ALONE);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> files.write(ring(), Map.of("u", new double[7])))
        .withMessageContaining("7 for 8");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> files.writeText("../a", ""))
        .withMessageContaining("name");
    files.writeText("note.txt", "é");
    assertThat(Files.readString(folder.resolve("note.txt"))).isEqualTo("é");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("file", "note.txt");
  }
}
