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

  Nodes(MshInput in) {
    this.in = in;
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
      coordinates = Arrays.copyOf(coordinates, 2 * end);
    }
  }

  /** Returns x, y and z of one node after another. */
  double[] coordinates() {
    return Arrays.copyOf(coordinates, end);
  }

  /** Returns the two coordinates within a plane of one node after another. */
  double[] coordinates(Plane plane) {
    var result = new double[end / 3 * 2];
    boolean horizontal = plane.isHorizontal();
    for (int node = 0; node < end / 3; node++) {
      System.arraycopy(
          horizontal ? position(node) : plane.project(position(node)), 0, result, 2 * node, 2);
    }
    return result;
  }
}
