package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.matrix.EntryList;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.matrix.NodeMap;
import java.util.Arrays;

/**
 * For each owned node of one element, the nodes of another that share a cell with it, ascending.
 */
public final class NodePairs implements EntryList.Index {
  /** Fewer rows are not worth a thread. */
  private static final int LEAST_ROWS = 500;

  /** By owned node, counted from 0. */
  final int[] start;

  final int[] nodes;
  private final int firstOwned;
  private final boolean isComplete;

  /** Returns the pairs of all cells, which any layouts of the two elements may share. */
  public static NodePairs ofAll(Space space, NodeMap rows, NodeMap columns) {
    int[] rowNodes = nodesOfCells(rows);
    int[] columnNodes = columns.equals(rows) ? rowNodes : nodesOfCells(columns);
    return new NodePairs(
        space, rows, columns, new CellsAtNodes(rows, rowNodes, columns, columnNodes));
  }

  /** Returns the pairs of only those cells that touch both layouts. */
  public static NodePairs between(Space space, Layout rows, Layout columns) {
    NodeMap rowMap = rows.nodeMap();
    NodeMap columnMap = columns.nodeMap();
    int[] rowNodes = nodesOfCells(rowMap);
    int[] columnNodes = nodesOfCells(columnMap);
    int height = rowMap.nodesPerCell();
    int width = columnMap.nodesPerCell();
    int kept = 0;
    for (int cell = 0; cell < rowNodes.length / height; cell++) {
      if (holdsAny(rows, rowNodes, cell * height, height)
          && holdsAny(columns, columnNodes, cell * width, width)) {
        System.arraycopy(rowNodes, cell * height, rowNodes, kept * height, height);
        System.arraycopy(columnNodes, cell * width, columnNodes, kept++ * width, width);
      }
    }
    var cells =
        new CellsAtNodes(rowMap, Arrays.copyOf(rowNodes, kept * height), columnMap, columnNodes);
    return new NodePairs(space, rowMap, columnMap, cells);
  }

  private static boolean holdsAny(Layout layout, int[] nodes, int first, int count) {
    boolean holds = false;
    for (int k = first; k < first + count; k++) {
      holds |= layout.contains(nodes[k]);
    }
    return holds;
  }

  private static int[] nodesOfCells(NodeMap map) {
    int[] all = new int[Math.multiplyExact(map.mesh().cellCount(), map.nodesPerCell())];
    map.cellNodes(0, map.mesh().cellCount(), all);
    return all;
  }

  private NodePairs(Space space, NodeMap rows, NodeMap columns, CellsAtNodes cells) {
    isComplete = cells.cells.length == rows.mesh().cellCount() * rows.nodesPerCell();
    firstOwned = rows.firstOwned();
    start = new int[rows.ownedCount() + 1];
    var ranges = new RowRanges(space, rows.ownedCount(), LEAST_ROWS);
    int[][] seenIn = new int[ranges.threads()][columns.nodeCount()];
    int[][] parts = new int[ranges.count()][];
    ranges
        .task(
            (thread, k) ->
                parts[k] = list(cells, ranges.first(k), ranges.first(k + 1), seenIn[thread]))
        .run();
    accumulate(start);
    nodes = new int[start[rows.ownedCount()]];
    for (int k = 0; k < parts.length; k++) {
      int first = start[ranges.first(k)];
      System.arraycopy(parts[k], 0, nodes, first, start[ranges.first(k + 1)] - first);
    }
  }

  /** Returns some rows one after the other, and leaves their lengths in {@link #start}. */
  private int[] list(CellsAtNodes cells, int from, int to, int[] seenIn) {
    int[] listed = new int[Math.multiplyExact(cells.first[to] - cells.first[from], cells.width)];
    for (int i = from, end = 0; i < to; end += start[++i]) {
      start[i + 1] = cells.listColumns(i, seenIn, listed, end);
    }
    return listed;
  }

  private static void accumulate(int[] counts) {
    for (int i = 1; i < counts.length; i++) {
      counts[i] = Math.addExact(counts[i], counts[i - 1]);
    }
  }

  /** Returns a pair's place in {@link #nodes}, or the place after the last if it is left out. */
  @Override
  public int find(int rowNode, int columnNode) {
    int i = rowNode - firstOwned;
    if (i < 0 || i >= start.length - 1) {
      return nodes.length;
    }
    // A binary search without branches, which could not be predicted.
    int k = start[i];
    int length = start[i + 1] - k;
    for (int left = length; left > 1; left -= left >> 1) {
      k += (left >> 1) & ~((columnNode - nodes[k + (left >> 1)]) >> 31);
    }
    if (length > 0 && nodes[k] == columnNode) {
      return k;
    }
    if (isComplete) {
      throw new IllegalArgumentException(
          "nodes " + rowNode + " and " + columnNode + " share no cell");
    }
    return nodes.length;
  }

  /** The cells around each owned row node, with their column nodes. */
  private static final class CellsAtNodes {
    private final int[] first;
    private final int[] cells;
    private final int[] columnNodes;
    private final int width;

    CellsAtNodes(NodeMap rows, int[] rowNodes, NodeMap columns, int[] columnNodes) {
      this.columnNodes = columnNodes;
      width = columns.nodesPerCell();
      int[] end = new int[rows.nodeCount() + 1];
      count(rowNodes, end);
      accumulate(end);
      cells = new int[rowNodes.length];
      deal(rowNodes, rows.nodesPerCell(), end);
      first = Arrays.copyOfRange(end, rows.firstOwned(), rows.firstOwned() + rows.ownedCount() + 1);
    }

    private static void count(int[] rowNodes, int[] counts) {
      for (int node : rowNodes) {
        counts[node]++;
      }
    }

    /** Fills each node's list from its end, which so becomes its start. */
    private void deal(int[] rowNodes, int height, int[] end) {
      for (int k = 0; k < rowNodes.length; k++) {
        cells[--end[rowNodes[k]]] = k / height;
      }
    }

    /** Writes the columns of row i from a place on, and returns their number. */
    int listColumns(int i, int[] seenIn, int[] listed, int place) {
      int end = place;
      for (int c = first[i]; c < first[i + 1]; c++) {
        for (int k = cells[c] * width, last = k + width; k < last; k++) {
          int j = columnNodes[k];
          listed[end] = j;
          end += Math.min(1, Math.abs(seenIn[j] - i - 1));
          seenIn[j] = i + 1;
        }
      }
      Arrays.sort(listed, place, end);
      return end - place;
    }
  }
}
