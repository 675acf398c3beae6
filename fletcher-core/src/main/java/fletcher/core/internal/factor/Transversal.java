package fletcher.core.internal.factor;

import fletcher.core.problem.SparseMatrix;
import java.util.Arrays;

/**
 * Pairs each equation with one of its unknowns. The factorizations work on the pattern of A + Aᵀ,
 * which fills completely if the equations are listed in another order than the unknowns.
 */
final class Transversal {
  private static final int NONE = -1;

  /** Renumbering pays if it leaves less than this share of the links of A + Aᵀ. */
  private static final double GAIN = 0.9;

  private final int[] starts;
  private final int[] columns;
  private final int[] rowOf;

  private Transversal(SparseMatrix a) {
    starts = a.rowStarts();
    columns = a.columnIndices();
    rowOf = Adjacency.filled(a.rows(), NONE);
  }

  /** Returns each column's new number, or an empty array if the matrix is best left as it is. */
  static int[] renumbering(SparseMatrix a, Runnable check) {
    int diagonals = 0;
    for (int i = 0; i < a.rows(); i++) {
      int k = a.rowStarts()[i];
      while (k < a.rowStarts()[i + 1] && a.columnIndices()[k] != i) {
        k++;
      }
      diagonals += k < a.rowStarts()[i + 1] ? 1 : 0;
    }
    // A saddle point lacks a part of its diagonal too, but is symmetric in pattern.
    int links = diagonals == a.rows() ? 0 : Adjacency.of(a.rowStarts(), a.columnIndices()).links();
    if (GAIN * links <= a.values().length - diagonals) {
      return new int[0];
    }
    var pairs = new Transversal(a);
    boolean pays =
        pairs.complete(a.values(), new Pacer(check))
            && Adjacency.of(a.rowStarts(), renumbered(a, pairs.rowOf).columnIndices()).links()
                < GAIN * links;
    return pays ? pairs.rowOf : new int[0];
  }

  static SparseMatrix renumbered(SparseMatrix a, int[] numbers) {
    if (numbers.length == 0) {
      return a;
    }
    int[] columns = new int[a.values().length];
    Arrays.setAll(columns, k -> numbers[a.columnIndices()[k]]);
    return SparseMatrix.ofRows(a.columns(), a.rowStarts(), columns, a.values());
  }

  /** Gives each row its largest free entry, and the rows left over an augmenting path. */
  private boolean complete(double[] values, Pacer pacer) {
    int n = rowOf.length;
    int[] columnOf = Adjacency.filled(n, NONE);
    for (int i = 0; i < n; i++) {
      double largest = -1;
      for (int k = starts[i]; k < starts[i + 1]; k++) {
        if (rowOf[columns[k]] == NONE && Math.abs(values[k]) > largest) {
          largest = Math.abs(values[k]);
          columnOf[i] = columns[k];
        }
      }
      if (columnOf[i] != NONE) {
        rowOf[columnOf[i]] = i;
      }
    }
    int[] queue = new int[n];
    int[] cameFrom = new int[n];
    int[] seenBy = Adjacency.filled(n, NONE);
    for (int root = 0; root < n; root++) {
      int free = columnOf[root] == NONE ? search(root, queue, cameFrom, seenBy, pacer) : NONE;
      while (free != NONE) {
        int row = cameFrom[free];
        int released = columnOf[row];
        columnOf[row] = free;
        rowOf[free] = row;
        free = released;
      }
      if (columnOf[root] == NONE) {
        return false;
      }
    }
    return true;
  }

  /** Returns the nearest free column, so that the path disturbs the fewest pairs, or NONE. */
  private int search(int root, int[] queue, int[] cameFrom, int[] seenBy, Pacer pacer) {
    queue[0] = root;
    for (int head = 0, count = 1; head < count; head++) {
      pacer.did(0);
      for (int k = starts[queue[head]]; k < starts[queue[head] + 1]; k++) {
        int column = columns[k];
        if (seenBy[column] != root) {
          seenBy[column] = root;
          cameFrom[column] = queue[head];
          if (rowOf[column] == NONE) {
            return column;
          }
          queue[count++] = rowOf[column];
        }
      }
    }
    return NONE;
  }
}
