package fletcher.core.internal.factor;

/**
 * The elimination tree of an ordered graph, and the entries in each column of L. Columns are
 * numbered so that each subtree is a run that ends with its root, which changes no fill.
 */
final class EliminationTree {
  static final int NONE = -1;

  /** The node of the graph that each column stands for. */
  final int[] nodes;

  /** Each column's parent, which is the row of its first entry below the diagonal, or NONE. */
  final int[] parents;

  /** The entries of each column of L, with the diagonal. */
  final int[] counts;

  /** The first column of each subtree. */
  private final int[] firsts;

  EliminationTree(Adjacency graph, int[] order) {
    int n = order.length;
    int[] given = parents(graph, order);
    int[] sizes = Adjacency.filled(n, 1);
    for (int j = 0; j < n; j++) {
      if (given[j] != NONE) {
        sizes[given[j]] += sizes[j];
      }
    }
    nodes = new int[n];
    parents = new int[n];
    firsts = new int[n];
    int[] column = new int[n];
    // From the roots down, each subtree takes the last free columns of its parent's run.
    int[] freeEnd = new int[n + 1];
    freeEnd[n] = n;
    for (int j = n - 1; j >= 0; j--) {
      int run = given[j] == NONE ? n : given[j];
      column[j] = freeEnd[run] - 1;
      freeEnd[run] -= sizes[j];
      freeEnd[j] = column[j];
      nodes[column[j]] = order[j];
      parents[column[j]] = given[j] == NONE ? NONE : column[given[j]];
      firsts[column[j]] = freeEnd[run];
    }
    counts = countColumns(graph);
  }

  /** Liu's algorithm. */
  private static int[] parents(Adjacency graph, int[] order) {
    int[] place = Adjacency.inverse(order);
    int[] parents = Adjacency.filled(order.length, NONE);
    int[] ancestors = parents.clone();
    for (int i = 0; i < order.length; i++) {
      for (int k = graph.starts[order[i]]; k < graph.starts[order[i] + 1]; k++) {
        for (int j = place[graph.adjacent[k]]; j != NONE && j < i; ) {
          int next = ancestors[j];
          ancestors[j] = i;
          if (next == NONE) {
            parents[j] = i;
          }
          j = next;
        }
      }
    }
    return parents;
  }

  /**
   * Gilbert, Ng and Peyton's algorithm. Row i of L is a subtree with root i. It adds 1 at each of
   * its leaves, and takes 1 off where two leaves meet and above its root; a column's count is the
   * sum over its descendants.
   */
  private int[] countColumns(Adjacency graph) {
    int n = nodes.length;
    int[] place = Adjacency.inverse(nodes);
    int[] sums = new int[n];
    int[] lastInRow = Adjacency.filled(n, NONE);
    int[] ancestors = Adjacency.filled(n, NONE);
    for (int j = 0; j < n; j++) {
      if (firsts[j] == j) {
        sums[j]++;
      }
      for (int k = graph.starts[nodes[j]]; k < graph.starts[nodes[j] + 1]; k++) {
        int i = place[graph.adjacent[k]];
        if (i > j) {
          if (lastInRow[i] < firsts[j]) {
            sums[j]++;
            if (lastInRow[i] != NONE) {
              sums[root(ancestors, lastInRow[i])]--;
            }
          }
          lastInRow[i] = j;
        }
      }
      if (parents[j] != NONE) {
        ancestors[j] = parents[j];
        sums[parents[j]] += sums[j] - 1;
      }
    }
    return sums;
  }

  private static int root(int[] ancestors, int column) {
    int root = column;
    while (ancestors[root] != NONE) {
      root = ancestors[root];
    }
    for (int j = column; j != root; ) {
      int next = ancestors[j];
      ancestors[j] = root;
      j = next;
    }
    return root;
  }
}
