package fletcher.core.problem;

/**
 * Solves with J_u, the state's columns of the Jacobian. With them the solver takes steps in the
 * control alone, or builds the paper's preconditioner J_u M⁻¹J_uᵀ, where M is the metric's diagonal
 * on the state.
 *
 * <p>Solves may be approximate, and an inner iteration. Those that are {@link #isCheap} must be
 * fixed linear operators, each the transpose of the other.
 */
public interface StateSolver {
  /** Writes J_u⁻¹b. */
  void solve(double[] b, double[] out);

  /** Writes J_u⁻ᵀb. */
  void solveTranspose(double[] b, double[] out);

  /** Returns whether the solves are exact up to rounding, which proves σ_min ≥ 1. */
  default boolean isExact() {
    return false;
  }

  /**
   * Returns whether a solve costs little more than a product, as one multigrid cycle does. The
   * solver then spends solves freely, as a preconditioner for steps in all the variables at once.
   */
  default boolean isCheap() {
    return false;
  }

  /** Returns a few words that name the method, for the result. */
  default String description() {
    return "the problem's own";
  }
}
