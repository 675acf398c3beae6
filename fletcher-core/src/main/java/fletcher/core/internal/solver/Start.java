package fletcher.core.internal.solver;

import fletcher.core.internal.checkpoint.Snapshot;
import fletcher.core.internal.policy.BarrierSchedule;
import fletcher.core.internal.standard.Route;
import org.jspecify.annotations.Nullable;

/**
 * Where a solve begins.
 *
 * @param state the point; empty multipliers and parameters of zero are the solver's to choose
 * @param margin how far inside their bounds the variables are moved, relative to their size
 * @param route the route, or null to have it chosen
 */
record Start(Kind kind, Snapshot state, double margin, @Nullable Route route) {
  /** How much is known about the point. */
  enum Kind {
    /** The problem's own start, which modelling systems set to the last solution. */
    OWN,
    /** A point that may be far from everything. */
    COLD,
    /** A point that may be a solution, of this problem or of one like it. */
    WARM,
    /** An iterate of an earlier solve, on this mesh or a coarser one. */
    CONTINUED
  }

  static Start cold(double[] x, double[] multipliers) {
    return new Start(Kind.COLD, fresh(x, multipliers, 0), BarrierSchedule.COLD_MARGIN, null);
  }

  static Start own(double[] x, double[] multipliers) {
    return new Start(Kind.OWN, fresh(x, multipliers, 0), 0, null);
  }

  static Start warm(double[] x, double[] multipliers) {
    return new Start(Kind.WARM, fresh(x, multipliers, 0), BarrierSchedule.WARM_MARGIN, null);
  }

  static Start continued(double[] x, double[] multipliers, double barrier) {
    return continued(fresh(x, multipliers, barrier), null);
  }

  static Start continued(Snapshot state, @Nullable Route route) {
    return new Start(Kind.CONTINUED, state, 0, route);
  }

  /** A checkpoint without σ and a radius was written before the iteration began. */
  static Start resumed(Snapshot state) {
    return state.penalty() == 0 && state.radius() == 0
        ? new Start(Kind.COLD, state, BarrierSchedule.COLD_MARGIN, null)
        : continued(state, null);
  }

  private static Snapshot fresh(double[] x, double[] multipliers, double barrier) {
    return new Snapshot(x, multipliers, 0, 0, 0, 0, 0, barrier);
  }

  Start on(@Nullable Route other) {
    return new Start(kind, state, margin, other);
  }
}
