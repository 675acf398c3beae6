package fletcher.core.internal.factor;

import java.util.Arrays;

/** The Schur complements of finished fronts, packed, until their parents add them up. */
final class FrontStack {
  private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

  private final FrontTree.Node[] nodes;

  /** How many pivots each block has delayed. They are its first rows and columns. */
  private final int[] delays;

  // The delayed rows and columns of all blocks.
  private final int[] rows;
  private final int[] columns;

  private final int[] places;
  private double[] values;
  private int size;
  private int delayCount;
  private int valueCount;

  FrontStack(FrontTree tree, int unknowns, int triangles) {
    nodes = new FrontTree.Node[tree.nodes.size()];
    delays = new int[nodes.length];
    rows = new int[unknowns];
    columns = new int[unknowns];
    places = new int[unknowns];
    values = new double[(int) Math.min(LONGEST_ARRAY, triangles * tree.stackEntries)];
  }

  void clear() {
    size = 0;
    delayCount = 0;
    valueCount = 0;
  }

  /** Stores what is left of a front. */
  void push(Front front, FrontTree.Node node) {
    int first = front.eliminated;
    int delayed = front.order - first - node.places.length;
    nodes[size] = node;
    delays[size++] = delayed;
    System.arraycopy(front.rows, first, rows, delayCount, delayed);
    System.arraycopy(front.columns, first, columns, delayCount, delayed);
    delayCount += delayed;
    pack(front.lower, first, front.order);
    if (!front.isSymmetric()) {
      pack(front.upper, first, front.order);
    }
  }

  private void pack(double[][] triangle, int first, int order) {
    int end = Math.toIntExact(valueCount + FrontTree.triangle(order - first));
    if (end > values.length) {
      values = Arrays.copyOf(values, (int) Math.min(LONGEST_ARRAY, end * 3L / 2));
    }
    for (int j = first; j < order; j++) {
      System.arraycopy(triangle[j], j, values, valueCount, order - j);
      valueCount += order - j;
    }
  }

  /** Returns how many pivots the topmost blocks have delayed. */
  int delayed(int blocks) {
    int sum = 0;
    for (int b = size - blocks; b < size; b++) {
      sum += delays[b];
    }
    return sum;
  }

  /** Moves the topmost blocks into a front, which starts with their delayed pivots. */
  void addTo(Front front, int blocks) {
    int shift = delayed(blocks);
    delayCount -= shift;
    System.arraycopy(rows, delayCount, front.rows, 0, shift);
    System.arraycopy(columns, delayCount, front.columns, 0, shift);
    for (int b = 0, firstDelay = shift; b < blocks; b++) {
      int delayed = delays[--size];
      int[] planned = nodes[size].places;
      firstDelay -= delayed;
      for (int i = 0; i < delayed; i++) {
        places[i] = firstDelay + i;
      }
      for (int i = 0; i < planned.length; i++) {
        places[delayed + i] = shift + planned[i];
      }
      if (!front.isSymmetric()) {
        unpack(front.upper, delayed + planned.length);
      }
      unpack(front.lower, delayed + planned.length);
    }
  }

  private void unpack(double[][] triangle, int count) {
    for (int j = count - 1; j >= 0; j--) {
      valueCount -= count - j;
      addLine(valueCount - j, j, count, triangle[places[j]]);
    }
  }

  private void addLine(int offset, int from, int to, double[] target) {
    for (int i = from; i < to; i++) {
      target[places[i]] += values[offset + i];
    }
  }
}
