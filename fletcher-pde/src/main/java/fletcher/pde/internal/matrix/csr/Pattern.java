package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.matrix.Layout;
import java.util.Arrays;

/** The pairs of nodes that share a cell, for two layouts. Any number of blocks may share it. */
public final class Pattern {

  final Layout rows;
  final Layout columns;

  /** Whether both layouts hold the same nodes. */
  final boolean isSquare;

  private final Space space;
  private final int[] rowOfNode;
  private final int[] columnOfNode;
  private final Shares rowShares;
  private final Columns reached;

  // Compressed rows, ascending within each.
  private final int[] start;
  private final int[] column;

  /** Collective. */
  public Pattern(Space space, Layout rows, Layout columns) {
    this(space, rows, columns, new NodePairs(space, rows.nodeMap(), columns.nodeMap()));
  }

  /** Takes the pairs of all nodes of the two elements, which patterns may share. Collective. */
  public Pattern(Space space, Layout rows, Layout columns, NodePairs all) {
    this.space = space;
    this.rows = rows;
    this.columns = columns;
    rowOfNode = rows.entries();
    columnOfNode = columns.entries();
    isSquare =
        rows.nodeMap().degree() == columns.nodeMap().degree()
            && !space.any(!Arrays.equals(rowOfNode, columnOfNode));
    Arrays.setAll(rowOfNode, node -> rowOfNode[node] < rows.size() ? rowOfNode[node] : -1);
    rowShares = Shares.of(space.communicator(), rows.size());
    Shares columnShares = Shares.of(space.communicator(), columns.size());
    reached =
        Columns.around(columnShares, Arrays.stream(ghostNumbers(columns, columnShares.first())));

    if (rows.size() == rowOfNode.length && columns.size() == columnOfNode.length) {
      start = all.start;
      column = all.nodes;
    } else {
      start = new int[rows.size() + 1];
      column = select(all);
    }
  }

  /** Fills {@link #start}, and returns the columns. */
  private int[] select(NodePairs all) {
    int[] kept = new int[all.nodes.length + 1];
    int count = 0;
    for (int owned = 0; owned < all.start.length - 1; owned++) {
      int i = rowOfNode[rows.nodeMap().firstOwned() + owned];
      if (i >= 0) {
        for (int k = all.start[owned]; k < all.start[owned + 1]; k++) {
          kept[count] = columnOfNode[all.nodes[k]];
          count += kept[count] < 0 ? 0 : 1;
        }
        if (columns.ghostCount() > 0) {
          Arrays.sort(kept, start[i], count);
        }
        start[i + 1] = count;
      }
    }
    return Arrays.copyOf(kept, count);
  }

  /** Returns the ghosts' numbers, when each rank numbers its entries from first. Collective. */
  static int[] ghostNumbers(Layout layout, int first) {
    double[] ghosts = new double[layout.ghostCount()];
    if (layout.mesh().communicator().size() > 1) {
      double[] owned = new double[layout.size()];
      Arrays.setAll(owned, entry -> first + entry);
      layout.fetchGhosts(owned, 0, ghosts);
    }
    return Arrays.stream(ghosts).mapToInt(number -> (int) number).toArray();
  }

  /** Returns a matrix of zeros with values of its own. */
  RowMatrix newMatrix() {
    return new RowMatrix(
        space, rowShares, reached, new Csr(start, column, new double[column.length]));
  }

  /** Returns the place of a pair's entry, or -1 if its row or column is not held here. */
  int place(int rowNode, int columnNode) {
    int i = rowOfNode[rowNode];
    int j = columnOfNode[columnNode];
    if ((i | j) < 0) {
      return -1;
    }
    // A binary search without branches, which could not be predicted.
    int k = start[i];
    int length = start[i + 1] - k;
    for (int left = length; left > 1; left -= left >> 1) {
      k += (left >> 1) & ~((j - column[k + (left >> 1)]) >> 31);
    }
    if (length == 0 || column[k] != j) {
      throw new IllegalArgumentException(
          "nodes " + rowNode + " and " + columnNode + " share no cell");
    }
    return k;
  }
}
