package fletcher.core.internal.policy;

import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.standard.Halt;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.run.Status;
import java.util.function.BooleanSupplier;

/** Tells when feasible iterates have run away, and whether f went with them. */
public final class Divergence {
  /** Beyond this multiple of what f could gain at the start, it has no meaning left. */
  private static final double MEANINGLESS = 1e20;

  private static final double FAR = 1e12;

  /** So has x beyond this multiple of its typical size, however slowly f falls on the way. */
  private static final double FARTHEST = 1e30;

  /** Over the last third of that way an unbounded f makes at least this share of its whole fall. */
  private static final double LEAST_FALL = 1e-3;

  private final StandardForm form;
  private double firstObjective = Double.NaN;
  private double farObjective = Double.NaN;

  public Divergence(StandardForm form) {
    this.form = form;
  }

  /**
   * Sees a point that is feasible to the tolerance.
   *
   * @throws Halt if the iterates have run away
   */
  public void check(PenaltyPoint point, BooleanSupplier meetsViolationLimit) {
    double f = point.objective();
    firstObjective = Double.isNaN(firstObjective) ? f : firstObjective;
    double[] x = point.site().x();
    double growth = 0;
    for (int i = 0; i < form.userVariables(); i++) {
      growth = Math.max(growth, Math.abs(x[i]) / form.size(i));
    }
    growth = form.space().max(growth);
    farObjective = growth < MEANINGLESS ? f : farObjective;
    double fall = (Math.min(0, firstObjective) - f) / form.units().gain();
    // A steep f can fall that far on its way to a minimum, from a start that says little of its
    // size.
    boolean fell = fall > (growth > FAR ? MEANINGLESS : Math.pow(MEANINGLESS, 4));
    if ((fell || growth > FARTHEST) && meetsViolationLimit.getAsBoolean()) {
      throw fell || farObjective - f > LEAST_FALL * (firstObjective - f)
          ? new Halt(Status.UNBOUNDED, "")
          : new Halt(
              Status.STALLED,
              "x grows without limit while the objective levels off",
              "There may be no minimum; look for a missing bound or regularization term.");
    }
  }
}
