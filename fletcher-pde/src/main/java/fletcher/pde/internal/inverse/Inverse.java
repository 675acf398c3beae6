package fletcher.pde.internal.inverse;

import org.jspecify.annotations.Nullable;

/**
 * A fixed linear operator B that equals or approximates the inverse of a block system plus a
 * diagonal. It is made for one system and is updated, in the same storage, whenever the blocks have
 * been assembled again or the diagonal changes. Updates and solves are collective.
 */
public interface Inverse {
  /** What B is used for. */
  enum Purpose {
    /** Any approximation will do. */
    PRECONDITIONER,
    /** The system is symmetric positive definite, and B must be so too. */
    RIESZ_MAP,
    /** B must be the inverse, up to rounding. */
    EXACT
  }

  /**
   * Prepares B for the blocks' present values, which must then stay as they are while B is in use.
   *
   * @param shift what to add to the magnitude of the diagonal, so that the sign of an equation does
   *     not matter: one entry per owned unknown from index 0, or null; entries are not negative and
   *     may be infinite, and the array is not kept
   * @return false, on all ranks alike, if the matrix is singular or does not suit the method
   */
  boolean update(double @Nullable [] shift);

  /** Returns why the last update was refused, as a clause. */
  default String failure() {
    return "the matrix is singular";
  }

  /** Writes B b. The arrays are distinct, and the owned entries start at the offsets. */
  void solve(double[] b, int bOffset, double[] out, int outOffset);

  /** Writes Bᵀb, with the exact transpose of {@link #solve}. */
  void solveTranspose(double[] b, int bOffset, double[] out, int outOffset);

  /** Returns whether B, as last updated, is the inverse up to rounding. */
  boolean isExact();

  /** Returns a few words that name the method, for the result. */
  String description();
}
