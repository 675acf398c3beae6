package fletcher.core.internal.augmented.direct;

import fletcher.core.internal.factor.Analysis;
import fletcher.core.problem.SparseMatrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The matrix K = [H + diag(d), A; Aᵀ, −δ²I], scaled on both sides so that the first block is of
 * size 1 and the last m rows have unit length. A variable with an infinite d is cut out.
 */
final class SaddleMatrix {
  final int variables;
  final int size;

  /** The lower triangle, scaled. The last entry of each row is on the diagonal. */
  final SparseMatrix lower;

  private final double[] scale;

  /** Takes the lower triangle of H, if there is an H, and Aᵀ, which are not scaled until loaded. */
  SaddleMatrix(@Nullable SparseMatrix hessian, SparseMatrix jacobian) {
    variables = jacobian.columns();
    size = variables + jacobian.rows();
    if (hessian != null && (hessian.rows() != variables || hessian.columns() != variables)) {
      throw new IllegalArgumentException(
          "hessianEntries is %s by %s, but there are %s variables"
              .formatted(hessian.rows(), hessian.columns(), variables));
    }
    int[] starts = new int[size + 1];
    int[] columns =
        new int[size + jacobian.values().length + (hessian == null ? 0 : hessian.values().length)];
    double[] values = new double[columns.length];
    for (int i = 0; i < size; i++) {
      SparseMatrix block = i < variables ? hessian : jacobian;
      int at = starts[i];
      if (block != null) {
        int row = i < variables ? i : i - variables;
        for (int k = block.rowStarts()[row]; k < block.rowStarts()[row + 1]; k++) {
          values[at] = block.values()[k];
          columns[at++] = block.columnIndices()[k];
          if (block.columnIndices()[k] > i) {
            throw new IllegalArgumentException(
                "hessianEntries has an entry above the diagonal in row " + i);
          }
        }
      }
      columns[at] = i;
      starts[i + 1] = at + 1;
    }
    lower = SparseMatrix.ofRows(size, starts, columns, values);
    scale = new double[size];
  }

  /**
   * Sets the values.
   *
   * @param sizes for each variable, the positive number that its scaling brings to 1
   * @return whether all entries are finite
   */
  boolean load(
      @Nullable SparseMatrix hessian,
      SparseMatrix jacobian,
      double[] diagonal,
      double[] sizes,
      double delta) {
    double[] values = lower.values();
    for (int j = 0; j < variables; j++) {
      boolean pinned = diagonal[j] == Double.POSITIVE_INFINITY;
      scale[j] = pinned ? 0 : 1 / Math.sqrt(sizes[j]);
      values[diagonalAt(j)] = pinned ? 1 : diagonal[j] / sizes[j];
      if (hessian != null) {
        copyRow(hessian, j, j);
        scaleRow(j);
      }
    }
    for (int i = variables; i < size; i++) {
      copyRow(jacobian, i - variables, i);
      values[diagonalAt(i)] = delta;
      double length = lengthOfRow(i);
      scale[i] = length > Double.MIN_NORMAL ? 1 / length : 1;
      scaleRow(i);
      values[diagonalAt(i)] = -(delta * scale[i]) * (delta * scale[i]);
    }
    return Arrays.stream(values).allMatch(Double::isFinite);
  }

  Analysis analyse(Runnable check) {
    return Analysis.ofLower(lower, PairedOrdering.order(lower, variables, check), check);
  }

  boolean hasPatternOf(SaddleMatrix other) {
    return Arrays.equals(lower.rowStarts(), other.lower.rowStarts())
        && Arrays.equals(lower.columnIndices(), other.lower.columnIndices());
  }

  int diagonalAt(int row) {
    return lower.rowStarts()[row + 1] - 1;
  }

  /** Copies a row with its columns scaled. */
  private void copyRow(SparseMatrix block, int row, int target) {
    int at = lower.rowStarts()[target];
    int from = block.rowStarts()[row];
    int count = block.rowStarts()[row + 1] - from;
    int[] columns = lower.columnIndices();
    if (!Arrays.equals(
        block.columnIndices(), from, from + count, columns, at, diagonalAt(target))) {
      throw new IllegalArgumentException(
          (target < variables ? "hessianEntries" : "jacobianEntries")
              + " changed its pattern in row "
              + row);
    }
    for (int k = 0; k < count; k++) {
      double factor = scale[columns[at + k]];
      // A derivative may be infinite in a variable that is pinned to its bound.
      lower.values()[at + k] = factor == 0 ? 0 : factor * block.values()[from + k];
    }
  }

  private void scaleRow(int row) {
    double[] values = lower.values();
    for (int k = lower.rowStarts()[row]; k < diagonalAt(row); k++) {
      values[k] = scale[row] == 0 ? 0 : scale[row] * values[k];
    }
  }

  private double lengthOfRow(int row) {
    double[] values = lower.values();
    double largest = Double.MIN_NORMAL;
    for (int k = lower.rowStarts()[row]; k <= diagonalAt(row); k++) {
      largest = Math.max(largest, Math.abs(values[k]));
    }
    double sum = 0;
    for (int k = lower.rowStarts()[row]; k <= diagonalAt(row); k++) {
      sum += (values[k] / largest) * (values[k] / largest);
    }
    return largest * Math.sqrt(sum);
  }

  /** Writes the scaled right-hand side (a, b), in which a null part is zero. */
  void pack(double @Nullable [] a, double @Nullable [] b, double[] out) {
    for (int j = 0; j < variables; j++) {
      out[j] = a == null || scale[j] == 0 ? 0 : scale[j] * a[j];
    }
    for (int i = variables; i < size; i++) {
      out[i] = b == null ? 0 : scale[i] * b[i - variables];
    }
  }

  /** Writes the solution (p, q) that a solution x of the scaled system stands for. */
  void unpack(double[] x, double[] p, double[] q) {
    for (int j = 0; j < variables; j++) {
      p[j] = scale[j] * x[j];
    }
    for (int i = variables; i < size; i++) {
      q[i - variables] = scale[i] * x[i];
    }
  }

  /** Writes b − K x for the scaled system. */
  void residual(double[] b, double[] x, double[] out) {
    int[] starts = lower.rowStarts();
    int[] columns = lower.columnIndices();
    double[] values = lower.values();
    for (int i = 0; i < size; i++) {
      double sum = b[i];
      double xi = x[i];
      for (int k = starts[i]; k < starts[i + 1]; k++) {
        int j = columns[k];
        sum -= values[k] * x[j];
        if (j != i) {
          out[j] -= values[k] * xi;
        }
      }
      out[i] = sum;
    }
  }
}
