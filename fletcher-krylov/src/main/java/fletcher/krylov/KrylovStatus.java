package fletcher.krylov;

/**
 * Why a Krylov method stopped. Whatever the status, the iterate that it leaves is its last good
 * one. Later releases may add constants.
 */
public enum KrylovStatus {
  /** The solve goes on. Only an observer sees this. */
  RUNNING,
  /** The stopping rule is met. */
  CONVERGED,
  /** Rounding errors keep the stopping rule from being met, and more iterations would not help. */
  ROUNDING_LIMIT,
  /** The iteration limit came first. */
  ITERATION_LIMIT,
  /** The right-hand side is outside the operator's range, to working precision. Damping helps. */
  INCONSISTENT,
  /** FGMRES cannot extend its basis: the operator or the preconditioner is singular. */
  BREAKDOWN,
  /** The metric is not positive semidefinite. */
  INDEFINITE_METRIC,
  /** The preconditioner is not positive definite. */
  INDEFINITE_PRECONDITIONER,
  /** An input or an operator's product holds NaN or infinity, or its norm overflows. */
  NOT_FINITE,
  /** Steihaug's step reached the boundary of the trust region. */
  BOUNDARY,
  /** Steihaug's step followed a direction of zero or negative curvature to the boundary. */
  NEGATIVE_CURVATURE
}
