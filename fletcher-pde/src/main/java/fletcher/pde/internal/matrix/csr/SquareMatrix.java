package fletcher.pde.internal.matrix.csr;

import fletcher.pde.internal.matrix.Action;
import org.jspecify.annotations.Nullable;

/**
 * A square matrix in compressed rows, with its transpose, which is made when it is first needed.
 */
public final class SquareMatrix implements Action {
  private final RowMatrix rows;
  private final boolean symmetric;
  private final Product product;
  private @Nullable Product transposed;

  /** Finds out whether the matrix is symmetric. Collective. */
  public SquareMatrix(RowMatrix rows) {
    this(rows, Probes.isSymmetric(rows));
  }

  public SquareMatrix(RowMatrix rows, boolean symmetric) {
    this.rows = rows;
    this.symmetric = symmetric;
    product = new Product(rows);
    transposed = symmetric ? product : null;
  }

  public RowMatrix rows() {
    return rows;
  }

  public boolean isSymmetric() {
    return symmetric;
  }

  /** Returns the rows of the transpose. Collective. */
  public RowMatrix transposedRows() {
    return transposed().matrix();
  }

  @Override
  public void subtract(boolean transposed, double[] x, double[] r) {
    (transposed ? transposed() : product).multiply(-1, x, 0, r, 0, true);
  }

  private Product transposed() {
    if (transposed == null) {
      transposed = new Product(rows.transpose());
    }
    return transposed;
  }
}
