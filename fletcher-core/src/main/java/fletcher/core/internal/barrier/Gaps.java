package fletcher.core.internal.barrier;

import fletcher.core.internal.standard.Controls;
import fletcher.core.internal.standard.Limits;
import fletcher.core.internal.standard.StandardForm;
import fletcher.krylov.space.Space;

/**
 * The controls' distances to their bounds while a step is built, and the barrier −Σ tᵢ log(gapᵢ)
 * there, with t = μω. The barrier is separable and cheap, so a step's model can hold it exactly.
 * Vectors have one entry for each control, and ρ is the gradient of the rest of the model.
 */
public final class Gaps {
  /** The share of a gap that a direction may use up, unless the entry's own minimum lies beyond. */
  private static final double SHARE = 0.99;

  /** One direction leaves at least this share of a gap, so that a difference still resolves it. */
  private static final double LEAST_LEFT = 1e-8;

  /** Over a move of this share of a gap, the curvature here is as good as the secant's. */
  private static final double NEAR = 0.03;

  /** A line search ends where the slope is within this share of its change along the way. */
  private static final double FLAT = 0.1;

  /** Each of its trials differs from those before by this share. */
  private static final double RESOLUTION = 0.02;

  private static final int MOST_TRIALS = 40;

  private final Barrier barrier;
  private final Space space;
  private final Limits limits;
  private final Controls controls;
  private final double[] t;
  private final double[] below;
  private final double[] above;

  /** The move of each entry to the model's minimum along its own axis, or 0 if that is near. */
  private final double[] aim;

  private double[] x = {};
  private double[] v = {};

  /** This rank's part of what the exchange at the beginning adds to the model's decrease. */
  private double exchanged;

  public Gaps(StandardForm form, Barrier barrier, Controls controls) {
    this.barrier = barrier;
    this.controls = controls;
    space = form.space();
    limits = form.limits();
    t = new double[controls.size()];
    below = new double[t.length];
    above = new double[t.length];
    aim = new double[t.length];
  }

  /**
   * Begins at x − v, or as near to it as the bounds allow. The barrier's quadratic model with the
   * Hessian Σ is taken out of the gradient there, which leaves ρ.
   */
  public void begin(double[] x, double[] v, double[] sigma, double[] gradient) {
    this.x = x;
    this.v = v;
    exchanged = 0;
    for (int k = 0; k < t.length; k++) {
      int i = controls.place(k);
      double a = x[i] - limits.lower(i);
      double b = limits.upper(i) - x[i];
      t[k] = barrier.central(i, 1);
      if (t[k] > 0) {
        double slope = t[k] / b - t[k] / a;
        double move = limits.clip(i, x[i], -v[i], SHARE);
        gradient[k] += sigma[i] * v[i] - slope;
        exchanged += v[i] * (0.5 * sigma[i] * v[i] - slope) - gradient[k] * (move + v[i]);
        below[k] = a + move;
        above[k] = b - move;
      } else {
        below[k] = above[k] = Double.POSITIVE_INFINITY;
      }
    }
  }

  /**
   * Adds what the bounds cut from −v to a step in all variables. Returns the barrier's part of the
   * decrease from x to here. Collective.
   */
  public double finish(double[] step) {
    double fall = exchanged;
    for (int k = 0; k < t.length; k++) {
      if (t[k] > 0) {
        int i = controls.place(k);
        step[i] += v[i] == 0 ? 0 : v[i] + limits.clip(i, x[i], -v[i], SHARE);
        double a = x[i] - limits.lower(i);
        double b = limits.upper(i) - x[i];
        fall +=
            t[k]
                * Math.log((a == below[k] ? 1 : below[k] / a) * (b == above[k] ? 1 : above[k] / b));
      }
    }
    return space.sum(fall);
  }

  /**
   * Writes the gradient with the barrier, and the barrier's secant curvature from here to each
   * entry's own minimum, as if the rest had the diagonal Hessian κw. Unlike the curvature here,
   * that takes an entry to its bound, or frees it, in one move.
   */
  public void linearize(
      double[] rho, double kappa, double[] w, double[] gradient, double[] curvature) {
    for (int k = 0; k < t.length; k++) {
      double lower = 1 / below[k];
      double upper = 1 / above[k];
      double slope = rho[k] + t[k] * (upper - lower);
      double tangent = t[k] * (lower * lower + upper * upper);
      double weight = kappa * w[k];
      gradient[k] = slope;
      aim[k] = 0;
      boolean near = Math.abs(slope) * (lower + upper) <= NEAR * (weight + tangent);
      curvature[k] = near ? tangent : secant(k, rho[k], weight);
    }
  }

