package fletcher.pde.internal.matrix.stencil;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.mesh.Box;
import fletcher.pde.internal.mesh.Slab;
import java.util.Arrays;

/**
 * A block on a box, stored as a stencil of 3, 7 or 15 points at every local node.
 *
 * <p>Two nodes share a cell if they differ by a <em>direction</em>: one step along each axis whose
 * bit is set in a number from 0 to 2ᵈ − 1. Both entries of such a pair are stored at the lower
 * node, in one array for each direction and mesh line along x. Equal arrays are shared, so a
 * symmetric block holds half of its entries, and a constant stencil a few lines in all.
 */
public final class StencilBlock implements Block {
  /** Sums of the same terms in another order differ by less than this. */
  private static final double ROUNDING = 1e-15;

  private final Layout rows;
  private final Layout columns;
  private final Slab slab;
  private final Space space;
  private final int length;
  private final int[] offsets;
  private final double[] zeros;
  private final StencilProduct product;
  private final StencilProduct transposedProduct;

  /** A(n, n + offset) at {@code [direction][line][x]}. */
  private final double[][][] upper;

  /** A(n + offset, n); the very same table where the block is declared symmetric. */
  private final double[][][] lower;

  /** Whether a line is another's array: for upper at {@code [2 * direction]}, then for lower. */
  private final boolean[][] borrowed;

  /**
   * Makes a block between two layouts that it {@link #fits}.
   *
   * @param symmetric whether the entries for nodes (i, j) and (j, i) will always be equal
   */
  public StencilBlock(Space space, Layout rows, Layout columns, boolean symmetric) {
    this.rows = rows;
    this.columns = columns;
    this.slab = (Slab) rows.mesh();
    this.space = space;
    Box box = slab.geometry();
    length = box.nodes(0);
    zeros = new double[length];
    offsets = new int[1 << box.dimension()];
    upper = new double[offsets.length][slab.nodeCount() / length][];
    lower = upper.clone();
    for (int direction = 0; direction < offsets.length; direction++) {
      for (int axis = 0; axis < box.dimension(); axis++) {
        offsets[direction] += (direction >> axis & 1) * box.stride(axis);
      }
      Arrays.fill(upper[direction], zeros);
      if (direction > 0 && !symmetric) {
        lower[direction] = upper[direction].clone();
      }
    }
    borrowed = new boolean[2 * offsets.length][lineCount()];
    for (boolean[] flags : borrowed) {
      Arrays.fill(flags, true);
    }
    var rowRuns = new LineRuns(rows, length);
    var columnRuns = new LineRuns(columns, length);
    product = new StencilProduct(space, this, false, columnRuns, rowRuns);
    transposedProduct = new StencilProduct(space, this, true, rowRuns, columnRuns);
  }

  /**
   * Returns whether a layout is on a box, with each mesh line's entries side by side. Collective.
   */
  public static boolean fits(Space space, Layout layout) {
    if (!(layout.mesh() instanceof Slab slab)
        || (slab.dimension() == 1 && slab.communicator().size() > 1)) {
      return false;
    }
    int length = slab.geometry().nodes(0);
    return !space.any(!new LineRuns(layout, length).isComplete(length));
  }

  @Override
  public Layout rows() {
    return rows;
  }

  @Override
  public Layout columns() {
    return columns;
  }

  @Override
  public void clear() {
    space.forRange(lineCount(), length * offsets.length, (part, from, to) -> clear(from, to));
  }

  private void clear(int from, int to) {
    for (int direction = 0; direction < offsets.length; direction++) {
      clear(upper[direction], borrowed[2 * direction], from, to);
      if (lower[direction] != upper[direction]) {
        clear(lower[direction], borrowed[2 * direction + 1], from, to);
      }
    }
  }

  private void clear(double[][] table, boolean[] borrowed, int from, int to) {
    for (int line = from; line < to; line++) {
      if (borrowed[line]) {
        table[line] = new double[length];
        borrowed[line] = false;
      } else {
        Arrays.fill(table[line], 0);
      }
    }
  }

  @Override
  public void add(int rowNode, int columnNode, double value) {
    int node = Math.min(rowNode, columnNode);
    int direction = direction(Math.abs(columnNode - rowNode));
    if (rowNode <= columnNode) {
      upper[direction][node / length][node % length] += value;
    } else if (lower[direction] != upper[direction]) {
      lower[direction][node / length][node % length] += value;
    }
  }

  @Override
  public void addRun(int rowNode, int columnNode, int count, double[] values) {
    int node = Math.min(rowNode, columnNode);
    int direction = direction(Math.abs(columnNode - rowNode));
    if (rowNode <= columnNode || lower[direction] != upper[direction]) {
      double[] line = (rowNode <= columnNode ? upper : lower)[direction][node / length];
      int first = node % length;
      for (int k = 0; k < count; k++) {
        line[first + k] += values[k];
      }
    }
  }

