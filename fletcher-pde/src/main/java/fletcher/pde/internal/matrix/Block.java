package fletcher.pde.internal.matrix;

/**
 * A matrix between two layouts, with an entry for each pair of nodes that share a cell.
 *
 * <p>To assemble it, call {@link #clear}, add the contribution of every local cell, and call {@link
 * #finish}. The same storage can then be assembled again at another point. Entries are addressed by
 * local node numbers, and those outside the layouts may be added like any other. Threads may add at
 * once if their cells share no node. Add both triangles of a symmetric block, too.
 *
 * <p>Products are collective and run on the space's threads, one product at a time.
 */
public interface Block {
  /** Receives the entries of a block. */
  @FunctionalInterface
  interface EntryVisitor {
    /** Takes one entry; row and column are entries of their layouts, not nodes. */
    void visit(int row, int column, double value);
  }

  Layout rows();

  Layout columns();

  /** Sets every entry to zero and starts an assembly. */
  void clear();

  /** Adds to one entry. */
  void add(int rowNode, int columnNode, double value);

  /**
   * Adds {@code values[k]} to the entry (rowNode + k, columnNode + k) for each k below the count.
   * This is the fast way on a box, where the run must stay within one mesh line along x.
   */
  default void addRun(int rowNode, int columnNode, int count, double[] values) {
    for (int k = 0; k < count; k++) {
      add(rowNode + k, columnNode + k, values[k]);
    }
  }

  /** Adds {@code values[k]} to entry k of a list, for each of its entries. */
  default void addAll(EntryList list, double[] values) {
    for (int k = 0; k < list.rowNodes.length; k++) {
      add(list.rowNodes[k], list.columnNodes[k], values[k]);
    }
  }

  /** Ends an assembly. The block may now drop the storage of what is zero, constant or repeated. */
  void finish();

  /** Writes scale·A x to y, or adds it. The owned entries of both vectors start at the offsets. */
  void multiply(double scale, double[] x, int xOffset, double[] y, int yOffset, boolean add);

  /** Writes scale·Aᵀx to y, or adds it. */
  void multiplyTranspose(
      double scale, double[] x, int xOffset, double[] y, int yOffset, boolean add);

  /**
   * Visits the owned rows in order, and each of their entries once. Columns may be ghost entries.
   * Zeros are visited too, so the pattern is the same after every assembly.
   */
  void forEachEntry(EntryVisitor visitor);

  /** Adds the k-th entry that {@link #forEachEntry} visits to {@code values[places[k]]}. */
  default void addEntriesTo(double[] values, int[] places) {
    int[] next = {0};
    forEachEntry((row, column, value) -> values[places[next[0]++]] += value);
  }
}
