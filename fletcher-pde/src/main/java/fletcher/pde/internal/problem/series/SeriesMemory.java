package fletcher.pde.internal.problem.series;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.MatrixForm;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.statement.Schedule;
import java.util.List;
import java.util.Locale;

/** Divides the heap of a series between its vectors and the matrices of its steps. */
final class SeriesMemory {
  /** The solver holds about this many vectors of the length of x. */
  private static final int VECTORS = 40;

  /** The share of the heap for the steps' matrices. Their factors have a budget of their own. */
  private static final double MATRIX_SHARE = 0.2;

  /** The solver holds the present point and a trial. */
  private static final int POINTS = 2;

  /** A matrix has about half as many entries as its cells together, at 12 bytes each. */
  private static final int CELL_ENTRY_BYTES = 6;

  /** One array numbers the variables and the constraints together. */
  private static final int MOST_VARIABLES = 1_000_000_000;

  private SeriesMemory() {}

  /** Refuses on all ranks a series whose vectors do not fit the heap of one. */
  static void requireRoom(long variables, Schedule schedule, Space space) {
    double most = space.max((double) variables);
    double heap = -space.max((double) -Runtime.getRuntime().maxMemory());
    double needed = most * VECTORS * Double.BYTES;
    if (needed > heap || most > MOST_VARIABLES) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "%s make %,.0f variables in one process, which need about %,.0f MB of heap, but it"
                  + " has %,.0f MB; %s use more ranks, fewer of them or a coarser mesh",
              counted(schedule),
              most,
              needed / (1 << 20),
              heap / (1 << 20),
              most > MOST_VARIABLES ? "no array is that long, so" : "raise -Xmx, or"));
    }
  }

  private static String counted(Schedule schedule) {
    String steps = schedule.steps() + " time steps";
    String experiments = schedule.experiments() + " experiments";
    return !schedule.hasExperiments()
        ? steps
        : schedule.hasTime() ? steps + " in each of " + experiments : experiments;
  }

  /** Returns how many copies may keep their matrices at a point, at least 1. Collective. */
  static int keptCopies(Discretization step) {
    Sampler sampler = step.sampler;
    double entries = 0;
    for (MatrixForm form : List.of(step.jacobian.get(), step.hessian.get())) {
      for (MatrixForm.Pair pair : form.pairs()) {
        if (!pair.isConstant()) {
          entries += (double) nodes(sampler, pair.row()) * nodes(sampler, pair.column());
        }
      }
    }
    double bytes = POINTS * CELL_ENTRY_BYTES * entries * sampler.mesh().cellCount();
    double fitting = MATRIX_SHARE * (double) Runtime.getRuntime().maxMemory() / bytes;
    return (int) Math.max(1, -step.space.max(-Math.min(fitting, Integer.MAX_VALUE)));
  }

  private static int nodes(Sampler sampler, Slot slot) {
    return slot.isScalar() ? 1 : sampler.spaceOf(slot.unknown).nodesPerCell();
  }
}
