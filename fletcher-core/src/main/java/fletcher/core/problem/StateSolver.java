package fletcher.core.problem;

/**
 * Solves with J_u, the first m columns of the Jacobian. The solver builds the paper's
 * preconditioner J_u M⁻¹J_uᵀ from them, where M is the metric's diagonal on the state.
 *
 * <p>Approximate solves must be fixed linear operators, each the transpose of the other.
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
