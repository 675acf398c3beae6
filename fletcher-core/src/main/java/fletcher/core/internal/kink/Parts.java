package fletcher.core.internal.kink;

import fletcher.core.internal.kink.Kinked.Kinks;
import fletcher.core.problem.Bounds;
import fletcher.core.problem.SparseMatrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The change of variables x = c + p − m with p, m ≥ 0, on one rank. Each p takes the place of its
 * x, and the m follow all other variables. T is the derivative of x with respect to all of them.
 */
final class Parts {
  /** The places of the variables that are split, in rising order. */
  final int[] places;

  /** The length of x. */
  final int wholes;

  private final Kinks kinks;
  private final Bounds bounds;

  /** Splits where a minimum can lie on a corner: it is convex, and strictly within the bounds. */
  Parts(Kinks kinks, Bounds bounds) {
    this.kinks = kinks;
    this.bounds = bounds;
    wholes = bounds.size();
    double[] c = kinks.corners();
    places =
        IntStream.range(0, wholes)
            .filter(i -> weight(i) > 0 && bounds.lower(i) < c[i] && c[i] < bounds.upper(i))
            .toArray();
  }

  int size() {
    return wholes + places.length;
  }

  double weight(int place) {
    return kinks.weights()[place];
  }

  double corner(int place) {
    return kinks.corners()[place];
  }

  Bounds bounds() {
    double[] lower = new double[size()];
    double[] upper = new double[size()];
    for (int i = 0; i < wholes; i++) {
      lower[i] = bounds.lower(i);
      upper[i] = bounds.upper(i);
    }
    for (int k = 0; k < places.length; k++) {
      int i = places[k];
      upper[wholes + k] = corner(i) - lower[i];
      upper[i] -= corner(i);
      lower[i] = 0;
    }
    return Bounds.of(lower, upper);
  }

  /** Returns the parts of x that minimize w (p + m) − μ log(p m), as far as the bounds allow. */
  double[] split(double[] x, double mu) {
    double[] parts = Arrays.copyOf(x, size());
    for (int k = 0; k < places.length; k++) {
      int i = places[k];
      double d = Math.max(bounds.lower(i), Math.min(x[i], bounds.upper(i))) - corner(i);
      double nu = mu / weight(i);
      double shared = nu > 0 ? nu / 2 * (1 + nu / (Math.hypot(nu, d) + Math.abs(d))) : 0;
      double above = bounds.upper(i) - corner(i) - Math.max(d, 0);
      double below = corner(i) - bounds.lower(i) - Math.max(-d, 0);
      // At a bound only the smaller part grows, which moves x inside.
      parts[i] = Math.max(d, 0) + Math.min(shared, above / 2);
      parts[wholes + k] = Math.max(-d, 0) + Math.min(shared, below / 2);
    }
    return parts;
  }

  /** Returns x, which rounding does not take beyond its bounds. */
  double[] join(double[] parts) {
    double[] x = Arrays.copyOf(parts, wholes);
    for (int k = 0; k < places.length; k++) {
      int i = places[k];
      double value = corner(i) + (parts[i] - parts[wholes + k]);
      x[i] = Math.max(bounds.lower(i), Math.min(value, bounds.upper(i)));
    }
    return x;
  }

  /** Returns this rank's share of Σ w (p + m − |p − m|). */
  double excess(double[] parts) {
    double sum = 0;
    for (int k = 0; k < places.length; k++) {
      sum += 2 * weight(places[k]) * Math.min(parts[places[k]], parts[wholes + k]);
    }
    return sum;
  }

  /** Writes T v. */
  void apply(double[] v, double[] out) {
    System.arraycopy(v, 0, out, 0, wholes);
    for (int k = 0; k < places.length; k++) {
      out[places[k]] -= v[wholes + k];
    }
  }

  /** Writes Tᵀg. */
  void applyTranspose(double[] g, double[] out) {
    System.arraycopy(g, 0, out, 0, wholes);
    for (int k = 0; k < places.length; k++) {
      out[wholes + k] = -g[places[k]];
    }
  }

  /** Returns J T. */
  SparseMatrix jacobian(SparseMatrix j) {
    return assemble(
        j.rows(),
        sink ->
            forEach(
                j,
                (row, column, value) -> {
                  sink.add(row, column, value);
                  sink.add(row, minusOf(column), -value);
                }));
  }

  /** Returns the lower triangle of TᵀH T from that of H. */
  SparseMatrix hessian(SparseMatrix h) {
    return assemble(
        size(),
        sink ->
            forEach(
                h,
                (row, column, value) -> {
                  sink.add(row, column, value);
                  sink.add(minusOf(row), column, -value);
                  sink.add(row == column ? -1 : minusOf(column), row, -value);
                  sink.add(minusOf(row), minusOf(column), value);
                }));
  }

  /** Returns the place of a variable's m, or −1. */
  private int minusOf(int place) {
    int k = Arrays.binarySearch(places, place);
    return k < 0 ? -1 : wholes + k;
  }

  private interface Sink {
    void add(int row, int column, double value);
  }

  private interface Source {
    void into(Sink sink);
  }

  private static void forEach(SparseMatrix matrix, Sink sink) {
    for (int row = 0; row < matrix.rows(); row++) {
      for (int k = matrix.rowStarts()[row]; k < matrix.rowStarts()[row + 1]; k++) {
        sink.add(row, matrix.columnIndices()[k], matrix.values()[k]);
      }
    }
  }

  /** Collects the entries that have a row and a column. */
  private SparseMatrix assemble(int rows, Source entries) {
    int[] starts = new int[rows + 1];
    entries.into((row, column, value) -> starts[row + 1] += row >= 0 && column >= 0 ? 1 : 0);
    Arrays.parallelPrefix(starts, Math::addExact);
    int[] columns = new int[starts[rows]];
    double[] values = new double[columns.length];
    int[] next = starts.clone();
    entries.into(
        (row, column, value) -> {
          if (row >= 0 && column >= 0) {
            columns[next[row]] = column;
            values[next[row]++] = value;
          }
        });
    return SparseMatrix.ofRows(size(), starts, columns, values);
  }
}
