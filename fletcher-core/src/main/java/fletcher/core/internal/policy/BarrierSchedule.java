package fletcher.core.internal.policy;

import fletcher.core.internal.barrier.Barrier;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.standard.Units;

/** Where μ starts, and when and how far it falls. */
public final class BarrierSchedule {
  /** A start far from any solution keeps this share of each variable's size from its bounds. */
  public static final double COLD_MARGIN = 1e-2;

  /** A start that may be a solution keeps this share. */
  public static final double WARM_MARGIN = 1e-12;

  /** The first μ over what f could gain, per unit of the margin. */
  private static final double FIRST = 3;

  /** A point is centered once its squared residuals are within this multiple of μ. */
  private static final double CENTERED = 10;

  /** Or within this one, after a step that was cut short. */
  private static final double CENTERED_IF_CUT = 0.1;

  /** μ rises after this many steps in a row of which bounds let less than a sliver through. */
  private static final int MOST_BLOCKED = 2;

  private static final double SLIVER = 0.05;

  /** It rises to this share of what the whole step would gain, if that is a tenfold rise. */
  private static final double RAISED = 0.1;

  /** Within this share of the size of x, the violation counts less and less against that. */
  private static final double NEARLY_FEASIBLE = 1e-2;

  /**
   * A step that lands this near the center shows that the path is straight: μ falls twice as far.
   */
  private static final double EXACT = 1e-3;

  /** The first factor on μ; each is half the last, down to the second. */
  private static final double FIRST_FACTOR = 0.2;

  private static final double LEAST_FACTOR = 0.02;

  /** μ aims at this share of the gap that is allowed. */
  private static final double AIM = 0.3;

  /** μ within this factor of its aim is left alone. */
  private static final double NEAR_AIM = 1.5;

  /** The barrier problem is solved once its residual is this share of the tolerance. */
  private static final double SOLVED = 0.1;

  /** What a warm start's primal residual counts for, beside its dual one. */
  private static final double PRIMAL_WEIGHT = 1e-3;

  /** A step that would end within this factor of the test goes all the way. */
  private static final double NEARLY = 0.02;

  /** No model is taken to be better than this. */
  private static final double LEAST_MISS = 3e-3;

  private final Barrier barrier;
  private final Stopping stopping;
  private double ceiling;
  private int blocked;
  private boolean exact;

  /** By what share the last step's model missed, if it held the barrier itself; else 1. */
  private double miss = 1;

  private double factor = FIRST_FACTOR;

  public BarrierSchedule(Barrier barrier, Stopping stopping, Units units) {
    this.barrier = barrier;
    this.stopping = stopping;
    ceiling = units.gain();
  }

  /** Returns the μ that suits a start with this margin. */
  public static double first(Units units, double margin) {
    return FIRST * margin * units.gain();
  }

  /**
   * Takes the fall of φ over that predicted for a step. A model that holds the barrier itself finds
   * the active bounds at any μ. So the next step may reduce the residual by the share by which this
   * one missed, and μ by its square.
   *
   * @param telling whether the model held the barrier, and the radius did not end the step
   */
  public void observe(boolean telling, double ratio) {
    miss = telling ? Math.max(LEAST_MISS, Math.min(1, Math.abs(ratio - 1))) : 1;
  }

  /**
   * Returns the forcing term as that allows, but not past the test. A fall of μ has added to the
   * residual.
   */
  public double tighten(double forcing, PenaltyPoint point) {
    double needed =
        Math.min(
            stopping.dualTolerance() / Math.max(stopping.dual(), point.dual()),
            Math.sqrt(stopping.gapTolerance() / stopping.gap()));
    double allowed = needed > NEARLY * miss ? AIM * needed : miss;
    return forcing < 1 && miss < 1 && allowed < forcing ? allowed : forcing;
  }

  /**
   * Returns whether the barrier problem is solved well enough for a smaller μ.
   *
   * @param inverseCurvature what the last step showed of Newton's decrement over the squared
   *     residual
   * @param whole whether that step went all the way
   */
  public boolean isCentered(PenaltyPoint point, double inverseCurvature, boolean whole) {
    double weight = Math.min(1, point.primal() / (NEARLY_FEASIBLE * stopping.size()));
    double decrement =
        weight * point.weightedViolation()
            + Math.max(1, inverseCurvature) * point.dual() * point.dual();
    exact = whole && decrement <= EXACT * barrier.mu();
    return barrier.isActive() && decrement <= (whole ? CENTERED : CENTERED_IF_CUT) * barrier.mu();
  }

  /**
   * Raises μ if the bounds let through only a sliver of a step that would gain far more than μ: it
   * fell before the active bounds were known. Returns whether it rose.
   */
  public boolean raise(double fraction, double decrease) {
    blocked = fraction < SLIVER ? blocked + 1 : 0;
    double raised = Math.min(ceiling, RAISED * decrease);
    if (blocked < MOST_BLOCKED || !(RAISED * raised > barrier.mu())) {
      return false;
    }
    barrier.setMu(raised);
    ceiling = FIRST_FACTOR * raised; // Each rise ends lower, which rules out a cycle.
    factor = FIRST_FACTOR;
    blocked = 0;
    return true;
  }

  /**
   * Sets μ for a start with these small relative residuals, as if it were the end of a long run. A
   * dual one counts for more, since it tells of bounds that must be left.
   */
  public void resume(double primal, double dual) {
    double share = PRIMAL_WEIGHT * Math.pow(primal, 4) + Math.pow(dual, 4);
    barrier.setMu(Math.max(AIM * stopping.gapTolerance(), share * stopping.terms()));
    factor = LEAST_FACTOR;
  }

  /**
   * Drops μ to its aim at a point that is stationary already, and returns whether it was far above.
   * The barrier's curvature would otherwise hide a saddle.
   */
  public boolean drop() {
    double aim = AIM * stopping.gapTolerance();
    boolean above =
        barrier.isActive() && aim > 0 && LEAST_FACTOR * LEAST_FACTOR * barrier.mu() > aim;
    if (above) {
      barrier.setMu(aim);
    }
    return above;
  }

  /**
   * Lowers μ, ever faster, and returns whether there was room to. It goes below its aim if the
   * barrier problem is solved and the point still fails the test.
   */
  public boolean lower(PenaltyPoint point) {
    boolean further =
        point.dual() < SOLVED * stopping.dualTolerance()
            && (stopping.dual() > stopping.dualTolerance()
                || stopping.gap() > stopping.gapTolerance());
    double old = barrier.mu();
    double aim = further ? factor * old : AIM * stopping.gapTolerance();
    if (!barrier.isActive() || old <= NEAR_AIM * aim || aim == 0) {
      return false;
    }
    barrier.setMu(Math.max(aim, Math.min(miss * miss, exact ? factor * factor : factor) * old));
    factor = Math.max(LEAST_FACTOR, 0.5 * factor);
    return true;
  }
}