  private double secant(int k, double rho, double w) {
    double a = below[k];
    double b = above[k];
    double push = t[k] / a;
    double pull = t[k] / b;
    // The minimum lies in the half that the slope at the middle points to.
    if (2 * rho > w * (a - b)) {
      double gap = minimum(a, rho + (b > a ? pull : 2 * t[k] / (a + b)), w, t[k]);
      aim[k] = Math.min(gap - a, SHARE * b);
      return push / gap + pull / (b - aim[k]);
    }
    double gap = minimum(b, (a > b ? push : 2 * t[k] / (a + b)) - rho, w, t[k]);
    aim[k] = Math.max(b - gap, -SHARE * a);
    return pull / gap + push / (a + aim[k]);
  }

  /** Returns the root s of slope + w (s − gap) = t/s. */
  private static double minimum(double gap, double slope, double w, double t) {
    double q = slope - w * gap;
    double sum = Math.abs(q) + Math.sqrt(q * q + 4 * w * t);
    return Math.max(LEAST_LEFT * gap, q > 0 ? 2 * t / sum : sum / (2 * w));
  }

  /**
   * Shortens each entry of a direction that goes too near a bound, and sets its mobility to zero.
   * Returns whether there was one. Collective.
   */
  public boolean clip(double[] d, double[] mobility) {
    boolean any = false;
    for (int k = 0; k < t.length; k++) {
      if (-d[k] > SHARE * below[k] && d[k] < aim[k]) {
        d[k] = Math.min(-SHARE * below[k], aim[k]);
      } else if (d[k] > SHARE * above[k] && d[k] > aim[k]) {
        d[k] = Math.max(SHARE * above[k], aim[k]);
      } else {
        continue;
      }
      mobility[k] = 0;
      any = true;
    }
    return space.any(any);
  }

  /** Returns the largest multiple of a direction that {@link #clip} would leave alone. */
  public double room(double[] d) {
    double use = 0;
    for (int k = 0; k < t.length; k++) {
      if (-d[k] > use * SHARE * below[k]) {
        use = Math.max(use, d[k] / Math.min(-SHARE * below[k], aim[k]));
      } else if (d[k] > use * SHARE * above[k]) {
        use = Math.max(use, d[k] / Math.max(SHARE * above[k], aim[k]));
      }
    }
    return 1 / space.max(use);
  }

  /**
   * Returns a length up to {@code most} near the minimum along d. Collective.
   *
   * @param slope ρᵀd
   * @param curvature that of the model without the barrier
   * @param secant the whole model's mean curvature, as far as it is known
   * @param first the length to try first
   */
  public double search(
      double[] d, double slope, double curvature, double secant, double first, double most) {
    double low = 0;
    double high = Double.POSITIVE_INFINITY;
    double alpha = first;
    for (int trial = 0; trial < MOST_TRIALS && low < (1 - 2 * RESOLUTION) * high; trial++) {
      double rise = slope + alpha * curvature + slopeAt(alpha, d);
      // The barrier is convex, so the model has fallen if the slope is below ½ α curvature.
      if (rise > FLAT * alpha * Math.max(0, curvature)) {
        high = alpha;
      } else if (alpha >= most || rise >= -FLAT * alpha * secant) {
        return alpha;
      } else {
        low = alpha;
      }
      double least = Math.min(0.5, Math.scalb(RESOLUTION, 2 * trial)) * alpha;
      double move = Math.max(least, secant > 0 ? Math.abs(rise) / secant : most);
      alpha = Math.min(most, alpha - Math.copySign(move, rise));
      alpha = alpha > low && alpha < high ? alpha : 0.5 * (low + high);
    }
    return low;
  }

  private double slopeAt(double alpha, double[] d) {
    double sum = 0;
    for (int k = 0; k < t.length; k++) {
      double move = alpha * d[k];
      sum += d[k] * (t[k] / (above[k] - move) - t[k] / (below[k] + move));
    }
    return space.sum(sum);
  }

  /** Moves by α d. */
  public void move(double alpha, double[] d) {
    space.axpy(alpha, d, below);
    space.axpy(-alpha, d, above);
  }
}
