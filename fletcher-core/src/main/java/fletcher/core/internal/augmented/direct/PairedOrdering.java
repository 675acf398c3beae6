package fletcher.core.internal.augmented.direct;

import fletcher.core.internal.factor.Ordering;
import fletcher.core.problem.SparseMatrix;
import java.util.Arrays;

/**
 * An ordering of a {@link SaddleMatrix} in which a constraint directly follows one of its
 * variables.
 *
 * <p>A constraint that comes before all its variables has a zero pivot, and delaying many such
 * pivots fills the factors. So, as Duff and Pralet do, each constraint is matched with a variable
 * of large coefficient, and the ordering treats the pair as one node.
 */
final class PairedOrdering {
  private static final int SINGLE = -1;

  private PairedOrdering() {}

  /** Takes the lower triangle of K, whose first rows belong to the variables. */
  static int[] order(SparseMatrix lower, int variables, Runnable check) {
    int size = lower.rows();
    int[] follower = match(lower, variables);
    int[] node = new int[size];
    Arrays.fill(node, SINGLE);
    int[] leader = new int[size];
    int nodes = 0;
    for (int i = 0; i < size; i++) {
      if (node[i] == SINGLE) {
        leader[nodes] = i;
        node[i] = nodes++;
        if (follower[i] != SINGLE) {
          node[follower[i]] = node[i];
        }
      }
    }

    int[] starts = new int[nodes + 1];
    int[] indices = new int[lower.columnIndices().length];
    int count = 0;
    for (int v = 0; v < nodes; v++) {
      for (int i = leader[v]; i != SINGLE; i = follower[i]) {
        for (int k = lower.rowStarts()[i]; k < lower.rowStarts()[i + 1]; k++) {
          indices[count++] = node[lower.columnIndices()[k]];
        }
      }
      starts[v + 1] = count;
    }

    int[] order = new int[size];
    int ordered = 0;
    for (int v : Ordering.of(starts, indices, check)) {
      for (int i = leader[v]; i != SINGLE; i = follower[i]) {
        order[ordered++] = i;
      }
    }
    return order;
  }

  /** Gives each constraint in turn the largest entry of its row whose variable is still free. */
  private static int[] match(SparseMatrix lower, int variables) {
    int[] follower = new int[lower.rows()];
    Arrays.fill(follower, SINGLE);
    for (int i = variables; i < lower.rows(); i++) {
      int best = SINGLE;
      double largest = -1;
      for (int k = lower.rowStarts()[i]; k < lower.rowStarts()[i + 1]; k++) {
        int j = lower.columnIndices()[k];
        if (j < variables && follower[j] == SINGLE && Math.abs(lower.values()[k]) > largest) {
          best = j;
          largest = Math.abs(lower.values()[k]);
        }
      }
      if (best != SINGLE) {
        follower[best] = i;
      }
    }
    return follower;
  }
}
