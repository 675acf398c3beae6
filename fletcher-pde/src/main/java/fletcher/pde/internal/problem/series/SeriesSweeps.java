package fletcher.pde.internal.problem.series;

import fletcher.core.problem.StateSolver;
import fletcher.pde.internal.problem.discrete.Coupling;
import fletcher.pde.internal.problem.discrete.Fields;
import fletcher.pde.internal.problem.statement.Schedule;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/**
 * Solves with a series' J_u, which is block bidiagonal in each experiment. With D_k the derivative
 * of step k's equations in its own state and L_k that in the previous one,
 *
 * <pre>
 *   forwards:   u_k = D_k⁻¹ (b_k − L_k u_{k−1}),
 *   backwards:  y_k = D_k⁻ᵀ (b_k − L_{k+1}ᵀ y_{k+1}).
 * </pre>
 *
 * <p>Each D_k⁻¹ is exact, since the errors of approximate ones would add up over the steps.
 */
final class SeriesSweeps implements StateSolver {
  private final SeriesEvaluation point;
  private final SeriesLayout layout;
  private final Schedule schedule;
  private final Sharing sharing;
  private final SeriesProblem.Scratch scratch;
  private final int size;
  private final IntFunction<Optional<StateSolver>> blocks;
  private String method = "";

  /** Takes what gives each copy's D_k⁻¹, or nothing where that is singular. */
  SeriesSweeps(
      SeriesEvaluation point, SeriesProblem problem, IntFunction<Optional<StateSolver>> blocks) {
    this.point = point;
    this.blocks = blocks;
    layout = problem.layout;
    schedule = layout.schedule;
    sharing = problem.sharing.get();
    scratch = problem.scratch;
    size = layout.stepStates;
  }

  /** Returns the solves with J_u itself, unless it is found singular. Collective. */
  static Optional<StateSolver> at(SeriesEvaluation point, SeriesProblem problem) {
    Sharing sharing = problem.sharing.get();
    var sweeps =
        new SeriesSweeps(
            point, problem, copy -> point.copy(sharing.owner(copy)).exactStateSolver());
    return sweeps.prepare() ? Optional.of(sweeps) : Optional.empty();
  }

  /** Inverts the blocks that are kept, and returns whether all of them are regular. */
  boolean prepare() {
    for (int copy = 0; copy < schedule.copies() && sharing.keeps(copy); copy++) {
      Optional<StateSolver> block = blocks.apply(copy);
      if (block.isEmpty()) {
        return false;
      }
      method = block.get().description();
    }
    return true;
  }

  @Override
  public void solve(double[] b, double[] out) {
    for (int copy = 0; copy < schedule.copies(); copy++) {
      System.arraycopy(b, copy * size, scratch.force(), 0, size);
      if (schedule.step(copy) > 0) {
        layout.gatherPrevious(copy, out, true, scratch.direction());
        List<Coupling> couplings = point.copy(copy).jacobian().couplings();
        for (int k = 0; k < couplings.size(); k++) {
          if (isBelowDiagonal(couplings.get(k))) {
            couplings.get(k).multiply(-1, scratch.direction(), scratch.force(), true);
          }
        }
      }
      solveBlock(copy, false, out);
      point.release(copy);
    }
  }

  @Override
  public void solveTranspose(double[] b, double[] out) {
    System.arraycopy(b, 0, out, 0, layout.states);
    for (int copy = schedule.copies() - 1; copy >= 0; copy--) {
      System.arraycopy(out, copy * size, scratch.force(), 0, size);
      solveBlock(copy, true, out);
      if (schedule.step(copy) > 0) {
        Arrays.fill(scratch.image(), Fields.end(layout.slots), layout.stepVariables, 0);
        List<Coupling> couplings = point.copy(copy).jacobian().couplings();
        for (int k = 0; k < couplings.size(); k++) {
          if (isBelowDiagonal(couplings.get(k))) {
            couplings.get(k).multiplyTranspose(1, scratch.response(), scratch.image(), true);
          }
        }
        layout.scatterPrevious(copy, -1, scratch.image(), out);
      }
      point.release(copy);
    }
  }

  /** A block that is singular gives NaN, which the solver reports. */
  private void solveBlock(int copy, boolean transposed, double[] out) {
    Optional<StateSolver> block = blocks.apply(copy);
    if (block.isEmpty()) {
      Arrays.fill(scratch.response(), Double.NaN);
    } else if (transposed) {
      block.get().solveTranspose(scratch.force(), scratch.response());
    } else {
      block.get().solve(scratch.force(), scratch.response());
    }
    if (sharing.owner(copy) != copy) {
      point.release(sharing.owner(copy));
    }
    System.arraycopy(scratch.response(), 0, out, copy * size, size);
  }

  private boolean isBelowDiagonal(Coupling coupling) {
    return coupling.row().unknown.isState() && coupling.column().index >= layout.slots.size();
  }

  @Override
  public boolean isExact() {
    return true;
  }

  @Override
  public String description() {
    return method + (schedule.hasTime() ? " in each time step" : " in each experiment");
  }
}
