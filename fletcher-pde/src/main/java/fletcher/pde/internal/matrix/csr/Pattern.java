package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.mesh.LocalMesh;
import java.util.Arrays;

/** The pairs of nodes that share a cell, for two layouts. Any number of blocks may share it. */
public final class Pattern {
  private static final int CELLS_PER_BATCH = 1024;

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

    // List each pair once for every cell that holds it, then sort and thin out each row.
    int[] end = new int[rows.size() + 1];
    forEachPair((i, j) -> end[i + 1]++);
    Arrays.setAll(end, i -> i == 0 ? 0 : Math.addExact(end[i - 1], end[i]));
    int[] listed = new int[end[rows.size()]];
    int[] first = end.clone();
    forEachPair((i, j) -> listed[end[i]++] = j);
    space.forRange(rows.size(), 50, (part, from, to) -> thinOut(listed, first, end, from, to));
    start = new int[rows.size() + 1];
    Arrays.setAll(start, i -> i == 0 ? 0 : start[i - 1] + end[i - 1] - first[i - 1]);
    column = new int[start[rows.size()]];
    for (int i = 0; i < rows.size(); i++) {
      System.arraycopy(listed, first[i], column, start[i], end[i] - first[i]);
    }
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

  private interface PairVisitor {
    void visit(int row, int column);
  }

  private void forEachPair(PairVisitor visitor) {
    LocalMesh mesh = rows.mesh();
    int height = rows.nodeMap().nodesPerCell();
    int width = columns.nodeMap().nodesPerCell();
    int[] rowNodes = new int[height * CELLS_PER_BATCH];
    int[] columnNodes = new int[width * CELLS_PER_BATCH];
    for (int batch = 0; batch < mesh.cellCount(); batch += CELLS_PER_BATCH) {
      int count = Math.min(CELLS_PER_BATCH, mesh.cellCount() - batch);
      rows.nodeMap().cellNodes(batch, count, rowNodes);
      columns.nodeMap().cellNodes(batch, count, columnNodes);
      for (int k = 0; k < count * height; k++) {
        int first = k / height * width;
        visitRow(rowOfNode[rowNodes[k]], columnNodes, first, first + width, visitor);
      }
    }
  }

  private void visitRow(int row, int[] nodes, int from, int to, PairVisitor visitor) {
    for (int b = from; b < to && row >= 0; b++) {
      if (columnOfNode[nodes[b]] >= 0) {
        visitor.visit(row, columnOfNode[nodes[b]]);
      }
    }
  }

  private void thinOut(int[] listed, int[] first, int[] end, int from, int to) {
    int[] seenIn = new int[reached.size()];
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
