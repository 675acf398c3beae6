package fletcher.pde.internal.io.gmsh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A file's elements of one dimension, with their physical groups by number. */
final class Elements {
  /** Elements that follow each other at equal distances in the file, and are otherwise alike. */
  private static final class Run {
    final Shape shape;
    final long[] groups;
    final long place;
    long stride;
    int count;

    /** The first of the simplices that it was split into. */
    int start;

    Run(Shape shape, long[] groups, long place) {
      this.shape = shape;
      this.groups = groups;
      this.place = place;
    }

    boolean isContinuedBy(Shape other, long[] otherGroups, long otherPlace) {
      return shape == other
          && (count == 1 || otherPlace == place + count * stride)
          && Arrays.equals(groups, otherGroups);
    }
  }

  final Map<Long, String> names = new TreeMap<>();
  private final int dimension;
  private final List<Run> runs = new ArrayList<>();
  private @Nullable Run last;
  private final Set<Shape> shapes = EnumSet.noneOf(Shape.class);
  private final Set<Long> groups = new TreeSet<>();
  private int[] corners = new int[Shape.HEXAHEDRON.corners];
  private int end;
  private long expected;
  private boolean higherOrder;

  Elements(int dimension) {
    this.dimension = dimension;
  }

  /** Takes note that so many corners are declared to follow. */
  void expect(long count) {
    expected = end + count;
  }

  /** Adds a corner of the element that {@link #finish} will name. */
  void addCorner(int node) {
    if (end == corners.length) {
      corners = Arrays.copyOf(corners, Growth.of(end, expected));
    }
    corners[end++] = node;
  }

  void finish(ElementType type, long place, long[] physical) {
    Run run = last;
    if (run == null || !run.isContinuedBy(type.shape(), physical, place)) {
      run = startRun(type.shape(), physical, place);
    }
    run.stride = run.count == 1 ? place - run.place : run.stride;
    run.count++;
    higherOrder |= type.nodeCount() > type.shape().corners;
  }

  private Run startRun(Shape shape, long[] physical, long place) {
    last = new Run(shape, physical, place);
    runs.add(last);
    shapes.add(shape);
    for (long group : physical) {
      // 0 stands for no group, and a sign only reverses the element.
      if (group != 0) {
        groups.add(Math.abs(group));
      }
    }
    return last;
  }

  boolean isEmpty() {
    return runs.isEmpty();
  }

  boolean hasHigherOrder() {
    return higherOrder;
  }

  boolean hasMembers(long group) {
    return groups.contains(group);
  }

  /** Returns the shapes that are no simplices. */
  List<Shape> splitShapes() {
    return shapes.stream().filter(shape -> !shape.isSimplex()).toList();
  }

  /** Returns the number of each group by name; of groups with one name, the lowest. */
  Map<String, Integer> tags() {
    var tags = new LinkedHashMap<String, Integer>();
    groups.forEach(tag -> tags.putIfAbsent(name(tag), tag.intValue()));
    return tags;
  }

  private String name(long tag) {
    return names.getOrDefault(tag, Long.toString(tag));
  }

  /** Returns the elements as simplices. It may be called once. */
  Simplices split(Splitter splitter) {
    int[] given = corners;
    // Simplices stay in their places.
    corners = splitShapes().isEmpty() ? given : new int[end];
    end = 0;
    var later = new BitSet();
    int from = 0;
    for (Run run : runs) {
      run.start = end / (dimension + 1);
      int to = from + run.count * run.shape.corners;
      if (run.shape.isSimplex()) {
        addCorners(given, from, to);
      } else {
        for (int first = from; first < to; first += run.shape.corners) {
          int[] nodes = Arrays.copyOfRange(given, first, first + run.shape.corners);
          addPieces(splitter.split(run.shape, nodes), nodes, later);
        }
      }
      from = to;
    }
    corners = end == corners.length ? corners : Arrays.copyOf(corners, end);
    return new Simplices(corners, later);
  }

  private void addCorners(int[] nodes, int from, int to) {
    if (to - from > corners.length - end) {
      corners = Arrays.copyOf(corners, Math.addExact(end, Math.max(end / 2, to - from)));
    }
    System.arraycopy(nodes, from, corners, end, to - from);
    end += to - from;
  }

  private void addPieces(List<int[]> pieces, int[] nodes, BitSet later) {
    int first = end / (dimension + 1);
    // What has collapsed altogether stays as one simplex of no size, to be refused as such.
    for (int[] piece : pieces.isEmpty() ? List.of(nodes) : pieces) {
      addCorners(piece, 0, dimension + 1);
    }
    later.set(first + 1, end / (dimension + 1));
  }

  /** The elements cut into simplices. */
  final class Simplices {
    final int[] nodes;

    /** The simplices that are not the first of their element. */
    private final BitSet later;

    private Simplices(int[] nodes, BitSet later) {
      this.nodes = nodes;
      this.later = later;
    }

    /** Returns the simplices of each group by name. Groups of the same name are one. */
    Map<String, BitSet> groups() {
      var byName = new LinkedHashMap<String, BitSet>();
      var byTag = new HashMap<Long, BitSet>();
      groups.forEach(tag -> byTag.put(tag, byName.computeIfAbsent(name(tag), n -> new BitSet())));
      for (int i = 0; i < runs.size(); i++) {
        int to = i + 1 < runs.size() ? runs.get(i + 1).start : nodes.length / (dimension + 1);
        for (long group : runs.get(i).groups) {
          BitSet members = byTag.get(Math.abs(group));
          if (members != null) {
            members.set(runs.get(i).start, to);
          }
        }
      }
      return byName;
    }

    /** Returns the nodes of some simplices, one after another. */
    int[] nodesOf(BitSet members) {
      int width = dimension + 1;
      var listed = new int[members.cardinality() * width];
      for (int i = 0, simplex = -1; i < listed.length; i += width) {
        simplex = members.nextSetBit(simplex + 1);
        System.arraycopy(nodes, simplex * width, listed, i, width);
      }
      return listed;
    }

    Shape shapeOf(int simplex) {
      return runOf(simplex).shape;
    }

    /** Returns the line or byte at which the simplex's element began. */
    long placeOf(int simplex) {
      Run run = runOf(simplex);
      int element = simplex - run.start - later.get(run.start, simplex + 1).cardinality();
      return run.place + element * run.stride;
    }

    private Run runOf(int simplex) {
      return runs.stream().filter(run -> run.start <= simplex).reduce((a, b) -> b).orElseThrow();
    }
  }
}
