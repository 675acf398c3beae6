package fletcher.pde;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.within;

import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.testing.Measures;
import fletcher.pde.testing.Mutations;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GmshTest {
  private static final String SQUARE =
      """
      $MeshFormat
      2.2 0 8
      $EndMeshFormat
      $PhysicalNames
      1
      1 7 "Wärme <&> wall"
      $EndPhysicalNames
      $Nodes
      5
      1 0 0 0
      2 1 0 0
      3 1 1 0
      4 0 1 0
      900000000000 5 5 5
      $EndNodes
      $Elements
      4
      1 15 2 0 1 1
      2 1 2 7 1 1 2
      3 2 2 0 1 1 2 3
      4 2 0 1 4 3
      $EndElements
      """;

  @TempDir Path folder;

  private Mesh read(byte[] bytes) throws IOException {
    return Mesh.read(Mutations.rewrite(folder.resolve("m.msh"), bytes));
  }

  private Mesh read(String text) throws IOException {
    return read(text.getBytes(UTF_8));
  }

  private static byte[] blocks(String format) throws IOException {
    try (InputStream stream = GmshTest.class.getResourceAsStream("blocks-" + format + ".msh")) {
      return stream.readAllBytes();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"22", "22-binary", "41", "41-binary", "order2", "partitioned"})
  void everyFormatGivesTheSameSolidWithOverlappingGroups(String format) throws IOException {
    Mesh mesh = read(blocks(format));
    assertThat(mesh.cellCount()).isEqualTo(read(blocks("41")).cellCount());
    assertThat(mesh.notices()).hasSize(format.equals("order2") ? 1 : 0);
    assertThat(mesh.boundaryNames()).containsExactlyInAnyOrder("inlet", "between", "77");
    for (LocalMesh local : List.of(Measures.whole(mesh), Measures.whole(mesh.refined()))) {
      double[] measures = {
        Measures.ofDomain(local),
        Measures.ofRegion(local, "first"),
        Measures.ofRegion(local, "both"),
        Measures.ofFacets(local, local.boundary()),
        Measures.ofBoundary(local, "inlet"),
        Measures.ofBoundary(local, "between"),
        Measures.ofBoundary(local, "77")
      };
      assertThat(measures).containsExactly(new double[] {2, 1, 2, 10, 1, 1, 2}, within(1e-12));
    }
  }

  @Test
  void strayNodesClockwiseCellsAndAnyLineEndsAreFine() throws IOException {
    for (byte[] bytes :
        List.of(
            SQUARE.getBytes(UTF_8),
            SQUARE.getBytes(ISO_8859_1),
            ("\ufeff" + SQUARE.replace("\n", " \r\n")).getBytes(UTF_8),
            SQUARE.replace('\n', '\r').strip().getBytes(UTF_8),
            SQUARE.replace(" 0\n", " -2.5e0\n").getBytes(UTF_8),
            (SQUARE + "$NodeData\n1\n\"$x\"\n$EndNodeData\n").getBytes(UTF_8))) {
      LocalMesh mesh = Measures.whole(read(bytes));
      assertThat(mesh.dimension()).isEqualTo(2);
      assertThat(mesh.nodeCount()).isEqualTo(4);
      assertThat(Measures.ofDomain(mesh)).isCloseTo(1, within(1e-15));
      assertThat(Measures.ofFacets(mesh, mesh.boundary())).isEqualTo(4);
      assertThat(Measures.ofBoundary(mesh, "Wärme <&> wall")).isEqualTo(1);
    }
  }

  @Test
  void nodesAreFoundByTagNotByPosition() throws IOException {
    LocalMesh mesh =
        Measures.whole(
            read(
                """
                $MeshFormat
                4.1 0 8
                $EndMeshFormat
                $Nodes
                1 4 1 4
                2 1 0 4
                1 4 2 3
                0 0 0
                0 3 0
                2 0 0
                1 1 0
                $EndNodes
                $Elements
                1 2 1 2
                2 1 2 2
                1 1 2 3
                2 1 3 4
                $EndElements
                """));
    double[] areas = {Measures.ofCell(mesh, 0), Measures.ofCell(mesh, 1)};
    Arrays.sort(areas);
    assertThat(areas).containsExactly(new double[] {1, 1.5}, within(1e-14));
  }

  @Test
  void bigEndianFilesAreRead() throws IOException {
    ByteBuffer file = ByteBuffer.allocate(300);
    file.put("$MeshFormat\n2.2 1 8\n".getBytes(UTF_8)).putInt(1);
    file.put("\n$EndMeshFormat\n$Nodes\n3\n".getBytes(UTF_8));
    for (int node = 1; node <= 3; node++) {
      file.putInt(node).putDouble(node == 2 ? 3 : 0).putDouble(node == 3 ? 4 : 0).putDouble(0);
    }
    file.put("\n$EndNodes\n$Elements\n1\n".getBytes(UTF_8));
    file.putInt(2).putInt(1).putInt(0).putInt(1).putInt(1).putInt(2).putInt(3);
    file.put("\n$EndElements\n".getBytes(UTF_8));
    assertThat(
            Measures.ofDomain(Measures.whole(read(Arrays.copyOf(file.array(), file.position())))))
        .isEqualTo(6);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          $Nodes~5    | $Nodes~2000000000 | line 9: 2000000000 nodes are declared
          $Nodes~5    | $Nodes~6          | line 15: expected a node's number, but found "$EndNodes"
          4 2 0 1 4 3 | 4 34 0 1 2 3 4    | line 21: element type 34 is not supported
          4 2 0 1 4 3 | 4 2 0 1 4 4       | line 21: the triangle has zero size
          4 0 1 0     | 4 0.3 0.3 0       | line 21: the triangle has zero size
          4 0 1 0     | 4 0 1 0.1         | line 21: the triangle leaves the plane z = 0.0
          4 0 1 0     | 4 0 nan 0         | line 13: expected a finite coordinate, but found "nan"
          4 0 1 0     | 3 0 1 0           | line 13: node 3 is defined twice
          4 2 0 1 4 3 | 4 2 0 1 4 8       | line 21: an element uses node 8, which is not defined
          1 1 2 3     | 1 1 2             | line 20: the element has fewer than
          1 1 2 3     | 1 1 2 3 4         | line 20: the element has more than
          2.2 0 8     | 4 0 8             | line 2: format "4" is not supported
          $MeshFormat | solid             | line 1: this is no Gmsh mesh
          """)
  void faultsNameTheFileTheLineAndTheCause(String before, String after, String message) {
    String text = SQUARE.replace(before.replace('~', '\n'), after.replace('~', '\n'));
    assertThatIOException().isThrownBy(() -> read(text)).withMessageContaining("m.msh, " + message);
  }

  @Test
  void filesWithoutCellsAreExplained() {
    String lines = SQUARE.replace("3 2 2 0 1 1 2 3\n4 2 0 1 4 3", "3 15 0 1\n4 15 0 2");
    assertThatIOException()
        .isThrownBy(() -> read(lines))
        .withMessageContaining("no triangles or tetrahedra");
    assertThatIOException().isThrownBy(() -> read("")).withMessageContaining("empty");
    assertThatIOException()
        .isThrownBy(() -> read(SQUARE.getBytes(UTF_16)))
        .withMessageContaining("UTF-16");
    assertThatIOException()
        .isThrownBy(() -> Mesh.read(folder.resolve("none.msh")))
        .withMessageContaining("none.msh: cannot be read: no such file");
  }

  @ParameterizedTest
  @ValueSource(strings = {"22", "22-binary", "41", "41-binary"})
  void everyTruncationIsCalledOne(String format) throws IOException {
    byte[] bytes = blocks(format);
    for (int length = bytes.length - 2; length > 12; length -= 37) {
      byte[] start = Arrays.copyOf(bytes, length);
      assertThatIOException()
          .isThrownBy(() -> read(start))
          .withMessageContainingAll("m.msh, ", "truncated");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"22", "22-binary", "41", "41-binary", "order2", "partitioned"})
  void aMutatedFileGivesASoundMeshOrOneLineThatNamesIt(String format) throws IOException {
    byte[] original = blocks(format);
    var random = new Random(6);
    int refused = 0;
    int runs = Integer.getInteger("mutations", 200);
    for (int i = 0; i < runs; i++) {
      try {
        LocalMesh mesh = Measures.whole(read(Mutations.of(original, random)));
        assertThat(mesh.nodesOf(mesh.boundary()).cardinality()).isBetween(3, mesh.nodeCount());
      } catch (IOException e) {
        assertThat(e.getMessage()).contains("m.msh").hasLineCount(1);
        refused++;
      }
    }
    assertThat(refused).isBetween(runs / 4, runs - 1);
  }
}
