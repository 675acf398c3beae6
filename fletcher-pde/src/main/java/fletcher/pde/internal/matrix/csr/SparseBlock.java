package fletcher.pde.internal.matrix.csr;

import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.EntryList;
import fletcher.pde.internal.matrix.Layout;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A block in compressed rows, for any mesh and any layouts. */
public final class SparseBlock implements Block {
  private final Pattern pattern;
  private final boolean selfAdjoint;
  private final Csr entries;
  private final RowMatrix matrix;
  private final Product product;

  /**
   * Made at the first use after an assembly, since threads can only share out a product by rows.
   */
  private @Nullable Product transposeProduct;

  /**
   * Makes a block of zeros.
   *
   * @param symmetric whether the entries for nodes (i, j) and (j, i) will always be equal
   */
  public SparseBlock(Pattern pattern, boolean symmetric) {
    this.pattern = pattern;
    selfAdjoint = symmetric && pattern.isSquare;
    matrix = pattern.newMatrix();
    entries = matrix.local();
    product = new Product(matrix);
  }

  /** Returns the entries of any block, with the entry numbers of its column layout as columns. */
  static Csr entriesOf(Block block) {
    if (block instanceof SparseBlock sparse) {
      return sparse.entries;
    }
    int size = block.rows().size();
    int[] start = new int[size + 1];
    block.forEachEntry((row, column, value) -> start[row + 1]++);
    Arrays.parallelPrefix(start, Math::addExact);
    var copy = new Csr(start, new int[start[size]], new double[start[size]]);
    int[] next = {0};
    block.forEachEntry(
        (row, column, value) -> {
          copy.column[next[0]] = column;
          copy.value[next[0]++] = value;
        });
    return copy;
  }

  @Override
  public Layout rows() {
    return pattern.rows;
  }

  @Override
  public Layout columns() {
    return pattern.columns;
  }

  @Override
  public void clear() {
    matrix.space().fill(0, entries.value);
  }

  @Override
  public void add(int rowNode, int columnNode, double value) {
    int place = pattern.places[pattern.pairs.find(rowNode, columnNode)];
    if (place >= 0) {
      entries.value[place] += value;
    }
  }

  @Override
  public void addAll(EntryList list, double[] values) {
    int[] pairs = list.numbersIn(pattern.pairs);
    for (int k = 0; k < pairs.length; k++) {
      int place = pattern.places[pairs[k]];
      if (place >= 0) {
        entries.value[place] += values[k];
      }
    }
  }

  @Override
  public void addEntriesTo(double[] values, int[] places) {
    for (int k = 0; k < places.length; k++) {
      values[places[k]] += entries.value[k];
    }
  }

  @Override
  public void finish() {
    transposeProduct = null;
  }

  @Override
  public void multiply(
      double scale, double[] x, int xOffset, double[] y, int yOffset, boolean add) {
    product.multiply(scale, x, xOffset, y, yOffset, add);
  }

  @Override
  public void multiplyTranspose(
      double scale, double[] x, int xOffset, double[] y, int yOffset, boolean add) {
    if (transposeProduct == null) {
      transposeProduct = selfAdjoint ? product : new Product(matrix.transpose());
    }
    transposeProduct.multiply(scale, x, xOffset, y, yOffset, add);
  }

  @Override
  public void forEachEntry(EntryVisitor visitor) {
    for (int i = 0; i < entries.size(); i++) {
      for (int k = entries.start[i]; k < entries.start[i + 1]; k++) {
        visitor.visit(i, entries.column[k], entries.value[k]);
      }
    }
  }
}
