package fletcher.pde.internal.mesh;

import java.util.Arrays;
import java.util.BitSet;

/** The distinct cells of a list in lexicographic order, each with ascending corners. */
final class CellOrder {
  private final int width;
  private final int[] sorted;
  private final int[] newCell;
  private int count;

  /** Takes the corners of one cell after another, and the new number of each node. */
  CellOrder(int width, int[] cells, int[] newNode, int nodeCount) {
    this.width = width;
    int[] corners = ascending(width, cells, newNode);
    Buckets byLowest = Buckets.of(corners, 0, width, nodeCount);
    sorted = new int[cells.length];
    newCell = new int[cells.length / width];
    for (int node = 0; node < nodeCount; node++) {
      sort(corners, byLowest.items(), byLowest.start()[node], byLowest.start()[node + 1]);
      append(corners, byLowest.items(), byLowest.start()[node], byLowest.start()[node + 1]);
    }
  }

  /** Returns the new numbers of some nodes, in ascending groups of {@code width}. */
  static int[] ascending(int width, int[] nodes, int[] newNode) {
    var result = new int[nodes.length];
    for (int first = 0; first < nodes.length; first += width) {
      insert(nodes, first, first + width, newNode, result);
    }
    return result;
  }

  private static void insert(int[] nodes, int from, int to, int[] newNode, int[] result) {
    for (int i = from; i < to; i++) {
      int node = newNode[nodes[i]];
      for (int j = from; j < i; j++) {
        int other = result[j];
        result[j] = Math.min(node, other);
        node = Math.max(node, other);
      }
      result[i] = node;
    }
  }

  /** Shell's sort: insertion for the few cells of most nodes, and still quick for a large fan. */
  private void sort(int[] corners, int[] order, int from, int to) {
    int gap = 1;
    while (gap < (to - from) / 9) {
      gap = 3 * gap + 1;
    }
    for (; gap > 0; gap /= 3) {
      for (int i = from + gap; i < to; i++) {
        int cell = order[i];
        int j = i;
        for (; j - gap >= from && compare(corners, order[j - gap], cell) > 0; j -= gap) {
          order[j] = order[j - gap];
        }
        order[j] = cell;
      }
    }
  }

  private int compare(int[] corners, int cell, int other) {
    int k = 1;
    while (k < width - 1 && corners[cell * width + k] == corners[other * width + k]) {
      k++;
    }
    return corners[cell * width + k] - corners[other * width + k];
  }

  private void append(int[] corners, int[] order, int from, int to) {
    for (int i = from; i < to; i++) {
      if (i == from || compare(corners, order[i - 1], order[i]) != 0) {
        System.arraycopy(corners, order[i] * width, sorted, count++ * width, width);
      }
      newCell[order[i]] = count - 1;
    }
  }

  /** Returns the corners of one cell after another. */
  int[] corners() {
    return count == newCell.length ? sorted : Arrays.copyOf(sorted, count * width);
  }

  /** Returns the first place of a sorted cell in the given list. */
  int given(int cell) {
    int given = 0;
    while (newCell[given] != cell) {
      given++;
    }
    return given;
  }

  /** Returns the new numbers of a set of given cells. */
  BitSet renumbered(BitSet members) {
    var words = new long[count / Long.SIZE + 1];
    for (int from = members.nextSetBit(0), to; from >= 0; from = members.nextSetBit(to)) {
      to = members.nextClearBit(from);
      for (int i = from; i < to; i++) {
        words[newCell[i] / Long.SIZE] |= 1L << newCell[i];
      }
    }
    return BitSet.valueOf(words);
  }
}
