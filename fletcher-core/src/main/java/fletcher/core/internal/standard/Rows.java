package fletcher.core.internal.standard;

import fletcher.core.problem.Bounds;
import fletcher.core.problem.SparseMatrix;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns the user's constraints into equations: dᵢ(cᵢ − bᵢ) = 0 for an equation, and dᵢcᵢ − sᵢ = 0
 * with a bounded slack otherwise. The slacks follow the user's variables. Plain equations without
 * factors pass through untouched.
 */
final class Rows {
  private final int variables;
  private final @Nullable Bounds bounds;
  private double @Nullable [] factors;

  /** The row of each slack. */
  final int[] slackRows;

  Rows(int variables, @Nullable Bounds bounds) {
    this.variables = variables;
    this.bounds = bounds;
    this.slackRows =
        bounds == null
            ? new int[0]
            : IntStream.range(0, bounds.size())
                .filter(i -> bounds.lower(i) < bounds.upper(i))
                .toArray();
  }

  void scaleBy(double[] factors) {
    this.factors = factors;
  }

  boolean isScaled() {
    return factors != null;
  }

  double factor(int row) {
    return factors == null ? 1 : factors[row];
  }

  void boundSlacks(Limits limits) {
    for (int k = 0; bounds != null && k < slackRows.length; k++) {
      limits.set(variables + k, bounds, slackRows[k], factor(slackRows[k]));
    }
  }

  /** Returns the largest distance from the user's values of c to their bounds, given ‖c‖∞. */
  double violation(double[] c, double norm) {
    if (bounds == null) {
      return norm;
    }
    double largest = 0;
    for (int i = 0; i < c.length; i++) {
      largest = Math.max(largest, excess(i, c[i]));
    }
    return largest;
  }

  /** Returns by how much the user's value of a row is outside its bounds. */
  double excess(int row, double value) {
    return bounds == null
        ? Math.abs(value)
        : Math.max(0, Math.max(bounds.lower(row) - value, value - bounds.upper(row)));
  }

  /** Returns how far that value is from the nearest bound that it is not on, or 0. */
  double distance(int row, double value) {
    if (bounds == null) {
      return Magnitudes.of(value);
    }
    double below = Magnitudes.of(value - bounds.lower(row));
    double above = Magnitudes.of(bounds.upper(row) - value);
    return below > 0 && above > 0 ? Math.min(below, above) : Math.max(below, above);
  }

  /** Turns the user's values of c into the residuals at x. */
  void toResiduals(double[] x, double[] c) {
    for (int i = 0; bounds != null && i < c.length; i++) {
      if (bounds.lower(i) == bounds.upper(i)) {
        c[i] -= bounds.lower(i);
      }
    }
    toProduct(x, c);
  }

  /** Turns the user's J v into the product with the whole of v, slacks included. */
  void toProduct(double[] v, double[] product) {
    scale(product, product);
    for (int k = 0; k < slackRows.length; k++) {
      product[slackRows[k]] -= v[variables + k];
    }
  }

  /** Returns D y, which is y itself without factors and {@code buffer} otherwise. */
  double[] scale(double[] y, double[] buffer) {
    if (factors == null) {
      return y;
    }
    for (int i = 0; i < factors.length; i++) {
      buffer[i] = factors[i] * y[i];
    }
    return buffer;
  }

  SparseMatrix toEntries(SparseMatrix jacobian) {
    if (factors == null && slackRows.length == 0) {
      return jacobian;
    }
    return Borders.addColumns(jacobian, this::factor, slackRows, -1);
  }
}
