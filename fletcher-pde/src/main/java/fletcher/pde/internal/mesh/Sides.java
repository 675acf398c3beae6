package fletcher.pde.internal.mesh;

import java.util.Arrays;

/**
 * Passes through the distinct facets of a mesh, one lowest node after another, and tells the cells
 * on either side of each. The corners of a cell ascend, so the lowest node of a facet is the cell's
 * first corner, or its second if the facet lacks the first.
 */
final class Sides {
  /** An odd multiplier that spreads the nodes' numbers over all 64 bits. */
  private static final long MIX = 0x9e3779b97f4a7c15L;

  private final int dimension;
  private final int width;
  private final int[] cells;
  private final Buckets bySecond;
  private int node = -1;
  private int nextCell;
  private int size;

  /** A hash table with one more than the index of each of the current node's facets. */
  private int[] slots = new int[0];

  private int slotBits;
  private long[] keys = new long[0];
  private long[] firsts = new long[0];
  private long[] lasts = new long[0];
  private int[] counts = new int[0];

  /** Takes cells with ascending corners, in the order of their lowest nodes. */
  Sides(int dimension, int nodeCount, int[] cells) {
    this.dimension = dimension;
    this.cells = cells;
    width = dimension + 1;
    bySecond = Buckets.of(cells, 1, width, nodeCount);
  }

  /** Returns the cell opposite each corner of each cell, or -1 where there is none. */
  static int[] neighbours(int dimension, int nodeCount, int[] cells) {
    var sides = new Sides(dimension, nodeCount, cells);
    var neighbours = new int[cells.length];
    for (int node = 0; node < nodeCount; node++) {
      sides.linkNext(neighbours);
    }
    return neighbours;
  }

  private void linkNext(int[] neighbours) {
    for (int side = next() - 1; side >= 0; side--) {
      int first = Facets.cellOf(firsts[side]);
      int last = Facets.cellOf(lasts[side]);
      neighbours[first * width + Facets.oppositeOf(firsts[side])] = last;
      neighbours[last * width + Facets.oppositeOf(lasts[side])] = first == last ? -1 : first;
    }
  }

  /** Moves to the next node, from 0 on, and returns the number of facets whose lowest it is. */
  int next() {
    node++;
    int firstCell = nextCell;
    while (nextCell * width < cells.length && cells[nextCell * width] == node) {
      nextCell++;
    }
    int from = bySecond.start()[node];
    int fromSecond = bySecond.start()[node + 1] - from;
    clear(fromSecond + (nextCell - firstCell) * dimension);
    for (int i = 0; i < fromSecond; i++) {
      add(bySecond.items()[from + i], 0);
    }
    for (int cell = firstCell; cell < nextCell; cell++) {
      for (int opposite = 1; opposite < width; opposite++) {
        add(cell, opposite);
      }
    }
    return size;
  }

  private void clear(int most) {
    size = 0;
    slotBits = Integer.SIZE + 1 - Integer.numberOfLeadingZeros(most);
    if (slots.length < 1 << slotBits) {
      slots = new int[1 << slotBits];
      keys = new long[slots.length / 2];
      firsts = new long[keys.length];
      lasts = new long[keys.length];
      counts = new int[keys.length];
    }
    Arrays.fill(slots, 0, 1 << slotBits, 0);
  }

  private void add(int cell, int opposite) {
    int first = cell * width;
    long key = dimension == 1 ? 0 : cells[first + (opposite < 2 ? 2 : 1)];
    if (dimension == 3) {
      key = key << Integer.SIZE | cells[first + (opposite < 3 ? 3 : 2)];
    }
    int slot = slotOf(key);
    if (slots[slot] == 0) {
      keys[size] = key;
      firsts[size] = Facets.code(cell, opposite);
      counts[size] = 0;
      slots[slot] = ++size;
    }
    lasts[slots[slot] - 1] = Facets.code(cell, opposite);
    counts[slots[slot] - 1]++;
  }

  private int slotOf(long key) {
    int slot = (int) ((key * MIX) >>> (Long.SIZE - slotBits));
    while (slots[slot] != 0 && keys[slots[slot] - 1] != key) {
      slot = (slot + 1) & ((1 << slotBits) - 1);
    }
    return slot;
  }

  /** Returns the facet with the ascending nodes from {@code nodes[first]} on, or -1. */
  int find(int[] nodes, int first) {
    long key = 0;
    for (int k = 1; k < dimension; k++) {
      key = key << Integer.SIZE | nodes[first + k];
    }
    return slots[slotOf(key)] - 1;
  }

  /** Returns how many cells have a facet. */
  int count(int side) {
    return counts[side];
  }

  /** Returns the {@link Facets#code} of a facet in the first cell that has it. */
  long first(int side) {
    return firsts[side];
  }

  long last(int side) {
    return lasts[side];
  }
}
