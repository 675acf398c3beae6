package fletcher.pde.internal.inverse;

/** A fixed linear operator B that equals or approximates the inverse of one matrix. */
public interface Solver {
  /**
   * Writes B b, or Bᵀb with the exact transpose. The arrays are distinct, and the owned entries
   * start at the offsets. Collective.
   */
  void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset);

  /** Returns whether B is the inverse, up to rounding. */
  boolean isExact();

  /** Returns a few words that name the method, for the result. */
  String description();
}
