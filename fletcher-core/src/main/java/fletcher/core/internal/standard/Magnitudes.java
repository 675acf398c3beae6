package fletcher.core.internal.standard;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The sizes of a problem's derivatives at one point, from which its units are read. They come from
 * the entries where there are any, from unit vectors if there are few, and else from random probes.
 */
final class Magnitudes {
  /** A matrix with at most this many rows is read off row by row. */
  private static final int MOST_READ_ROWS = 100;

  private static final int PROBES = 8;

  /** Each round halves the exponent by which the units of coupled variables are misjudged. */
  private static final int MOST_BALANCING_ROUNDS = 6;

  /** Probed sizes within this factor of each other may differ by chance alone. */
  private static final double CHANCE = 30;

  /** At a bound of zero, a number this large stands for infinity and its reciprocal for zero. */
  static final double SINGULAR = 1e100;

  private final Evaluation at;
  private final int n;
  private final int m;
  private final Space space;
  private final Counts counts;
  private final Noise noise;
  private final boolean alone;
  private final @Nullable SparseMatrix jacobian;

  /** Without {@code useEntries} no matrix is asked for, since it might be large. */
  Magnitudes(StandardForm form, Evaluation at, boolean useEntries) {
    this.at = at;
    n = form.userVariables();
    m = form.constraints();
    space = form.space();
    counts = form.counts();
    noise = new Noise(space);
    alone = useEntries && space.communicator().size() == 1;
    SparseMatrix given = alone ? at.jacobianEntries().orElse(null) : null;
    if (given != null) {
      Lengths.require("a column of jacobianEntries()", given.rows(), m);
      Lengths.require("a row of jacobianEntries()", given.columns(), n);
    }
    jacobian = given == null && alone && m <= MOST_READ_ROWS ? readJacobian() : given;
  }

  /** Returns the size of a derivative, or 0 if it says nothing. */
  static double of(double derivative) {
    double size = Math.abs(derivative);
    return size < SINGULAR && size > 1 / SINGULAR ? size : 0;
  }

  private SparseMatrix readJacobian() {
    int[] starts = new int[m + 1];
    IntStream.Builder columns = IntStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    double[] unit = new double[m];
    for (int j = 0; j < m; j++) {
      double[] row = new double[n];
      unit[j] = 1;
      counts.adjoint++;
      at.adjointProduct(unit, row);
      unit[j] = 0;
      starts[j + 1] = starts[j];
      for (int i = 0; i < n; i++) {
        if (row[i] != 0) {
          columns.add(i);
          values.add(row[i]);
          starts[j + 1]++;
        }
      }
    }
    return SparseMatrix.ofRows(n, starts, columns.build().toArray(), values.build().toArray());
  }

  /** Returns whether the sizes of J are exact, and cost no products. */
  boolean isExact() {
    return jacobian != null;
  }

  boolean hasHessian() {
    return at.hessian(0, new double[m]).isPresent();
  }

  /** Returns the norm of each row of J diag(scales). */
  double[] rows(double[] scales) {
    if (jacobian != null) {
      return norms(jacobian, scales, false);
    }
    counts.jacobian += PROBES;
    return evened(probe(at::jacobianProduct, scales, m));
  }

  /** Returns the norm of each column of diag(scales) J. */
  double[] columns(double[] scales) {
    if (jacobian != null) {
      return norms(jacobian, scales, true);
    }
    counts.adjoint += PROBES;
    return evened(probe(at::adjointProduct, scales, n));
  }

  private static double[] norms(SparseMatrix a, double[] scales, boolean ofColumns) {
    double[] sums = new double[ofColumns ? a.columns() : a.rows()];
    for (int j = 0; j < a.rows(); j++) {
      for (int k = a.rowStarts()[j]; k < a.rowStarts()[j + 1]; k++) {
        int i = a.columnIndices()[k];
        double term = of(a.values()[k]) * scales[ofColumns ? j : i];
        sums[ofColumns ? i : j] += term * term;
      }
    }
    Arrays.setAll(sums, i -> Math.sqrt(sums[i]));
    return sums;
  }

