package fletcher.pde.internal.matrix;

import org.jspecify.annotations.Nullable;

/** Entries (rowNodes[k], columnNodes[k]) to which assemblies add again and again, on one thread. */
public final class EntryList {
  /** Numbers the pairs of nodes of two elements. */
  @FunctionalInterface
  public interface Index {
    int find(int rowNode, int columnNode);
  }

  final int[] rowNodes;
  final int[] columnNodes;
  private @Nullable Index known;
  private int[] numbers = {};

  /** Keeps the arrays, which have the same length. */
  public EntryList(int[] rowNodes, int[] columnNodes) {
    this.rowNodes = rowNodes;
    this.columnNodes = columnNodes;
  }

  /** Returns each entry's number, which is looked up only once while the index stays the same. */
  public int[] numbersIn(Index index) {
    if (!index.equals(known)) {
      numbers = new int[rowNodes.length];
      for (int k = 0; k < numbers.length; k++) {
        numbers[k] = index.find(rowNodes[k], columnNodes[k]);
      }
      known = index;
    }
    return numbers;
  }
}