  private int direction(int offset) {
    for (int direction = 0; direction < offsets.length; direction++) {
      if (offsets[direction] == offset) {
        return direction;
      }
    }
    throw new IllegalArgumentException("nodes " + offset + " apart share no cell");
  }

  @Override
  public void finish() {
    space.forRange(lineCount(), length * offsets.length, (part, from, to) -> share(from, to));
  }

  private void share(int from, int to) {
    for (int direction = 0; direction < offsets.length; direction++) {
      double[][] up = upper[direction];
      double[][] low = lower[direction];
      for (int line = from; line < to; line++) {
        borrowed[2 * direction][line] =
            borrow(up, line, zeros) || (line > from && borrow(up, line, up[line - 1]));
        if (low != up) {
          borrowed[2 * direction + 1][line] =
              borrow(low, line, up[line])
                  || borrow(low, line, zeros)
                  || (line > from && borrow(low, line, low[line - 1]));
        }
      }
    }
  }

  private static boolean borrow(double[][] table, int line, double[] other) {
    if (!agree(table[line], other)) {
      return false;
    }
    table[line] = other;
    return true;
  }

  /** Returns whether a line's entries agree, apart from the first and the last two. */
  static boolean isUniform(double[] line) {
    int i = 2;
    while (i < line.length - 2 && Math.abs(line[i] - line[1]) <= ROUNDING * Math.abs(line[1])) {
      i++;
    }
    return i == line.length - 2;
  }

  private static boolean agree(double[] a, double[] b) {
    for (int i = 0; i < a.length; i++) {
      // As a difference, so that nothing agrees with the infinite entry that a fixed node may have.
      if (!(Math.abs(a[i] - b[i]) - ROUNDING * Math.abs(b[i]) <= 0)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void multiply(
      double scale, double[] x, int xOffset, double[] y, int yOffset, boolean add) {
    product.apply(scale, x, xOffset, y, yOffset, add);
  }

  @Override
  public void multiplyTranspose(
      double scale, double[] x, int xOffset, double[] y, int yOffset, boolean add) {
    transposedProduct.apply(scale, x, xOffset, y, yOffset, add);
  }

  @Override
  public void forEachEntry(EntryVisitor visitor) {
    int[] rowEntries = rows.entries();
    int[] columnEntries = columns.entries();
    int end = slab.firstOwned() + slab.ownedCount();
    for (int node = slab.firstOwned(); node < end; node++) {
      int row = rowEntries[node];
      if (row < 0) {
        continue;
      }
      int backwards = openAxes(node, -1);
      int forwards = openAxes(node, 1);
      for (int direction = offsets.length - 1; direction > 0; direction--) {
        int other = node - offsets[direction];
        if ((direction & ~backwards) == 0 && columnEntries[other] >= 0) {
          visitor.visit(
              row, columnEntries[other], lower[direction][other / length][other % length]);
        }
      }
      for (int direction = 0; direction < offsets.length; direction++) {
        int other = node + offsets[direction];
        if ((direction & ~forwards) == 0 && columnEntries[other] >= 0) {
          visitor.visit(row, columnEntries[other], upper[direction][node / length][node % length]);
        }
      }
    }
  }

  /** Returns the bits of the axes along which a step from the node stays in the box. */
  private int openAxes(int node, int step) {
    Box box = slab.geometry();
    int open = 0;
    for (int axis = 0; axis < box.dimension(); axis++) {
      int index = slab.globalNode(node) / box.stride(axis) % box.nodes(axis) + step;
      open |= index >= 0 && index < box.nodes(axis) ? 1 << axis : 0;
    }
    return open;
  }

  public Slab slab() {
    return slab;
  }

  public int lineLength() {
    return length;
  }

  int lineCount() {
    return upper[0].length;
  }

  public int directions() {
    return offsets.length;
  }

  /** Returns how many lines a direction moves ahead; its lowest bit is the step along x. */
  public int lineOffset(int direction) {
    return offsets[direction & ~1] / length;
  }

  /** Returns the one array that stands for every line of zeros. */
  public double[] zeros() {
    return zeros;
  }

  /** Returns a line of the upper or of the lower entries. */
  double[] entries(boolean isUpper, int direction, int line) {
    return isUpper ? upper(direction, line) : lower(direction, line);
  }

  /** Returns A(n, n + offset) for the nodes n of a line, or zeros for a line before the first. */
  public double[] upper(int direction, int line) {
    return line < 0 ? zeros : upper[direction][line];
  }

  /** Returns A(n + offset, n) for the nodes n of a line, or zeros for a line before the first. */
  public double[] lower(int direction, int line) {
    return line < 0 ? zeros : lower[direction][line];
  }
}
