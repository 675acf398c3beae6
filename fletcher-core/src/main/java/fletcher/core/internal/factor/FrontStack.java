package fletcher.core.internal.factor;

import java.util.Arrays;

/** The Schur complements of finished fronts, packed, until their parents add them up. */
final class FrontStack {
  private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

  // For each block, the places of its planned rows in the parent, and where its delayed pivots and
  // its values start. The delayed pivots are its first rows and columns.
  private int[][] planned = new int[1][];
  private int[] firstDelay = new int[2];
  private int[] firstValue = new int[2];

  // The delayed rows and columns of all blocks.
  private int[] rows = {};
  private int[] columns = {};

  private int[] places = {};
  private double[] values;
  private int size;

  FrontStack(long expectedEntries) {
    values = new double[(int) Math.min(LONGEST_ARRAY, expectedEntries)];
  }

  void clear() {
    size = 0;
  }

  /** Returns the number of blocks. */
  int size() {
    return size;
  }

  /** Stores what is left of a front. */
  void push(Front front, FrontTree.Node node) {
    int first = front.eliminated;
    int delayed = front.order - first - node.places.length;
    long entries = FrontTree.triangle(front.order - first);
    open(node.places, delayed, front.isSymmetric() ? entries : 2 * entries);
    System.arraycopy(front.rows, first, rows, firstDelay[size - 1], delayed);
    System.arraycopy(front.columns, first, columns, firstDelay[size - 1], delayed);
    int end = pack(front.lower, first, front.order, firstValue[size - 1]);
    if (!front.isSymmetric()) {
      pack(front.upper, first, front.order, end);
    }
  }

  /** Stores a copy of another stack's block. */
  void push(FrontStack other, int block) {
    int delayed = other.firstDelay[block + 1] - other.firstDelay[block];
    int entries = other.firstValue[block + 1] - other.firstValue[block];
    open(other.planned[block], delayed, entries);
    System.arraycopy(other.rows, other.firstDelay[block], rows, firstDelay[size - 1], delayed);
    System.arraycopy(
        other.columns, other.firstDelay[block], columns, firstDelay[size - 1], delayed);
    System.arraycopy(other.values, other.firstValue[block], values, firstValue[size - 1], entries);
  }

  private void open(int[] inParent, int delayed, long entries) {
    if (size == planned.length) {
      planned = Arrays.copyOf(planned, 2 * size);
      firstDelay = Arrays.copyOf(firstDelay, 2 * size + 1);
      firstValue = Arrays.copyOf(firstValue, 2 * size + 1);
    }
    planned[size++] = inParent;
    firstDelay[size] = firstDelay[size - 1] + delayed;
    firstValue[size] = Math.toIntExact(firstValue[size - 1] + entries);
    if (firstDelay[size] > rows.length) {
      rows = Arrays.copyOf(rows, 2 * firstDelay[size]);
      columns = Arrays.copyOf(columns, rows.length);
    }
    if (firstValue[size] > values.length) {
      values = Arrays.copyOf(values, (int) Math.min(LONGEST_ARRAY, firstValue[size] * 3L / 2));
    }
    if (delayed + inParent.length > places.length) {
      places = new int[2 * (delayed + inParent.length)];
    }
  }

  private int pack(double[][] triangle, int first, int order, int at) {
    for (int j = first; j < order; j++) {
      System.arraycopy(triangle[j], j, values, at, order - j);
      at += order - j;
    }
    return at;
  }

  /** Returns how many pivots the topmost blocks have delayed. */
  int delayed(int blocks) {
    return firstDelay[size] - firstDelay[size - blocks];
  }

  /** Moves the topmost blocks into a front, which starts with their delayed pivots. */
  void addTo(Front front, int blocks) {
    int shift = delayed(blocks);
    int bottom = size - blocks;
    System.arraycopy(rows, firstDelay[bottom], front.rows, 0, shift);
    System.arraycopy(columns, firstDelay[bottom], front.columns, 0, shift);
    while (size > bottom) {
      size--;
      int count = place(size, firstDelay[size] - firstDelay[bottom], shift);
      int end = unpack(front.lower, count, firstValue[size]);
      if (!front.isSymmetric()) {
        unpack(front.upper, count, end);
      }
    }
  }

  /** Finds the places of a block's rows in its parent, and returns their number. */
  private int place(int block, int ofFirstDelay, int shift) {
    int delayed = firstDelay[block + 1] - firstDelay[block];
    int count = delayed + planned[block].length;
    for (int i = 0; i < count; i++) {
      places[i] = i < delayed ? ofFirstDelay + i : shift + planned[block][i - delayed];
    }
    return count;
  }

  private int unpack(double[][] triangle, int count, int at) {
    for (int j = 0; j < count; j++) {
      addLine(at - j, j, count, triangle[places[j]]);
      at += count - j;
    }
    return at;
  }

  private void addLine(int offset, int from, int to, double[] target) {
    for (int i = from; i < to; i++) {
      target[places[i]] += values[offset + i];
    }
  }
}
