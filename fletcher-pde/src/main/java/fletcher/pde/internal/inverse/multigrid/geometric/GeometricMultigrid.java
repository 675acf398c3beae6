package fletcher.pde.internal.inverse.multigrid.geometric;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse.Purpose;
import fletcher.pde.internal.inverse.Inversion;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.lattice.Lumping;
import fletcher.pde.internal.inverse.multigrid.Contraction;
import fletcher.pde.internal.inverse.multigrid.Cycle;
import fletcher.pde.internal.inverse.multigrid.Repetition;
import fletcher.pde.internal.matrix.Action;
import fletcher.pde.internal.matrix.BlockSystem;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One V-cycle, or a few if the coefficients are rough, for a single field on a box in 2D or 3D with
 * any numbers of cells.
 *
 * <p>It suits diffusion along the axes with any coefficients, reaction of any positive size, and
 * convection or negative reaction that a grid of a few thousand nodes resolves. It refuses other
 * matrices.
 */
public final class GeometricMultigrid implements Inversion {
  /** Below this relative residual another cycle costs more than the iterations that it saves. */
  private static final double ENOUGH = 0.4;

  /** Above this one, after the most cycles, the grids cannot represent the coefficients. */
  private static final double HOPELESS = 4;

  private static final int MOST_CYCLES = 4;

  private final Space space;
  private final BlockSystem system;
  private final Lumping lumping;
  private final GridLevel finest;
  private final boolean symmetric;
  private final long fairSize;

  private GeometricMultigrid(
      Space space, BlockSystem system, Lumping lumping, boolean symmetric, long fairSize) {
    this.fairSize = fairSize;
    this.space = space;
    this.system = system;
    this.lumping = lumping;
    this.symmetric = symmetric;
    finest = new GridLevel(lumping.matrix(), 0, symmetric);
  }

  /**
   * Returns the method if the system is one field that fills a box but for whole sides.
   *
   * @param fairSize the most unknowns at which a factorization is better than a cycle that lets
   *     some waves grow
   */
  public static Optional<Inversion> of(
      Space space, BlockSystem system, Purpose purpose, long fairSize) {
    return Lumping.of(space, system)
        .map(
            lumping ->
                new GeometricMultigrid(
                    space, system, lumping, purpose == Purpose.RIESZ_MAP, fairSize));
  }

  @Override
  public @Nullable Solver solverFor(double @Nullable [] shift) {
    Solver positive = lumping.update(shift) == Lumping.Fit.POOR ? null : Cycle.of(finest);
    if (positive == null) {
      return null;
    }
    Solver cycle = new Signed(positive, lumping.sign() < 0 ? system.size() : 0);
    if (symmetric || !(finest.endsEarly() || lumping.matrix().isRough())) {
      return cycle;
    }
    Action a = shift == null ? system : shifted(shift);
    if (finest.endsEarly()
        && system.globalSize() <= fairSize
        && !(Contraction.of(space, a, finest.shares(), cycle).rate() < 1)) {
      return null;
    }
    double[] ones = new double[system.size()];
    Arrays.fill(ones, 1);
    var repetition = new Repetition(space, a, ones, cycle, ENOUGH, MOST_CYCLES);
    return repetition.left() <= HOPELESS ? repetition.solver() : null;
  }

  private Action shifted(double[] magnitudes) {
    double[] shift = new double[system.size()];
    Arrays.setAll(shift, i -> lumping.sign() * Math.min(magnitudes[i], Lumping.HUGE));
    return (transposed, x, r) -> {
      for (int i = 0; i < shift.length; i++) {
        r[i] -= shift[i] * x[i];
      }
      system.subtract(transposed, x, r);
    };
  }

  /** Turns a solver for the lumped matrix, whose diagonal is positive, into one for the block. */
  private record Signed(Solver lumped, int negated) implements Solver {
    @Override
    public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
      lumped.solve(transposed, b, bOffset, x, xOffset);
      for (int i = xOffset; i < xOffset + negated; i++) {
        x[i] = -x[i];
      }
    }

    @Override
    public boolean isExact() {
      return false;
    }

    @Override
    public String description() {
      return lumped.description();
    }
  }
}
