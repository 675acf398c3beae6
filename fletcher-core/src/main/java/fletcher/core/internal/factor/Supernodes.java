package fletcher.core.internal.factor;

import static fletcher.core.internal.factor.EliminationTree.NONE;

import java.util.Arrays;

/**
 * The columns of L, gathered into runs that are stored with one pattern. A few zeros are stored
 * where that joins a run to its parent, since dense loops are fast only when they are long.
 */
final class Supernodes {
  /** A front's fixed cost, in a factorization and a solve, is that of about this many entries. */
  private static final int FREE_ZEROS = 16;

  /** The share of zeros that a larger supernode may store. */
  private static final double PADDING = 0.05;

  /** The node of the graph that each column stands for. */
  final int[] nodes;

  /** Each supernode's first column, children before parents, and last the number of columns. */
  final int[] starts;

  /** Each supernode's number of rows. */
  final int[] orders;

  /** Each supernode's parent, or NONE. */
  final int[] parents;

  Supernodes(EliminationTree tree) {
    int n = tree.nodes.length;
    int[] widths = Adjacency.filled(n, 1);
    int[] top = join(tree, widths);
    int[] supernodeOf = new int[n];
    int count = 0;
    for (int j = 0; j < n; j++) {
      if (top[j] == j) {
        supernodeOf[j] = count++;
      }
    }
    orders = new int[count];
    parents = new int[count];
    for (int j = n - 1; j >= 0; j--) {
      int s = supernodeOf[top[j]];
      supernodeOf[j] = s;
      if (top[j] == j) {
        orders[s] = widths[j] + tree.counts[j] - 1;
        parents[s] = tree.parents[j] == NONE ? NONE : supernodeOf[tree.parents[j]];
      }
    }
    var groups = new Groups(supernodeOf, count);
    starts = groups.starts;
    nodes = new int[n];
    Arrays.setAll(nodes, j -> tree.nodes[groups.members[j]]);
  }

  /** Returns, for each column, a later one of its supernode or, for the last, itself. */
  private static int[] join(EliminationTree tree, int[] widths) {
    int n = widths.length;
    int[] top = new int[n];
    for (int j = n - 1; j >= 0; j--) {
      int parent = tree.parents[j];
      boolean same =
          parent != NONE && tree.counts[j] == widths[top[parent]] + tree.counts[top[parent]];
      top[j] = same ? top[parent] : j;
      widths[top[j]] += same ? 1 : 0;
    }
    long[] zeros = new long[n];
    for (int j = 0; j < n; j++) {
      if (top[j] == j && tree.parents[j] != NONE) {
        int parent = top[tree.parents[j]];
        int width = widths[j] + widths[parent];
        long added = (long) widths[j] * (widths[parent] + tree.counts[parent] - tree.counts[j]);
        long all = added + zeros[j] + zeros[parent];
        long entries = Front.entries(width + tree.counts[parent] - 1, width);
        if (all <= FREE_ZEROS + PADDING * (double) entries) {
          top[j] = parent;
          widths[parent] = width;
          zeros[parent] = all;
        }
      }
    }
    return top;
  }

  int count() {
    return orders.length;
  }

  int width(int supernode) {
    return starts[supernode + 1] - starts[supernode];
  }
}
