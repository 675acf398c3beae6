package fletcher.pde.internal.inverse;

/**
 * A fixed linear operator B that equals or approximates a matrix's inverse. A solve is collective,
 * and uses the first entries of its arrays, which are distinct.
 */
public interface Solver {
  /** Writes B b, or Bᵀb. */
  void solve(boolean transpose, double[] b, double[] x);

  /** Returns whether B is the inverse, up to rounding. */
  boolean isExact();

  /** Returns a few words that name the method. */
  String description();
}
