package fletcher.core.internal.step;

import fletcher.core.internal.barrier.Duals;
import fletcher.core.internal.standard.Controls;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.problem.Metric;
import fletcher.krylov.space.Space;
import java.util.Arrays;

/**
 * κW + Σ on the controls, for a Σ that changes while a step is built. Σ is the barrier's true
 * curvature, but W gives only the shape of the rest, and κ is its size. The point's own (W + Σ)⁻¹
 * is scaled on both sides to match the diagonal, which is exact where W is diagonal.
 */
final class ControlMetric {
  /** An entry of Σ stays as it is until that of κW + Σ is off by this share. */
  private static final double STALE = 0.1;

  /** Nobody is told of a change below this share. */
  private static final double UNFELT = 1e-3;

  /** Hears of each change of Σ. */
  interface Listener {
    /** Takes the old and the new entry of Σ, and the factor by which that of κW + Σ has grown. */
    void change(int k, double old, double sigma, double growth);
  }

  /** The diagonal of W. */
  final double[] weights;

  final double[] sigma;

  private final StandardForm form;
  private final Space space;
  private final Controls controls;

  /** The inverse of the diagonal if W is diagonal, and else the factor on either side. */
  private final double[] scales;

  private final double[] whole;
  private final double[] image;
  private Metric metric = Metric.ofDiagonal(new double[0]);
  private boolean isDiagonal;
  private double kappa = 1;

  /** Takes two vectors of scratch in all the variables. */
  ControlMetric(StandardForm form, Controls controls, double[] whole, double[] image) {
    this.form = form;
    this.controls = controls;
    this.whole = whole;
    this.image = image;
    space = form.space();
    weights = new double[controls.size()];
    sigma = new double[controls.size()];
    scales = new double[controls.size()];
  }

  /** Takes the metric of a point. Collective. */
  void moveTo(double[] x, Duals duals, Listener listener) {
    metric = duals.metric();
    isDiagonal = !space.any(metric.diagonalVariables() < x.length);
    boolean bounded = form.limits().exist();
    controls.gather((bounded ? form.metricAt(x) : metric).diagonal(), weights);
    for (int k = 0; bounded && k < sigma.length; k++) {
      set(k, duals.curvature()[controls.place(k)], listener);
    }
    setKappa(kappa);
  }

  /** Takes the entries of a new Σ that differ enough, and returns whether any did. Collective. */
  boolean follow(double[] curvature, Listener listener) {
    boolean any = false;
    double[] diagonal = metric.diagonal();
    for (int k = 0; k < sigma.length; k++) {
      if (Math.abs(curvature[k] - sigma[k]) > STALE * entry(k)) {
        any = true;
        set(k, curvature[k], listener);
        rescale(k, diagonal);
      }
    }
    return space.any(any);
  }

  private void set(int k, double value, Listener listener) {
    double old = entry(k);
    if (Math.abs(value - sigma[k]) > UNFELT * old) {
      listener.change(k, sigma[k], value, (kappa * weights[k] + value) / old);
    }
    sigma[k] = value;
  }

  double kappa() {
    return kappa;
  }

  void setKappa(double value) {
    kappa = value;
    double[] diagonal = metric.diagonal();
    for (int k = 0; k < sigma.length; k++) {
      rescale(k, diagonal);
    }
  }

  private void rescale(int k, double[] diagonal) {
    double own = diagonal[controls.place(k)];
    boolean fixed = own == Double.POSITIVE_INFINITY;
    scales[k] = fixed ? 0 : isDiagonal ? 1 / entry(k) : Math.sqrt(own / entry(k));
  }

  private double entry(int k) {
    return kappa * weights[k] + sigma[k];
  }

  /** Writes the inverse of the diagonal, with zeros for fixed variables. */
  void mobility(double[] out) {
    Arrays.setAll(out, k -> scales[k] == 0 ? 0 : 1 / entry(k));
  }

  /** Writes (κW + Σ)⁻¹g. The two vectors may be one. */
  void applyInverse(double[] g, double[] out) {
    space.multiply(scales, g, out);
    if (!isDiagonal) {
      controls.expand(out, whole);
      metric.applyInverse(whole, image);
      controls.gather(image, out);
      space.multiply(scales, out, out);
    }
  }

  /** Returns the norm of a derivative, and leaves (κW + Σ)⁻¹ of it in {@code out}. */
  double norm(double[] g, double[] out) {
    applyInverse(g, out);
    return Math.sqrt(Math.abs(space.dot(g, out)));
  }

  /**
   * Writes a diagonal that measures steps in all the variables as W does, or as W + Σ. The diagonal
   * of W overrates a smooth control by the factor seen on the step for g, away from the bounds. The
   * two other vectors are scratch.
   */
  void lengths(double[] g, boolean withSigma, double[] a, double[] b, double[] out) {
    double smoothness = 1;
    if (!isDiagonal) {
      Arrays.setAll(a, k -> g[k] * kappa * weights[k] / entry(k));
      double norm = norm(a, b);
      Arrays.setAll(a, k -> b[k] * entry(k));
      smoothness = norm > 0 ? norm * norm / space.dot(a, b) : 1;
    }
    space.copy(metric.diagonal(), out);
    int exact = metric.diagonalVariables();
    for (int k = 0; k < weights.length; k++) {
      int i = controls.place(k);
      out[i] = (i < exact ? 1 : smoothness) * (withSigma ? weights[k] + sigma[k] : weights[k]);
    }
  }
}
