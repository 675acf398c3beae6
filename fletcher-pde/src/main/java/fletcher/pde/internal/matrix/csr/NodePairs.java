package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.matrix.NodeMap;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * For each owned node of one element, the nodes of another that share a cell with it, ascending.
 */
public final class NodePairs {
  private static final int CELLS_PER_BATCH = 1024;

  /** By owned node, counted from 0. */
  final int[] start;

  final int[] nodes;

  public NodePairs(Space space, NodeMap rows, NodeMap columns) {
    // List each pair once for every cell that holds it, then sort and thin out each row.
    int size = rows.ownedCount();
    int[] end = new int[size + 1];
    list(rows, columns, end, null);
    for (int i = 0, total = 0; i <= size; i++) {
      int count = end[i];
      end[i] = total;
      total = Math.addExact(total, count);
    }
    int[] listed = new int[end[size]];
    int[] first = end.clone();
    list(rows, columns, end, listed);
    space.forRange(
        size,
        50,
        (part, from, to) -> thinOut(listed, first, end, from, to, new int[columns.nodeCount()]));
    start = new int[size + 1];
    for (int i = 0; i < size; i++) {
      start[i + 1] = start[i] + end[i] - first[i];
    }
    nodes = new int[start[size]];
    for (int i = 0; i < size; i++) {
      System.arraycopy(listed, first[i], nodes, start[i], end[i] - first[i]);
    }
  }

  /** Moves each row's end past the columns of its cells, and writes them if there is a list. */
  private static void list(NodeMap rows, NodeMap columns, int[] end, int @Nullable [] listed) {
    int height = rows.nodesPerCell();
    int width = columns.nodesPerCell();
    int[] rowNodes = new int[height * CELLS_PER_BATCH];
    int[] columnNodes = new int[width * CELLS_PER_BATCH];
    int firstOwned = rows.firstOwned();
    for (int batch = 0; batch < rows.mesh().cellCount(); batch += CELLS_PER_BATCH) {
      int count = Math.min(CELLS_PER_BATCH, rows.mesh().cellCount() - batch);
      rows.cellNodes(batch, count, rowNodes);
      columns.cellNodes(batch, count, columnNodes);
      for (int k = 0; k < count * height; k++) {
        int i = rowNodes[k] - firstOwned;
        if (i >= 0 && i < end.length - 1) {
          if (listed != null) {
            System.arraycopy(columnNodes, k / height * width, listed, end[i], width);
          }
          end[i] += width;
        }
      }
    }
  }

  private static void thinOut(
      int[] listed, int[] first, int[] end, int from, int to, int[] seenIn) {
    for (int i = from; i < to; i++) {
      int kept = first[i];
      for (int k = first[i]; k < end[i]; k++) {
        int j = listed[k];
        listed[kept] = j;
        kept += seenIn[j] == i + 1 ? 0 : 1;
        seenIn[j] = i + 1;
      }
      end[i] = kept;
      Arrays.sort(listed, first[i], kept);
    }
  }
}
