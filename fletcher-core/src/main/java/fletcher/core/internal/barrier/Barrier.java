package fletcher.core.internal.barrier;

import fletcher.core.internal.standard.Limits;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.problem.Metric;
import fletcher.krylov.space.Space;
import java.util.Arrays;

/**
 * The term −μ Σ ωᵢ log(gapᵢ) that joins f for the bounds, and its Hessian Σ, which joins both H and
 * W. Without bounds every loop here is empty.
 *
 * <p>The weights ω sum to 1, so that μ is the duality gap on any mesh. They are equal, except that
 * the slacks of a few rows that border a state equation weigh as much as all the variables.
 */
public final class Barrier {
  /** The slope, per typical size, that keeps a variable with one bound from drifting away. */
  private static final double DAMPING = 1e-2;

  /** A multiplier stays above this share of μω/gap, so that Σ sees every small gap. */
  private static final double FLOOR = 0.1;

  /** It stays below this multiple. */
  private static final double SPREAD = 1e10;

  /** The share of a gap or a multiplier that one step may use up. */
  private static final double SHARE = 0.99;

  /** As μ falls, that share rises to this one. */
  private static final double LAST_SHARE = 0.9999;

  private final StandardForm form;
  private final Space space;
  private final Limits limits;
  private final double[] weights;
  private final double[] slopes;
  private final double count;
  private final boolean hasFixed;
  private double mu;
  private double share = SHARE;

  /** Sets the weights for a solve from the given start. Collective. */
  public Barrier(StandardForm form, double[] start) {
    this.form = form;
    this.space = form.space();
    this.limits = form.limits();
    weights = new double[limits.size()];
    slopes = new double[limits.size()];
    double[] counts = new double[2];
    boolean anyFixed = false;
    for (int i = 0; i < weights.length; i++) {
      double gap = limits.gap(i, start[i]);
      if (Double.isFinite(gap) && limits.isFixed(i)) {
        anyFixed = true;
      } else if (Double.isFinite(gap)) {
        weights[i] = 1;
        counts[group(i)]++;
        if (Double.isInfinite(limits.upper(i) - limits.lower(i))) {
          double size = Math.max(form.size(i), gap);
          slopes[i] = (Double.isFinite(limits.lower(i)) ? DAMPING : -DAMPING) / size;
        }
      }
    }
    hasFixed = anyFixed;
    if (limits.exist()) {
      space.communicator().sum(counts, counts.length);
    }
    count = counts[0] + counts[1];
    int groups = counts[0] > 0 && counts[1] > 0 ? 2 : 1;
    for (int i = 0; i < weights.length; i++) {
      weights[i] = weights[i] > 0 ? 1 / (groups * counts[group(i)]) : 0;
    }
  }

  /** Returns 1 for the slack of a row that borders the state equations, and else 0. */
  private int group(int i) {
    return i >= form.userVariables() && form.rowOfSlack(i) >= form.state().size() ? 1 : 0;
  }

  /** Returns whether any variable has a bound and room to move. */
  public boolean isActive() {
    return count > 0;
  }

  public double mu() {
    return mu;
  }

  public void setMu(double mu) {
    this.mu = mu;
    share = 1 - Math.max(1 - LAST_SHARE, Math.min(1 - SHARE, Math.sqrt(mu / form.units().gain())));
  }