  /** Returns the size of the diagonal of the Lagrangian's Hessian; zeros if there is none. */
  double[] curvature(double weight, double[] y) {
    SparseMatrix entries = alone ? at.hessianEntries(weight, y).orElse(null) : null;
    double[] diagonal = new double[n];
    if (entries != null) {
      Lengths.require("a column of hessianEntries()", entries.rows(), n);
      for (int i = 0; i < n; i++) {
        for (int k = entries.rowStarts()[i]; k < entries.rowStarts()[i + 1]; k++) {
          diagonal[i] += entries.columnIndices()[k] == i ? entries.values()[k] : 0;
        }
        diagonal[i] = of(diagonal[i]);
      }
      return diagonal;
    }
    Operator own = at.hessian(weight, y).orElse(null);
    if (own == null) {
      return diagonal;
    }
    Operator hessian =
        (v, out) -> {
          counts.hessian++;
          own.apply(v, out);
        };
    if (!alone || n > MOST_READ_ROWS) {
      Arrays.fill(diagonal, 1);
      return diagonalOf(hessian, diagonal);
    }
    double[] unit = new double[n];
    double[] column = new double[n];
    for (int i = 0; i < n; i++) {
      unit[i] = 1;
      hessian.apply(unit, column);
      unit[i] = 0;
      diagonal[i] = of(column[i]);
    }
    return diagonal;
  }

  /**
   * Returns about the diagonal of a symmetric operator, by Ruiz's balancing from a guess of the
   * variables' sizes, which it overwrites. It is exact, at two products, for a diagonal operator.
   */
  double[] diagonalOf(Operator operator, double[] scales) {
    double[] v = new double[n];
    double[] first = new double[n];
    double[] second = new double[n];
    for (double[] ratios : List.of(first, second)) {
      operator.apply(noise.fill(i -> scales[i], v), ratios);
      Arrays.setAll(ratios, i -> of(ratios[i] / v[i]));
    }
    if (!space.any(differ(first, second, 1.01))) {
      return first;
    }
    double[] diagonal = first;
    for (int round = 0; round < MOST_BALANCING_ROUNDS; round++) {
      double[] sizes = probe(operator, scales, n);
      Arrays.setAll(sizes, i -> sizes[i] / scales[i]);
      boolean settled = round > 0 && !space.any(differ(diagonal, evened(sizes), Math.sqrt(CHANCE)));
      diagonal = evened(sizes);
      if (settled) {
        break;
      }
      Arrays.setAll(scales, i -> sizes[i] > 0 ? 1 / Math.sqrt(sizes[i]) : scales[i]);
    }
    return diagonal;
  }

  private static boolean differ(double[] a, double[] b, double factor) {
    return IntStream.range(0, a.length).anyMatch(i -> a[i] > factor * b[i] || b[i] > factor * a[i]);
  }

  /** Returns the root mean square of each entry of products with random vectors of these sizes. */
  private double[] probe(Operator operator, double[] scales, int length) {
    double[] in = new double[scales.length];
    double[] out = new double[length];
    double[] sums = new double[length];
    for (int k = 0; k < PROBES; k++) {
      Arrays.fill(out, 0);
      operator.apply(noise.fill(i -> scales[i], in), out);
      Arrays.setAll(sums, i -> sums[i] + of(out[i]) * of(out[i]));
    }
    Arrays.setAll(sums, i -> Math.sqrt(sums[i] / PROBES));
    return sums;
  }

  /**
   * Gives each group of sizes that differ only by chance its median, in place. Noise in a scaling
   * would spread the spectrum of a field whose entries are all alike.
   */
  private static double[] evened(double[] sizes) {
    double[] sorted = Arrays.stream(sizes).filter(size -> size > 0).sorted().toArray();
    double[] even = sorted.clone();
    int from = 0;
    for (int k = 1; k <= sorted.length; k++) {
      if (k == sorted.length || sorted[k] > Math.sqrt(CHANCE) * sorted[k - 1]) {
        if (sorted[k - 1] <= CHANCE * sorted[from]) {
          Arrays.fill(even, from, k, sorted[(from + k) / 2]);
        }
        from = k;
      }
    }
    Arrays.setAll(sizes, i -> sizes[i] > 0 ? even[Arrays.binarySearch(sorted, sizes[i])] : 0);
    return sizes;
  }
}
