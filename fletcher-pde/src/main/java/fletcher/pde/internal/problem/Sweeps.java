package fletcher.pde.internal.problem;

import fletcher.core.problem.StateSolver;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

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
final class Sweeps implements StateSolver {
  private final SeriesEvaluation point;
  private final SeriesLayout layout;
  private final Schedule schedule;
  private final Sharing sharing;
  private final SeriesProblem.Scratch scratch;
  private final int size;
  private final String method;

  private Sweeps(SeriesEvaluation point, SeriesProblem problem, String method) {
    this.point = point;
    this.method = method;
    layout = problem.layout;
    schedule = layout.schedule;
    sharing = problem.sharing.get();
    scratch = problem.scratch;
    size = layout.stepStates;
  }

  /** Returns nothing if one of the blocks that are kept is singular. Collective. */
  static Optional<StateSolver> at(SeriesEvaluation point, SeriesProblem problem) {
    Sharing sharing = problem.sharing.get();
    String method = "";
    for (int copy = 0; copy < problem.layout.schedule.copies() && sharing.keeps(copy); copy++) {
      Optional<StateSolver> block = point.copy(sharing.owner(copy)).exactStateSolver();
      if (block.isEmpty()) {
        return Optional.empty();
      }
      method = block.get().description();
    }
    return Optional.of(new Sweeps(point, problem, method));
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
    int owner = sharing.owner(copy);
    Optional<StateSolver> block = point.copy(owner).exactStateSolver();
    if (block.isEmpty()) {
      Arrays.fill(scratch.response(), Double.NaN);
    } else if (transposed) {
      block.get().solveTranspose(scratch.force(), scratch.response());
    } else {
      block.get().solve(scratch.force(), scratch.response());
    }
    if (owner != copy) {
      point.release(owner);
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
