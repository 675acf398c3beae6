package fletcher.pde.testing;

import fletcher.pde.Mesh;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** Composes a Gmsh file of format 2.2. Nodes are numbered from 0 in the order given. */
public final class MshText {
  private final List<String> names = new ArrayList<>();
  private final List<String> nodes = new ArrayList<>();
  private final List<String> elements = new ArrayList<>();

  /** Returns a mesh of triangles, all in group 1, with each node moved. */
  public static MshText of(Mesh mesh, UnaryOperator<double[]> placement) {
    var file = new MshText();
    for (int node = 0; node < mesh.nodeCount(); node++) {
      file.node(placement.apply(Arrays.copyOf(position(mesh, node), 3)));
    }
    for (long cell = 0; cell < mesh.cellCount(); cell++) {
      file.element(2, 1, mesh.corners(cell));
    }
    return file;
  }

  public static double[] position(Mesh mesh, int node) {
    var point = new double[mesh.dimension()];
    Arrays.setAll(point, axis -> mesh.coordinate(node, axis));
    return point;
  }

  public MshText name(int dimension, int group, String name) {
    names.add(dimension + " " + group + " \"" + name + "\"");
    return this;
  }

  public MshText node(double... point) {
    nodes.add(nodes.size() + 1 + " " + point[0] + " " + point[1] + " " + point[2]);
    return this;
  }

  public MshText element(int type, int group, int... corners) {
    var line = new StringBuilder(elements.size() + 1 + " " + type + " 1 " + group);
    Arrays.stream(corners).forEach(node -> line.append(' ').append(node + 1));
    elements.add(line.toString());
    return this;
  }

  public Path write(Path folder) throws IOException {
    return Files.writeString(
        folder.resolve("m.msh"),
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
            + section("PhysicalNames", names)
            + section("Nodes", nodes)
            + section("Elements", elements));
  }

  private static String section(String name, List<String> lines) {
    return "$%s\n%s\n%s\n$End%1$s\n".formatted(name, lines.size(), String.join("\n", lines));
  }
}
