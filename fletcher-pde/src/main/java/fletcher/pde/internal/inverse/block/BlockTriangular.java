package fletcher.pde.internal.inverse.block;

import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.multigrid.algebraic.AlgebraicMultigrid;
import fletcher.pde.internal.inverse.multigrid.algebraic.Unknowns;
import fletcher.pde.internal.matrix.csr.Probes;
import fletcher.pde.internal.matrix.csr.Product;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import fletcher.pde.internal.matrix.csr.SquareMatrix;
import fletcher.pde.internal.matrix.csr.Subset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Preconditioners (F G; 0 −S)⁻¹ for saddle points of one pattern, with a multigrid cycle for F⁻¹.
 *
 * <p>The Schur complement S = B F⁻¹G is taken from L = B D⁻¹G. Where viscosity rules, S is close to
 * a mass matrix, and so to the diagonal of L. Where F is σ D, as in a short time step or a porous
 * medium, S is L / σ. The sum of the two inverses, which is Cahouet and Chabard's, serves between.
 */
public final class BlockTriangular {
  /**
   * Below this σ, the cycle for L would cost more than it saves on any mesh that fits in memory.
   */
  private static final double LEAST_REACTION = 1e-7;

  private final AlgebraicMultigrid primalCycles;
  private final AlgebraicMultigrid multiplierCycles;

  public BlockTriangular(Saddle saddle, Unknowns unknowns, long fairSize) {
    primalCycles = new AlgebraicMultigrid(unknowns.map(saddle.primal()::select), fairSize);
    multiplierCycles =
        new AlgebraicMultigrid(unknowns.linear().map(saddle.multipliers()::select), fairSize);
  }

  /**
   * Returns the preconditioner, or null if multigrid does not suit F or nothing fixes the
   * multipliers' constant. Collective.
   */
  public @Nullable Solver solverFor(Saddle saddle) {
    Solver primal =
        Probes.annihilatesConstants(saddle.g())
            ? null
            : primalCycles.cycle(new SquareMatrix(saddle.f()));
    if (primal == null) {
      return null;
    }
    double reaction = reaction(saddle.f());
    Solver laplacian =
        reaction < LEAST_REACTION
            ? null
            : multiplierCycles.cycle(new SquareMatrix(saddle.laplacian()));
    return new Triangle(saddle, primal, laplacian, reaction);
  }

  /** Returns σ: the median of the row sums of D⁻¹F, which leaves out the rows at a wall. */
  private static double reaction(RowMatrix f) {
    double[] ones = new double[f.columns().size()];
    Arrays.fill(ones, 1);
    double[] sums = f.diagonal();
    Arrays.setAll(sums, i -> f.local().rowTimes(i, ones, 0) / sums[i]);
    Arrays.sort(sums);
    return f.space().sum(sums.length == 0 ? 0 : sums.length * sums[sums.length / 2])
        / f.rows().total();
  }

  private static final class Triangle implements Solver {
    private final Subset primal;
    private final Subset multipliers;
    private final Solver primalCycle;
    private final @Nullable Solver laplacianCycle;
    private final double reaction;
    private final double[] laplacianDiagonal;
    private final Product g;
    private final Product gTransposed;
    private final double[] primalIn;
    private final double[] primalOut;
    private final double[] multiplierIn;
    private final double[] multiplierOut;

    Triangle(Saddle saddle, Solver primalCycle, @Nullable Solver laplacianCycle, double reaction) {
      primal = saddle.primal();
      multipliers = saddle.multipliers();
      this.primalCycle = primalCycle;
      this.laplacianCycle = laplacianCycle;
      this.reaction = reaction;
      laplacianDiagonal = saddle.laplacian().diagonal();
      g = new Product(saddle.g());
      gTransposed = new Product(saddle.g().transpose());
      primalIn = new double[primal.members().length];
      primalOut = new double[primalIn.length];
      multiplierIn = new double[laplacianDiagonal.length];
      multiplierOut = new double[multiplierIn.length];
    }

    @Override
    public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
      primal.gather(b, bOffset, primalIn);
      multipliers.gather(b, bOffset, multiplierIn);
      if (transposed) {
        primalCycle.solve(true, primalIn, 0, primalOut, 0);
        gTransposed.multiply(-1, primalOut, 0, multiplierIn, 0, true);
        solveSchur(true);
      } else {
        solveSchur(false);
        g.multiply(-1, multiplierOut, 0, primalIn, 0, true);
        primalCycle.solve(false, primalIn, 0, primalOut, 0);
      }
      primal.scatter(primalOut, x, xOffset);
      multipliers.scatter(multiplierOut, x, xOffset);
    }

    /** Applies −S⁻¹. */
    private void solveSchur(boolean transposed) {
      if (laplacianCycle != null) {
        laplacianCycle.solve(transposed, multiplierIn, 0, multiplierOut, 0);
      }
      for (int i = 0; i < multiplierOut.length; i++) {
        double inertial = laplacianCycle == null ? 0 : reaction * multiplierOut[i];
        multiplierOut[i] = -inertial - multiplierIn[i] / laplacianDiagonal[i];
      }
    }

    @Override
    public boolean isExact() {
      return false;
    }

    @Override
    public String description() {
      return "block-triangular multigrid";
    }
  }
}
