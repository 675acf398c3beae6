package fletcher.pde.internal.inverse.multigrid;

import org.jspecify.annotations.Nullable;

/** What a V-cycle does on one level, before and after the coarse correction. */
public interface Passes {
  /** Returns the next level, or null if smoothing leaves nothing for one to do. Collective. */
  @Nullable CycleLevel coarser();

  /** Smooths from zero, and returns the restricted residual. Collective. */
  double[] down(boolean transposed, double[] b, int offset);

  /** Returns the array in which the next level leaves its correction. */
  double[] correction(boolean transposed);

  /** Adds the interpolated correction, smooths again and writes the result. Collective. */
  void up(boolean transposed, double[] x, int offset);

  /** Returns a few words that name the method. */
  String description();
}
