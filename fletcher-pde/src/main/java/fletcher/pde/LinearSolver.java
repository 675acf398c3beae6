package fletcher.pde;

import fletcher.pde.internal.inverse.choice.Preference;

/**
 * How a model inverts the Jacobian of its equations inside the preconditioner. The choice changes
 * the cost of a solve, not its answer. Where an exact inverse is needed, as for a certified error
 * bound, a multigrid choice is treated as {@link #AUTOMATIC}. Later releases may add constants.
 */
public enum LinearSolver {
  /** The cheapest method that suits the mesh and the matrix at each point. */
  AUTOMATIC(Preference.AUTOMATIC),

  /** One multigrid cycle on nested grids, for a single field on a box in 2D or 3D. */
  GEOMETRIC_MULTIGRID(Preference.GEOMETRIC_MULTIGRID),

  /** One multigrid cycle on levels that are derived from the matrix, for any mesh. */
  ALGEBRAIC_MULTIGRID(Preference.ALGEBRAIC_MULTIGRID),

  /** An exact factorization: banded on an interval, and sparse otherwise. */
  FACTORIZATION(Preference.FACTORIZATION),

  /**
   * Fast sine transforms, for a single field that is fixed on the whole boundary of a box in 2D or
   * 3D, in one process. They are exact for constant diffusion and otherwise invert its mean.
   */
  SINE_TRANSFORM(Preference.SINE_TRANSFORM);

  final Preference preference;

  LinearSolver(Preference preference) {
    this.preference = preference;
  }
}
