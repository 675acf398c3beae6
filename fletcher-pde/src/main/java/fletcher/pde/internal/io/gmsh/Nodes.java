package fletcher.pde.internal.io.gmsh;

import fletcher.pde.internal.mesh.Plane;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** The nodes of a file, found by their tags, which may have gaps and come in any order. */
final class Nodes {
  private final MshInput in;

  /** One more than the index of each small tag, so 0 if there is none. */
  private int[] smallTags = new int[0];

  private final Map<Long, Integer> largeTags = new HashMap<>();
  private int tagCount;
  private double[] coordinates = new double[3];
  private int end;
  private long expected;

  Nodes(MshInput in) {
    this.in = in;
  }

  /** Takes note that so many nodes are declared to follow. */
  void expect(int count) {
    expected = (long) count() + count;
  }

  /** Gives the next index to a tag just read. */
  void addTag(long tag) throws IOException {
    if (find(tag) >= 0) {
      throw in.error("node " + tag + " is defined twice");
    }
    // The table grows only with the bytes read, whatever the tags are.
    if (tag >= 0 && tag < Math.min(in.offset(), 1 << 29)) {
      if (tag >= smallTags.length) {
        smallTags = Arrays.copyOf(smallTags, 2 * (int) tag + 1);
      }
      smallTags[(int) tag] = ++tagCount;
    } else {
      largeTags.put(tag, tagCount++);
    }
  }

  /** Reads x, y and z of the first node that has none yet. */
  void readPosition() throws IOException {
    makeRoom();
    for (int axis = 0; axis < 3; axis++) {
      coordinates[end++] = in.real("a finite coordinate");
    }
  }

  /** Returns the index of a tag just read. */
  int indexOf(long tag) throws IOException {
    int index = find(tag);
    if (index < 0) {
      throw in.error("an element uses node " + tag + ", which is not defined");
    }
    return index;
  }

  private int find(long tag) {
    if (tag >= 0 && tag < smallTags.length && smallTags[(int) tag] > 0) {
      return smallTags[(int) tag] - 1;
    }
    return largeTags.isEmpty() ? -1 : largeTags.getOrDefault(tag, -1);
  }

  double coordinate(int node, int axis) {
    return coordinates[3 * node + axis];
  }

  double[] position(int node) {
    return Arrays.copyOfRange(coordinates, 3 * node, 3 * node + 3);
  }

  /** Adds a node that the file does not have, and returns its index. */
  int add(double[] position) {
    makeRoom();
    System.arraycopy(position, 0, coordinates, end, 3);
    end += 3;
    return end / 3 - 1;
  }

  private void makeRoom() {
    if (end == coordinates.length) {
      coordinates = Arrays.copyOf(coordinates, Math.multiplyExact(3, Growth.of(count(), expected)));
    }
  }

  /** Returns the scalar product of a direction and the way from an origin to a node. */
  double along(double[] direction, double[] origin, int node) {
    return direction[0] * (coordinates[3 * node] - origin[0])
        + direction[1] * (coordinates[3 * node + 1] - origin[1])
        + direction[2] * (coordinates[3 * node + 2] - origin[2]);
  }

  int count() {
    return end / 3;
  }

  /**
   * Returns the coordinates of one node after another, in 2D within a plane, and forgets the nodes
   * to make room for their mesh.
   */
  double[] release(int dimension, Plane plane) {
    smallTags = new int[0];
    largeTags.clear();
    double[] result = dimension == 3 ? Arrays.copyOf(coordinates, end) : within(plane);
    coordinates = new double[3];
    end = 0;
    return result;
  }

  private double[] within(Plane plane) {
    var result = new double[2 * count()];
    var zero = new double[3];
    boolean horizontal = plane.isHorizontal();
    for (int node = 0; node < result.length / 2; node++) {
      result[2 * node] = horizontal ? coordinates[3 * node] : along(plane.first(), zero, node);
      result[2 * node + 1] =
          horizontal ? coordinates[3 * node + 1] : along(plane.second(), zero, node);
    }
    return result;
  }
}
