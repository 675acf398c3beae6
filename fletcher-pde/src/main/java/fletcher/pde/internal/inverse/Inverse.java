package fletcher.pde.internal.inverse;

import org.jspecify.annotations.Nullable;

/**
 * A fixed linear operator B that equals or approximates the inverse of a block system plus a
 * diagonal. It is made for one system and is updated, in the same storage, whenever the blocks have
 * been assembled again or the diagonal changes. Updates and solves are collective.
 */
public final class Inverse {
  /** What B is used for. */
  public enum Purpose {
    /** Any approximation will do. */
    PRECONDITIONER,
    /** The system is symmetric positive definite, and B must be so too. */
    RIESZ_MAP,
    /** B must be the inverse, up to rounding. */
    EXACT
  }

  private final Inversion method;
  private @Nullable Solver solver;

  public Inverse(Inversion method) {
    this.method = method;
  }

  /**
   * Prepares B for the blocks' present values, which must then stay as they are while B is in use.
   *
   * @param shift what to add to the magnitude of the diagonal, so that the sign of an equation does
   *     not matter: one entry per owned unknown from index 0, or null; entries are not negative and
   *     may be infinite, and the array is not kept
   * @return false, on all ranks alike, if the matrix is singular or does not suit the method
   */
  public boolean update(double @Nullable [] shift) {
    solver = null; // Frees the old solver before the new one is made.
    solver = method.solverFor(shift);
    return solver != null;
  }

  /** Returns why the last update was refused, as a clause. */
  public String failure() {
    return method.failure().orElse("the matrix is singular");
  }

  /** Writes B b. The arrays are distinct, and the owned entries start at the offsets. */
  public void solve(double[] b, int bOffset, double[] out, int outOffset) {
    solver().solve(false, b, bOffset, out, outOffset);
  }

  /** Writes Bᵀb, with the exact transpose of {@link #solve}. */
  public void solveTranspose(double[] b, int bOffset, double[] out, int outOffset) {
    solver().solve(true, b, bOffset, out, outOffset);
  }

  /** Returns whether B, as last updated, is the inverse up to rounding. */
  public boolean isExact() {
    return solver().isExact();
  }

  /** Returns a few words that name the method, for the result. */
  public String description() {
    return solver().description();
  }

  private Solver solver() {
    if (solver == null) {
      throw new IllegalStateException("the inverse has had no successful update");
    }
    return solver;
  }
}
