package fletcher.pde.internal.io.gmsh;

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
    if (end == coordinates.length) {
      coordinates = Arrays.copyOf(coordinates, 2 * end);
    }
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

  /** Returns the first coordinates of every node, node after node. */
  double[] coordinates(int dimension) {
    var result = new double[end / 3 * dimension];
    Arrays.setAll(result, i -> coordinate(i / dimension, i % dimension));
    return result;
  }
}
