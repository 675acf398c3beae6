package fletcher.pde.internal.inverse.multigrid;

import fletcher.pde.internal.inverse.GatheredSolver;
import fletcher.pde.internal.inverse.Solver;
import org.jspecify.annotations.Nullable;

/**
 * A V-cycle from zero. It is built from the coarsest level up, and a level on which no cycle works
 * is factorized instead.
 */
public final class Cycle implements Solver {
  private final Passes passes;
  private final @Nullable Solver coarse;

  private Cycle(Passes passes, @Nullable Solver coarse) {
    this.passes = passes;
    this.coarse = coarse;
  }

  /** Returns a solver for a level and all below it, or null if there is none. Collective. */
  public static @Nullable Solver of(CycleLevel level) {
    if (level.isThin()) {
      return gathered(level);
    }
    Passes passes = level.passes();
    if (passes != null) {
      CycleLevel coarser = passes.coarser();
      Solver coarse = coarser == null ? null : of(coarser);
      var cycle = new Cycle(passes, coarse);
      if ((coarser == null || coarse != null) && level.accepts(cycle)) {
        return cycle;
      }
    }
    return level.factorized();
  }

  /** Returns a solver in which every rank does all the work from this level down. Collective. */
  public static @Nullable Solver gathered(CycleLevel level) {
    Solver whole = of(level.gathered());
    return whole == null ? null : new GatheredSolver(level.shares(), whole);
  }

  @Override
  public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
    double[] residual = passes.down(transposed, b, bOffset);
    if (coarse != null) {
      coarse.solve(transposed, residual, 0, passes.correction(transposed), 0);
    }
    passes.up(transposed, x, xOffset);
  }

  @Override
  public boolean isExact() {
    return false;
  }

  @Override
  public String description() {
    return passes.description();
  }
}
