package fletcher.pde;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * An immutable square matrix of expressions with one row and one column for each axis, such as the
 * gradient of a vector or a stress. {@link Forms} has {@code sym}, {@code trace} and the like.
 */
public final class TensorExpr {
  private final List<VectorExpr> rows;

  TensorExpr(IntFunction<VectorExpr> row) {
    rows = IntStream.range(0, VectorExpr.AXES).mapToObj(row).toList();
  }

  /** Returns one entry. The axes are 0 (x), 1 (y) and 2 (z). */
  public Expr component(int row, int column) {
    if (Math.min(row, column) < 0 || Math.max(row, column) >= VectorExpr.AXES) {
      throw new IllegalArgumentException(
          "row and column must be 0, 1 or 2, but are " + row + " and " + column);
    }
    return row(row).at(column);
  }

  /** Returns the inner product A : B = Σ AᵢⱼBᵢⱼ. */
  public Expr inner(TensorExpr other) {
    return new VectorExpr(i -> row(i).dot(other.row(i))).sum();
  }

  /** Returns this + other. */
  public TensorExpr plus(TensorExpr other) {
    return new TensorExpr(i -> row(i).plus(other.row(i)));
  }

  /** Returns this − other. */
  public TensorExpr minus(TensorExpr other) {
    return new TensorExpr(i -> row(i).minus(other.row(i)));
  }

  /** Returns this × factor. */
  public TensorExpr times(Expr factor) {
    return new TensorExpr(i -> row(i).times(factor));
  }

  /** Returns this × number. */
  public TensorExpr times(double number) {
    return times(Forms.finite(number));
  }

  /** Returns the product with a vector. The convection (w·∇)u is {@code grad(u).times(w)}. */
  public VectorExpr times(VectorExpr vector) {
    return new VectorExpr(i -> row(i).dot(vector));
  }

  /** Returns the matrix product. */
  public TensorExpr times(TensorExpr other) {
    TensorExpr columns = Forms.transpose(other);
    return new TensorExpr(i -> columns.times(row(i)));
  }

  VectorExpr row(int axis) {
    return rows.get(axis);
  }
}
