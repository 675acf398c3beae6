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

  final NodePairs pairs;

  /**
   * For each number that {@link NodePairs#find} gives, the entry's place or −1 if there is none.
   */
  final int[] places;

  private final Space space;
  private final Shares rowShares;
  private final Columns reached;

  // Compressed rows.
  private final int[] start;
  private final int[] column;

  /** Collective. */
  public Pattern(Space space, Layout rows, Layout columns) {
    this(space, rows, columns, NodePairs.between(space, rows, columns));
  }

  /** Takes pairs of the two elements' nodes, which patterns may share. Collective. */
  public Pattern(Space space, Layout rows, Layout columns, NodePairs all) {
    this.space = space;
    this.rows = rows;
    this.columns = columns;
    pairs = all;
    int[] rowOfNode = rows.entries();
    int[] columnOfNode = columns.entries();
    isSquare =
        rows.nodeMap().degree() == columns.nodeMap().degree()
            && !space.any(!Arrays.equals(rowOfNode, columnOfNode));
    rowShares = Shares.of(space.communicator(), rows.size());
    Shares columnShares = Shares.of(space.communicator(), columns.size());
    reached =
        Columns.around(columnShares, Arrays.stream(ghostNumbers(columns, columnShares.first())));

    places = new int[all.nodes.length + 1];
    Arrays.fill(places, -1);
    start = new int[rows.size() + 1];
    column = new int[all.nodes.length];
    int[] nodes = rows.nodes();
    for (int i = 0; i < rows.size(); i++) {
      start[i + 1] = select(nodes[i] - rows.nodeMap().firstOwned(), columnOfNode, start[i]);
    }
  }

  /** Writes the columns of an owned node's row from a place on, and returns the row's end. */
  private int select(int owned, int[] columnOfNode, int place) {
    for (int k = pairs.start[owned]; k < pairs.start[owned + 1]; k++) {
      int j = columnOfNode[pairs.nodes[k]];
      if (j >= 0) {
        places[k] = place;
        column[place++] = j;
      }
    }
    return place;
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
        space, rowShares, reached, new Csr(start, column, new double[start[rows.size()]]));
  }
}
