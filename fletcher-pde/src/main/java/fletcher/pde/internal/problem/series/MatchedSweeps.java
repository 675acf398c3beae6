package fletcher.pde.internal.problem.series;

import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.problem.discrete.MatrixForm;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.steady.MatchingShift;
import fletcher.pde.internal.problem.steady.ModelMetric;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The {@code MatchedPreconditioner} in time, (J_u + D) M⁻¹ (J_u + D)ᵀ, where each step has the D of
 * its own sources. It serves where bounds keep the state from following the control, and where the
 * control is so cheap that the reduced Hessian is ill-conditioned.
 */
final class MatchedSweeps implements Preconditioner {
  /** A state that is pinned, with an infinite weight, counts as raised by this factor. */
  private static final double PINNED = 1e16;

  /** Reduced steps take about 8 √gain products, and matched ones about 200 at any gain. */
  private static final double LEAST_GAIN = 1000;

  private final SeriesEvaluation point;
  private final Sharing sharing;
  private final Space space;
  private final double[] weights;
  private final double[] between;
  private final double[][] shifts;
  private final @Nullable StateSolver[] kept;
  private final SeriesSweeps sweeps;

  private MatchedSweeps(SeriesEvaluation point, SeriesProblem problem, Metric metric) {
    this.point = point;
    sharing = problem.sharing.get();
    space = problem.space();
    SeriesLayout layout = problem.layout;
    weights = new double[layout.states];
    between = new double[layout.states];
    shifts = new double[layout.schedule.copies()][];
    kept = new StateSolver[shifts.length];
    var shift = new MatchingShift(problem.step.model, sources(problem));
    for (int copy = 0; copy < shifts.length; copy++) {
      var own = new double[layout.stepVariables];
      layout.gather(copy, metric.diagonal(), true, own);
      problem.step.model.fields.states().forEach(state -> cap(state, own));
      System.arraycopy(own, 0, weights, copy * layout.stepStates, layout.stepStates);
      var ofStep = new ModelMetric(space, own, List.of());
      shifts[copy] = shift.of(point.copy(copy).jacobian(), ofStep, own).clone();
      point.release(copy);
    }
    sweeps = new SeriesSweeps(point, problem, this::block);
  }

  /** Returns whether a series is to be solved by steps in all its variables. Collective. */
  static boolean serves(SeriesProblem problem) {
    boolean isBounded =
        problem.forms.declared.unknowns().stream()
            .anyMatch(unknown -> unknown.isState() && unknown.range().isPresent());
    return !sources(problem).isEmpty() && (isBounded || problem.weights.get().gain() > LEAST_GAIN);
  }

  /** Returns nothing if it does not serve, or a block is singular. Collective. */
  static Optional<Preconditioner> at(SeriesEvaluation point, SeriesProblem problem, Metric metric) {
    if (!serves(problem)) {
      return Optional.empty();
    }
    var matched = new MatchedSweeps(point, problem, metric);
    return matched.sweeps.prepare() ? Optional.of(matched) : Optional.empty();
  }

  /** Only a control that acts in a single step has a term in J W⁻¹Jᵀ that a diagonal can match. */
  static List<MatrixForm.Pair> sources(SeriesProblem problem) {
    return problem.step.model.jacobian.get().sources().stream()
        .filter(pair -> pair.column().unknown.variesInTime())
        .toList();
  }

  private void cap(Slot state, double[] all) {
    double least =
        Arrays.stream(all, state.offset, state.end()).min().orElse(Double.POSITIVE_INFINITY);
    double cap = Math.min(Double.MAX_VALUE, -space.max(-least) * PINNED);
    for (int i = state.offset; i < state.end(); i++) {
      all[i] = Math.min(all[i], cap);
    }
  }

  private Optional<StateSolver> block(int copy) {
    if (kept[copy] != null) {
      return Optional.of(kept[copy]);
    }
    Optional<StateSolver> block = point.copy(copy).shiftedSolver(shifts[copy]);
    kept[copy] = sharing.keeps(copy) ? block.orElse(null) : null;
    return block;
  }

  @Override
  public void apply(double[] in, double[] out) {
    sweeps.solve(in, between);
    space.multiply(between, weights, between);
    sweeps.solveTranspose(between, out);
  }

  @Override
  public String description() {
    return "matched, by " + sweeps.description();
  }
}
