package fletcher.pde.internal.io.gmsh;

import fletcher.pde.internal.io.file.FileErrors;
import fletcher.pde.internal.mesh.BadCellException;
import fletcher.pde.internal.mesh.Draft;
import fletcher.pde.internal.mesh.Triangulation;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** What a mesh file holds, in either format, and the mesh that follows from it. */
final class Contents {
  /** The elements of one dimension, with their physical groups by number. */
  private static final class Elements {
    final IntStream.Builder corners = IntStream.builder();
    final LongStream.Builder places = LongStream.builder();
    final Map<Long, IntStream.Builder> members = new TreeMap<>();
    final Map<Long, String> names = new TreeMap<>();
    int count;
    boolean higherOrder;

    /** Returns the members of each group by name. Groups of the same name are one. */
    Map<String, IntStream> groups() {
      var groups = new LinkedHashMap<String, IntStream>();
      members.forEach(
          (tag, list) ->
              groups.merge(
                  names.getOrDefault(tag, tag.toString()), list.build(), IntStream::concat));
      return groups;
    }
  }

  /** Reads a node's tag, whose binary width depends on the format. */
  interface TagReader {
    long read(String what) throws IOException;
  }

  private final MshInput in;
  private final Nodes nodes;
  private final List<Elements> byDimension = Stream.generate(Elements::new).limit(4).toList();

  Contents(MshInput in) {
    this.in = in;
    nodes = new Nodes(in);
  }

  Nodes nodes() {
    return nodes;
  }

  /** Reads the body of $PhysicalNames, which is text in every format. */
  void readNames() throws IOException {
    int count = in.checkCount(in.textInteger("the number of names"), "names");
    for (int i = 0; i < count; i++) {
      int dimension = checkDimension(in.textInteger("a dimension"));
      long tag = Math.abs(in.textInteger("a group's number"));
      String name = in.restOfLine().replaceFirst("(?s)^\"(.*)\"$", "$1");
      if (!name.isEmpty()) {
        byDimension.get(dimension).names.put(tag, name);
      }
    }
  }

  int checkDimension(long dimension) throws IOException {
    if (dimension < 0 || dimension > 3) {
      throw in.error("a dimension must be from 0 to 3, not " + dimension);
    }
    return (int) dimension;
  }

  /** Reads the nodes of the element that began at a place, and adds it to the physical groups. */
  void readElement(ElementType type, long place, long[] groups, TagReader tags) throws IOException {
    Elements elements = byDimension.get(type.dimension());
    for (int k = 0; k < type.nodeCount(); k++) {
      long tag = tags.read("a node's number");
      if (!in.isBinary() && in.place() != place) {
        throw in.error(
            place, "the element has fewer than its type's " + type.nodeCount() + " nodes");
      }
      int node = nodes.indexOf(tag);
      if (k <= type.dimension()) {
        elements.corners.add(node);
      }
    }
    if (!in.atLineEnd()) {
      throw in.error(place, "the element has more than its type's " + type.nodeCount() + " nodes");
    }
    for (long group : groups) {
      // 0 stands for no group, and a sign only reverses the element.
      if (group != 0) {
        elements
            .members
            .computeIfAbsent(Math.abs(group), g -> IntStream.builder())
            .add(elements.count);
      }
    }
    elements.places.add(place);
    elements.higherOrder |= type.nodeCount() > type.dimension() + 1;
    elements.count++;
  }

  Triangulation toMesh(Consumer<String> notices) throws IOException {
    int dimension = byDimension.get(3).count > 0 ? 3 : 2;
    Elements cells = byDimension.get(dimension);
    if (cells.count == 0) {
      throw in.fileError(
          "there are no triangles or tetrahedra; mesh with -2 or -3, and if there are physical"
              + " groups, put the surface or volume in one too");
    }
    int[] corners = cells.corners.build().toArray();
    if (dimension == 2) {
      requirePlane(corners, cells);
    }
    if (cells.higherOrder) {
      notices.accept("Cells of second or higher order were read by their corners only.");
    }
    var draft = new Draft(dimension, nodes.coordinates(dimension), corners);
    cells
        .groups()
        .forEach(
            (name, members) ->
                draft.addRegion(name, members.collect(BitSet::new, BitSet::set, BitSet::or)));
    Elements facets = byDimension.get(dimension - 1);
    int[] facetNodes = facets.corners.build().toArray();
    facets
        .groups()
        .forEach(
            (name, members) ->
                draft.addBoundary(
                    name,
                    members
                        .flatMap(f -> Arrays.stream(facetNodes, f * dimension, (f + 1) * dimension))
                        .toArray()));
    noticeUnusedNames(dimension, notices);
    try {
      return draft.build(true, notices);
    } catch (BadCellException e) {
      throw cellError(
          cells, e.cell(), (dimension == 2 ? "the triangle " : "the tetrahedron ") + e.fault());
    }
  }

  private void requirePlane(int[] corners, Elements cells) throws IOException {
    double extent = 0;
    for (int node : corners) {
      for (int axis = 0; axis < 2; axis++) {
        extent =
            Math.max(
                extent,
                Math.abs(nodes.coordinate(node, axis) - nodes.coordinate(corners[0], axis)));
      }
    }
    double z = nodes.coordinate(corners[0], 2);
    for (int i = 0; i < corners.length; i++) {
      if (Math.abs(nodes.coordinate(corners[i], 2) - z) > 1e-9 * extent + 1e-14 * Math.abs(z)) {
        throw cellError(
            cells,
            i / 3,
            "the triangle leaves the plane z = "
                + z
                + ", and there are no tetrahedra; for a solid,"
                + " mesh with -3, and if there are physical groups, put the volume in one too");
      }
    }
  }

  private void noticeUnusedNames(int dimension, Consumer<String> notices) {
    for (int d = 0; d < byDimension.size(); d++) {
      Elements elements = byDimension.get(d);
      for (var group : elements.names.entrySet()) {
        boolean empty = !elements.members.containsKey(group.getKey());
        if (empty || d < dimension - 1) {
          notices.accept(
              "The physical group "
                  + FileErrors.quote(group.getValue())
                  + " was left out: it "
                  + (empty ? "has no elements." : "is neither a region nor a boundary."));
        }
      }
    }
  }

  private IOException cellError(Elements cells, int cell, String cause) {
    return in.error(cells.places.build().skip(cell).findFirst().orElseThrow(), cause);
  }
}
