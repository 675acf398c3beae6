package fletcher.core.internal.policy;

/** The trust region's radius, and how each step changes it. */
public final class Radius {
  /** A step is accepted if φ falls by this share of what the model predicts. */
  public static final double LEAST_RATIO = 1e-4;

  /** Above this share the step went as predicted, and below the next one poorly. */
  public static final double GOOD_RATIO = 0.75;

  private static final double POOR_RATIO = 0.25;

  /** Below this ratio the model was wrong by far. */
  private static final double DISASTER = -3;

  /** The factors after a poor step, a rejected one and a disaster, and the least of all. */
  private static final double AFTER_POOR = 0.5;

  private static final double AFTER_REJECTION = 0.35;
  private static final double AFTER_DISASTER = 0.2;
  private static final double LEAST_FACTOR = 0.1;

  /** Straying grows with the length, and this share of a step can still be corrected. */
  private static final double CORRECTABLE = 0.3;

  /** A radius grows no further than to where a step would stray by this share. */
  private static final double MOST_STRAY = 0.5;

  /** The factors after a good step, one within 10% of the model, and one within 1%. */
  private static final double GROWTH = 2;

  private static final double FAST_GROWTH = 4;
  private static final double FASTEST_GROWTH = 10;

  /** A step of this share of the radius has reached it; bounds have cut it below the next share. */
  private static final double REACHING = 0.9;

  private static final double CUT = 0.5;

  /** After a rejection the limit on growth recovers by this factor a step. */
  private static final double RECOVERY = 1.5;

  /**
   * How a step went.
   *
   * @param ratio the fall of φ over the predicted one; −∞ if φ was not measured
   * @param length the length that was tried
   * @param wholeLength the length before any bound cut it short
   * @param stray how far it left the linearized constraints, over its length
   * @param clipped whether bounds cut it entry by entry
   */
  public record Verdict(
      double ratio, double length, double wholeLength, double stray, boolean clipped) {
    public boolean isAccepted() {
      return ratio >= LEAST_RATIO;
    }

    public boolean isGood() {
      return ratio > GOOD_RATIO;
    }
  }

  private double value;
  private double mostGrowth = FASTEST_GROWTH;

  public double value() {
    return value;
  }

  public void set(double radius) {
    value = Math.max(Double.MIN_NORMAL, radius);
  }

  /** Lets a step change each variable by its size, and a whole Newton step if that is plausible. */
  public void reset(double size, double primal) {
    set(Math.max(size, Math.min(2 * primal, FASTEST_GROWTH * size)));
  }

  /**
   * Follows a step from a point with the given dual residual.
   *
   * @param correctable whether the step aimed at the linearized constraints
   */
  public void update(Verdict step, double dual, boolean correctable) {
    if (!step.isAccepted()) {
      mostGrowth = GROWTH;
      double factor =
          step.stray > 1
              ? Math.max(LEAST_FACTOR, CORRECTABLE / step.stray)
              : step.ratio < DISASTER ? AFTER_DISASTER : AFTER_REJECTION;
      // If a bound cut the step short, its length says little about the radius.
      double tried = Math.max(step.length, Math.min(step.wholeLength, FASTEST_GROWTH * dual));
      set(factor * Math.min(value, tried));
    } else if (step.wholeLength > REACHING * value && step.length < CUT * step.wholeLength) {
      // Negative curvature would lead to the same radius again, and the bounds to another sliver.
      set(Math.max(GROWTH * step.length, LEAST_FACTOR * value));
    } else if (step.ratio < POOR_RATIO && !step.clipped) {
      set(AFTER_POOR * value);
    } else if (step.isGood()) {
      double miss = Math.abs(step.ratio - 1);
      double growth =
          Math.min(mostGrowth, miss < 0.01 ? FASTEST_GROWTH : miss < 0.1 ? FAST_GROWTH : GROWTH);
      mostGrowth *= RECOVERY;
      growth = correctable ? Math.min(growth, MOST_STRAY / step.stray) : growth;
      set(Math.max(value, growth * step.length));
    }
  }
}
