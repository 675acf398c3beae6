package fletcher.pde.internal.io.gmsh;

import fletcher.pde.internal.io.file.FileErrors;
import fletcher.pde.internal.mesh.BadCellException;
import fletcher.pde.internal.mesh.Draft;
import fletcher.pde.internal.mesh.Loaded;
import fletcher.pde.internal.mesh.Plane;
import fletcher.pde.internal.mesh.Points;
import fletcher.pde.internal.mesh.Provenance;
import fletcher.pde.internal.mesh.Triangulation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a mesh file holds, in either format, and the mesh that follows from it. */
final class Contents {
  private static final String SAVE_THE_VOLUME =
      "mesh with -3, and if there are physical groups, put the volume in one too";

  /** Reads a node's tag, whose binary width depends on the format. */
  interface TagReader {
    long read(String what) throws IOException;
  }

  private final MshInput in;
  private final Nodes nodes;
  private final List<Elements> byDimension = IntStream.range(0, 4).mapToObj(Elements::new).toList();

  /** By dimension, the geometric entities that the file lists and that have no elements yet. */
  private final List<Set<Long>> unmeshed =
      Stream.<Set<Long>>generate(TreeSet::new).limit(4).toList();

  private final List<String> notices = new ArrayList<>();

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

  Set<Long> unmeshed(int dimension) {
    return unmeshed.get(dimension);
  }

  int checkDimension(long dimension) throws IOException {
    if (dimension < 0 || dimension > 3) {
      throw in.error("a dimension must be from 0 to 3, not " + dimension);
    }
    return (int) dimension;
  }

  /** Takes note that so many elements are declared to follow. */
  void expect(ElementType type, int count) {
    byDimension.get(type.shape().dimension).expect((long) count * type.shape().corners);
  }

  /** Reads the nodes of the element that began at a place, and adds it to the physical groups. */
  void readElement(ElementType type, long place, long[] groups, TagReader tags) throws IOException {
    Elements elements = byDimension.get(type.shape().dimension);
    for (int k = 0; k < type.nodeCount(); k++) {
      long tag = tags.read("a node's number");
      if (!in.isBinary() && in.place() != place) {
        throw in.error(
            place, "the element has fewer than its type's " + type.nodeCount() + " nodes");
      }
      int node = nodes.indexOf(tag);
      if (k < type.shape().corners) {
        elements.addCorner(node);
      }
    }
    if (!in.atLineEnd()) {
      throw in.error(place, "the element has more than its type's " + type.nodeCount() + " nodes");
    }
    elements.finish(type, place, groups);
  }

  Loaded<Triangulation> toMesh() throws IOException {
    int dimension = byDimension.get(3).isEmpty() ? 2 : 3;
    Elements elements = byDimension.get(dimension);
    if (elements.isEmpty()) {
      throw in.fileError(
          listsVolume()
              ? "the file lists a volume and has no cells for it; " + SAVE_THE_VOLUME
              : "there are no triangles or tetrahedra; mesh with -2 or -3, and if there are"
                  + " physical groups, put the surface or volume in one too");
    }
    var splitter = new Splitter(nodes, dimension);
    Elements.Simplices cells = elements.split(splitter);
    Plane plane = dimension == 2 ? planeOf(cells) : Plane.STANDARD;
    noticeUnmeshed(dimension);
    noticeSimplified(elements, plane);
    noticeUnusedNames(dimension);

    Elements.Simplices facets = byDimension.get(dimension - 1).split(splitter);
    var draft = new Draft(dimension, nodes.release(dimension, plane), cells.nodes);
    cells.groups().forEach(draft::addRegion);
    facets.groups().forEach((name, members) -> draft.addBoundary(name, facets.nodesOf(members)));
    try {
      Triangulation mesh = draft.build(true, plane, notices::add);
      return new Loaded<>(mesh, new Provenance(plane, elements.tags(), notices));
    } catch (BadCellException e) {
      throw cellError(cells, e.cell(), e.fault());
    }
  }

  /** Format 2.2 lists no entities, so there only a group's name can show a volume. */
  private boolean listsVolume() {
    return !unmeshed(3).isEmpty() || !byDimension.get(3).names.isEmpty();
  }

  private Plane planeOf(Elements.Simplices cells) throws IOException {
    var flatness = new Flatness(nodes, cells.nodes);
    Optional<Plane> plane = flatness.plane();
    if (plane.isPresent()) {
      return plane.get();
    }
    Plane first = flatness.firstPlane();
    throw cellError(
        cells,
        flatness.firstOutside(first),
        "leaves "
            + first
            + (listsVolume()
                ? ", and the file lists a volume and has no cells for it; "
                : ", and a curved surface cannot be solved on; for a solid, ")
            + SAVE_THE_VOLUME);
  }

  private void noticeUnmeshed(int dimension) {
    if (dimension == 2 && listsVolume()) {
      notices.add(
          "The file lists a volume and has no cells for it, so the face that was saved is solved"
              + " as a 2D problem. For the solid, "
              + SAVE_THE_VOLUME
              + ".");
    } else if (!unmeshed(dimension).isEmpty()) {
      String kind = dimension == 2 ? "surface" : "volume";
      int more = unmeshed(dimension).size() - 1;
      notices.add(
          "The file lists a %s and has no cells for it (number %s%s), so it is no part of the"
                  .formatted(
                      kind,
                      unmeshed(dimension).iterator().next(),
                      more > 0 ? ", and " + more + " more" : "")
              + " domain. Gmsh saves only what is in a physical group, once there is one.");
    }
  }

  private void noticeSimplified(Elements cells, Plane plane) {
    if (cells.hasHigherOrder()) {
      notices.add("Cells of second or higher order were read by their corners only.");
    }
    List<Shape> split = cells.splitShapes();
    if (!split.isEmpty()) {
      notices.add(
          "The %s were split into %s."
              .formatted(
                  split.stream().map(shape -> shape.plural).collect(Collectors.joining(" and ")),
                  split.get(0).dimension == 2 ? "triangles" : "tetrahedra"));
    }
    if (!plane.isHorizontal()) {
      notices.add(
          "The mesh lies in %s, and is solved there: the model's x and y are %s."
              .formatted(
                  plane,
                  plane.axes().size() == 2
                      ? "the file's " + String.join(" and ", plane.axes())
                      : "measured along %s and %s"
                          .formatted(
                              Points.describe(plane.first()), Points.describe(plane.second()))));
    }
  }

  private void noticeUnusedNames(int dimension) {
    for (int d = 0; d <= dimension; d++) {
      Elements elements = byDimension.get(d);
      for (var group : elements.names.entrySet()) {
        boolean empty = !elements.hasMembers(group.getKey());
        if (empty || d < dimension - 1) {
          notices.add(
              "The physical group "
                  + FileErrors.quote(group.getValue())
                  + " was left out: it "
                  + (empty ? "has no elements." : "is neither a region nor a boundary."));
        }
      }
    }
  }

  private IOException cellError(Elements.Simplices cells, int cell, String fault) {
    return in.error(cells.placeOf(cell), "the " + cells.shapeOf(cell) + " " + fault);
  }
}
