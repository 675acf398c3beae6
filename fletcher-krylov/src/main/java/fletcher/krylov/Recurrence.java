package fletcher.krylov;

/**
 * The updates of one method. Each runs the Lanczos process on the preconditioned normal equations,
 * and gives the bidiagonal Cholesky factor of its tridiagonal matrix an entry at a time, from which
 * {@link Lanczos} bounds the errors. An iteration is {@link #diagonal}, {@link #move} and {@link
 * #offDiagonal}, and may end after any of them.
 */
interface Recurrence {
  /** Starts from the point, whose residual has just been computed and has the given norm. */
  void start(double residualNorm);

  /** Applies A and W⁻¹ to find the next step, and returns the factor's next diagonal entry. */
  double diagonal();

  /** Takes that step, to the next iterate of CG on the normal equations. */
  void move();

  /** Applies Aᵀ and P⁻¹, and returns the factor's next off-diagonal entry. */
  double offDiagonal();

  /** Returns whether rounding errors made up much of the residual that the last step removed. */
  default boolean stalled() {
    return false;
  }
}
