package fletcher.pde.internal.mesh;

/**
 * Items sorted by a small key, and otherwise in their order. Those with key k are {@code
 * items[start[k]]} up to {@code items[start[k + 1]]}, exclusive.
 */
record Buckets(int[] start, int[] items) {
  /** Item i has the key {@code keys[offset + i * stride]}, which is below {@code keyCount}. */
  static Buckets of(int[] keys, int offset, int stride, int keyCount) {
    var start = new int[keyCount + 1];
    count(keys, offset, stride, start);
    accumulate(start);
    var items = new int[keys.length / stride];
    place(keys, offset, stride, start, items);
    return new Buckets(start, items);
  }

  private static void count(int[] keys, int offset, int stride, int[] counts) {
    for (int i = offset; i < keys.length; i += stride) {
      counts[keys[i]]++;
    }
  }

  private static void accumulate(int[] counts) {
    for (int key = 1; key < counts.length; key++) {
      counts[key] += counts[key - 1];
    }
  }

  private static void place(int[] keys, int offset, int stride, int[] ends, int[] items) {
    for (int item = items.length - 1; item >= 0; item--) {
      items[--ends[keys[offset + item * stride]]] = item;
    }
  }
}
