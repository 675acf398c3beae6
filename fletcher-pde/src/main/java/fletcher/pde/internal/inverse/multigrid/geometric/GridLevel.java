package fletcher.pde.internal.inverse.multigrid.geometric;

import fletcher.pde.internal.inverse.lattice.EdgeMatrix;
import fletcher.pde.internal.inverse.lattice.Lattice;
import org.jspecify.annotations.Nullable;

/**
 * One grid of a multigrid cycle, with all that lie below it. At each update it decides how to treat
 * its matrix: gather it on every rank, factorize it, or smooth it and pass the rest down.
 */
final class GridLevel {
  /** A way to solve, or nearly solve, one level's system. */
  interface Method {
    /** Takes the matrix's present values, and returns whether it can treat them. Collective. */
    boolean update();

    void solve(double[] b, int bOffset, double[] x, int xOffset, ColourOrder cycle);
  }

  /** Up to this many unknowns, a factorization is cheaper than more levels. */
  private static final int COARSEST = 64;

  /** A level that cannot be smoothed is factorized if its band has at most this many entries. */
  private static final long AFFORDABLE_BAND = 300_000;

  private final EdgeMatrix matrix;
  private final Lattice lattice;
  private final int depth;
  private @Nullable Method whole;
  private @Nullable SmoothedLevel smoothed;
  private @Nullable Method chosen;

  /** Makes the level that lies {@code depth} levels below the finest. */
  GridLevel(EdgeMatrix matrix, int depth) {
    this.matrix = matrix;
    this.depth = depth;
    lattice = matrix.lattice;
  }

  /** Returns whether the matrix, with its present values, suits multigrid. Collective. */
  boolean update() {
    chosen = null;
    boolean thin = lattice.ghostLayers() < Lattice.GHOST_LAYERS;
    if (!thin && lattice.globalSize() > COARSEST) {
      var plan = SmoothedLevel.Plan.of(matrix, depth);
      if (smoothed == null || !smoothed.follows(plan)) {
        smoothed = new SmoothedLevel(matrix, plan, depth);
      }
      if (smoothed.update()) {
        chosen = smoothed;
        return true;
      }
      if (depth == 0 || lattice.globalSize() * lattice.layerSize() > AFFORDABLE_BAND) {
        return false;
      }
    }
    if (whole == null) {
      whole = lattice.ranks() > 1 ? new GatheredLevel(matrix, depth) : new FactorizedLevel(matrix);
    }
    chosen = whole;
    return whole.update();
  }

  /** Writes the cycle's approximation of A⁻¹b. Collective. */
  void solve(double[] b, int bOffset, double[] x, int xOffset, ColourOrder cycle) {
    if (chosen == null) {
      throw new IllegalStateException("the inverse has had no successful update");
    }
    chosen.solve(b, bOffset, x, xOffset, cycle);
  }
}
