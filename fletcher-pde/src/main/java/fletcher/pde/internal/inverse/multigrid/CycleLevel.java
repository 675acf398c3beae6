package fletcher.pde.internal.inverse.multigrid;

import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.inverse.Solver;
import org.jspecify.annotations.Nullable;

/** One matrix in a multigrid hierarchy, at its present values. All methods are collective. */
public interface CycleLevel {
  /** Returns how the unknowns are shared out among the ranks. */
  Shares shares();

  /** Returns whether each rank has so few unknowns that messages would outweigh its work. */
  boolean isThin();

  /** Returns this level as one that every rank holds whole. */
  CycleLevel gathered();

  /**
   * Returns the way to the next level and back, or null if this one is small or defies smoothing.
   */
  @Nullable Passes passes();

  /** Returns whether the cycle with the last passes is good enough. */
  default boolean accepts(Solver cycle) {
    return true;
  }

  /** Returns the exact inverse, or null if the matrix is singular or too large for one. */
  @Nullable Solver factorized();
}