  /** Returns the term's value at x. */
  public double value(double[] x) {
    if (!isActive()) {
      return 0;
    }
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] > 0) {
        double below = x[i] - limits.lower(i);
        double above = limits.upper(i) - x[i];
        double gap = Math.min(below, above);
        sum +=
            weights[i]
                * (slopes[i] == 0
                    ? -Math.log(below * above)
                    : Math.abs(slopes[i]) * gap - Math.log(gap));
      }
    }
    return mu * space.sum(sum);
  }

  /** Adds the term's gradient at x, for the given μ, to {@code out}. */
  public void addGradient(double[] x, double mu, double[] out) {
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] > 0) {
        double below = x[i] - limits.lower(i);
        double above = limits.upper(i) - x[i];
        out[i] += mu * weights[i] * (1 / above - 1 / below + slopes[i]);
      }
    }
  }

  /** Returns the multiplier that a bound at this distance has on the central path. */
  public double central(int index, double gap) {
    return mu * weights[index] / gap;
  }

  /** Returns the largest length up to 1 at which the step leaves part of every gap. */
  public double room(double[] x, double[] step) {
    if (!isActive()) {
      return 1;
    }
    double length = 1;
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] > 0 && step[i] != 0) {
        length = Math.min(length, limits.clip(i, x[i], step[i], share) / step[i]);
      }
    }
    return -space.max(-length);
  }

  /** Shortens each entry of a step that needs it, and returns the length of all that it cut. */
  public double clip(double[] x, double[] step, Metric metric, double[] out) {
    double cut = 0;
    double[] diagonal = metric.diagonal();
    for (int i = 0; i < weights.length; i++) {
      double whole = step[i];
      out[i] = limits.clip(i, x[i], whole, share);
      if (weights[i] > 0) {
        cut += diagonal[i] * (whole - out[i]) * (whole - out[i]);
      }
    }
    return Math.sqrt(space.sum(cut));
  }

  /** Returns the multipliers μω/gap of the central path. */
  public Duals centered(double[] x) {
    return atLeast(x, new double[0]);
  }

  /** Returns those multipliers, each raised to any signed estimate that belongs to its bound. */
  public Duals atLeast(double[] x, double[] estimates) {
    double[] lower = new double[weights.length];
    double[] upper = new double[weights.length];
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] > 0) {
        double estimate = estimates.length > 0 ? estimates[i] : 0;
        lower[i] = Math.max(estimate, central(i, x[i] - limits.lower(i)));
        upper[i] = Math.max(-estimate, central(i, limits.upper(i) - x[i]));
      }
    }
    return withMetric(x, lower, upper);
  }

  /** Returns the multipliers at {@code next}, by Newton's method along the unshortened step. */
  public Duals advance(Duals duals, double[] x, double[] step, double[] next) {
    double[] lower = new double[weights.length];
    double[] upper = new double[weights.length];
    for (int i = 0; i < weights.length; i++) {
      double target = mu * weights[i];
      if (target > 0) {
        double l = limits.lower(i);
        double u = limits.upper(i);
        lower[i] = advance(duals.lower()[i], target, x[i] - l, step[i], next[i] - l);
        upper[i] = advance(duals.upper()[i], target, u - x[i], -step[i], u - next[i]);
      }
    }
    return withMetric(next, lower, upper);
  }

  private double advance(double z, double target, double gap, double change, double next) {
    double newton = Math.max((target - z * change) / gap, (1 - share) * z);
    double central = target / next;
    return Math.max(FLOOR * central, Math.min(newton, central * SPREAD));
  }

  /** Returns the metric at x without Σ. */
  public Metric freeMetric(double[] x) {
    return metric(x, new double[weights.length]);
  }

  private Duals withMetric(double[] x, double[] lower, double[] upper) {
    double[] curvature = new double[weights.length];
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] > 0) {
        curvature[i] = lower[i] / (x[i] - limits.lower(i)) + upper[i] / (limits.upper(i) - x[i]);
      }
    }
    return new Duals(lower, upper, curvature, metric(x, curvature));
  }

  private Metric metric(double[] x, double[] curvature) {
    double[] shift = hasFixed ? new double[x.length] : curvature;
    if (hasFixed) {
      Arrays.setAll(shift, i -> limits.isFixed(i) ? Double.POSITIVE_INFINITY : curvature[i]);
    }
    return limits.exist() ? form.metricAt(x).plusDiagonal(shift) : form.metricAt(x);
  }
}
