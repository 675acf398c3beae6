package fletcher.core.internal.kink;

import fletcher.core.problem.Metric;
import java.util.Arrays;

/**
 * The metric TᵀW T + diag(a, b) on the parts, where a belongs to p and b to m. Its inverse takes
 * one solve with W + ab/(a + b), and that is also the metric that the Jacobian sees.
 */
final class SplitMetric implements Metric {
  /** W does not see p + m, which gets this share of the weight of a slow change in x. */
  private static final double SHARE = 0.1;

  private final Parts parts;
  private final Metric base;
  private final double[] shift;
  private final Metric joined;
  private final double[] diagonal;
  private final double[] load;
  private final double[] change;

  private SplitMetric(Parts parts, Metric base, double[] shift, double[] load, double[] change) {
    this.parts = parts;
    this.base = base;
    this.shift = shift;
    this.load = load;
    this.change = change;
    double[] reduced = Arrays.copyOf(shift, parts.wholes);
    diagonal = Arrays.copyOf(base.diagonal(), parts.size());
    for (int k = 0; k < parts.places.length; k++) {
      int i = parts.places[k];
      reduced[i] = 1 / (1 / shift[i] + 1 / shift[parts.wholes + k]);
      diagonal[parts.wholes + k] = diagonal[i];
    }
    Arrays.setAll(diagonal, i -> diagonal[i] + shift[i]);
    joined = base.plusDiagonal(reduced);
  }

  /** Extends W to the parts. Collective. */
  static SplitMetric of(Parts parts, Metric base) {
    // The diagonal of a stiffness matrix is far too large for a slow change, so W⁻¹ measures one.
    double[] load = new double[parts.wholes];
    double[] change = new double[parts.wholes];
    for (int i : parts.places) {
      load[i] = parts.weight(i);
    }
    base.applyInverse(load, change);
    double[] shift = new double[parts.size()];
    for (int k = 0; k < parts.places.length; k++) {
      int i = parts.places[k];
      double slow = change[i] > 0 ? load[i] / change[i] : base.diagonal()[i];
      shift[i] = SHARE * Math.min(slow, base.diagonal()[i]);
      shift[parts.wholes + k] = shift[i];
    }
    return new SplitMetric(parts, base, shift, load, change);
  }

  /** Returns the metric on x whose inverse is T W⁻¹Tᵀ, exactly if W is diagonal or one of these. */
  static Metric joined(Parts parts, Metric metric) {
    if (metric instanceof SplitMetric split) {
      return split.joined;
    }
    double[] weights = Arrays.copyOf(metric.diagonal(), parts.wholes);
    for (int k = 0; k < parts.places.length; k++) {
      int i = parts.places[k];
      weights[i] = 1 / (1 / weights[i] + 1 / metric.diagonal()[parts.wholes + k]);
    }
    Arrays.setAll(weights, i -> Math.min(weights[i], Double.MAX_VALUE));
    return Metric.ofDiagonal(weights);
  }

  @Override
  public void applyInverse(double[] g, double[] out) {
    int n = parts.wholes;
    System.arraycopy(g, 0, load, 0, n);
    for (int k = 0; k < parts.places.length; k++) {
      int i = parts.places[k];
      load[i] = shareOf(n + k, i) * g[i] - shareOf(i, n + k) * g[n + k];
    }
    joined.applyInverse(load, change);
    System.arraycopy(change, 0, out, 0, n);
    for (int k = 0; k < parts.places.length; k++) {
      int i = parts.places[k];
      double both = (g[i] + g[n + k]) / (shift[i] + shift[n + k]);
      out[i] = both + shareOf(n + k, i) * change[i];
      out[n + k] = both - shareOf(i, n + k) * change[i];
    }
  }

  /** Returns a/(a + b), also where one of them is infinite. */
  private double shareOf(int a, int b) {
    return shift[a] == shift[b] ? 0.5 : 1 / (1 + shift[b] / shift[a]);
  }

  @Override
  public double[] diagonal() {
    return diagonal;
  }

  @Override
  public int diagonalVariables() {
    return Math.min(
        base.diagonalVariables(), parts.places.length > 0 ? parts.places[0] : parts.wholes);
  }

  @Override
  public Metric plusDiagonal(double[] more) {
    double[] sum = new double[shift.length];
    Arrays.setAll(sum, i -> shift[i] + more[i]);
    return new SplitMetric(parts, base, sum, load, change);
  }
}
