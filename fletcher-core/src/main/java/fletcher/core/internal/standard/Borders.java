package fletcher.core.internal.standard;

import fletcher.core.problem.SparseMatrix;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Extends a problem's sparse matrices by the variables that the solver adds. */
public final class Borders {
  private Borders() {}

  /** Scales each row, and adds a column with one given value for each of the ascending rows. */
  public static SparseMatrix addColumns(
      SparseMatrix matrix, IntToDoubleFunction rowFactor, int[] rows, double value) {
    int[] starts = new int[matrix.rows() + 1];
    int[] columns = new int[matrix.values().length + rows.length];
    double[] values = new double[columns.length];
    int next = 0;
    int added = 0;
    for (int i = 0; i < matrix.rows(); i++) {
      double factor = rowFactor.applyAsDouble(i);
      for (int k = matrix.rowStarts()[i]; k < matrix.rowStarts()[i + 1]; k++) {
        columns[next] = matrix.columnIndices()[k];
        values[next++] = factor * matrix.values()[k];
      }
      if (added < rows.length && rows[added] == i) {
        columns[next] = matrix.columns() + added++;
        values[next++] = value;
      }
      starts[i + 1] = next;
    }
    return SparseMatrix.ofRows(matrix.columns() + rows.length, starts, columns, values);
  }

  /** Adds a multiple of the identity as a last diagonal block of a square matrix. */
  public static SparseMatrix addDiagonal(SparseMatrix matrix, int count, double value) {
    if (count == 0) {
      return matrix;
    }
    int size = matrix.rows();
    int entries = matrix.values().length;
    int[] starts = Arrays.copyOf(matrix.rowStarts(), size + count + 1);
    int[] columns = Arrays.copyOf(matrix.columnIndices(), entries + count);
    double[] values = Arrays.copyOf(matrix.values(), entries + count);
    for (int k = 0; k < count; k++) {
      columns[entries + k] = size + k;
      values[entries + k] = value;
      starts[size + k + 1] = entries + k + 1;
    }
    return SparseMatrix.ofRows(size + count, starts, columns, values);
  }
}
