package fletcher.pde.internal.io.gmsh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A file's elements of one dimension, with their physical groups by number. */
final class Elements {
  final Map<Long, String> names = new TreeMap<>();
  private final int dimension;
  private final List<Shape> shapes = new ArrayList<>();
  private final IntStream.Builder corners = IntStream.builder();
  private final LongStream.Builder places = LongStream.builder();
  private final Map<Long, IntStream.Builder> members = new TreeMap<>();
  private boolean higherOrder;

  Elements(int dimension) {
    this.dimension = dimension;
  }

  /** Adds a corner of the element that {@link #finish} will name. */
  void addCorner(int node) {
    corners.add(node);
  }

  void finish(ElementType type, long place, long[] groups) {
    for (long group : groups) {
      // 0 stands for no group, and a sign only reverses the element.
      if (group != 0) {
        members.computeIfAbsent(Math.abs(group), g -> IntStream.builder()).add(shapes.size());
      }
    }
    places.add(place);
    shapes.add(type.shape());
    higherOrder |= type.nodeCount() > type.shape().corners;
  }

  boolean isEmpty() {
    return shapes.isEmpty();
  }

  boolean hasHigherOrder() {
    return higherOrder;
  }

  boolean hasMembers(long group) {
    return members.containsKey(group);
  }

  /** Returns the shapes that are no simplices. */
  List<Shape> splitShapes() {
    return Shape.ALL.stream().filter(s -> !s.isSimplex() && shapes.contains(s)).toList();
  }

  /** Returns the number of each group by name; of groups with one name, the lowest. */
  Map<String, Integer> tags() {
    var tags = new LinkedHashMap<String, Integer>();
    members.keySet().forEach(tag -> tags.putIfAbsent(name(tag), tag.intValue()));
    return tags;
  }

  private String name(long tag) {
    return names.getOrDefault(tag, Long.toString(tag));
  }

  /** Returns the elements as simplices. It may be called once. */
  Simplices split(Splitter splitter) {
    int[] given = corners.build().toArray();
    var starts = new int[shapes.size() + 1];
    if (splitShapes().isEmpty()) {
      Arrays.setAll(starts, i -> i);
      return new Simplices(given, starts);
    }
    IntStream.Builder pieces = IntStream.builder();
    for (int element = 0, from = 0; element < shapes.size(); element++) {
      Shape shape = shapes.get(element);
      int[] nodes = Arrays.copyOfRange(given, from, from + shape.corners);
      from += shape.corners;
      List<int[]> parts = shape.isSimplex() ? List.of(nodes) : splitter.split(shape, nodes);
      // What has collapsed altogether stays as one simplex of no size, to be refused as such.
      for (int[] part : parts.isEmpty() ? List.of(Arrays.copyOf(nodes, dimension + 1)) : parts) {
        Arrays.stream(part).forEach(pieces);
      }
      starts[element + 1] = starts[element] + Math.max(1, parts.size());
    }
    return new Simplices(pieces.build().toArray(), starts);
  }

  /** The elements cut into simplices. Element e became those from {@code starts[e]} on. */
  final class Simplices {
    final int[] nodes;
    private final int[] starts;

    private Simplices(int[] nodes, int[] starts) {
      this.nodes = nodes;
      this.starts = starts;
    }

    /** Returns the simplices of each group by name. Groups of the same name are one. */
    Map<String, IntStream> groups() {
      var groups = new LinkedHashMap<String, IntStream>();
      members.forEach(
          (tag, elements) ->
              groups.merge(
                  name(tag),
                  elements.build().flatMap(e -> IntStream.range(starts[e], starts[e + 1])),
                  IntStream::concat));
      return groups;
    }

    Shape shapeOf(int simplex) {
      return shapes.get(elementOf(simplex));
    }

    /** Returns the line or byte at which the simplex's element began. */
    long placeOf(int simplex) {
      return places.build().skip(elementOf(simplex)).findFirst().orElseThrow();
    }

    private int elementOf(int simplex) {
      int found = Arrays.binarySearch(starts, simplex);
      return found >= 0 ? found : -found - 2;
    }
  }
}
