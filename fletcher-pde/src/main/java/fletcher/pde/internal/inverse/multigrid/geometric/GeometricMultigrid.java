package fletcher.pde.internal.inverse.multigrid.geometric;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.lattice.Lumping;
import fletcher.pde.internal.matrix.BlockSystem;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One V-cycle, or a few if the coefficients are rough, for a single field on a box in 2D or 3D with
 * any numbers of cells.
 *
 * <p>It suits diffusion along the axes with any coefficients, reaction of any positive size, and
 * convection or negative reaction that a grid of a few thousand nodes resolves. {@link #update}
 * refuses other matrices.
 */
public final class GeometricMultigrid implements Inverse {
  private final Lumping lumping;
  private final GridLevel finest;
  private final boolean symmetric;
  private @Nullable Repetition repetition;
  private int cycles = 1;

  private GeometricMultigrid(Lumping lumping, boolean symmetric) {
    this.lumping = lumping;
    this.symmetric = symmetric;
    finest = new GridLevel(lumping.matrix(), 0);
  }

  /** Returns the cycle if the system is one field that fills a box but for whole sides. */
  public static Optional<Inverse> of(Space space, BlockSystem system, Purpose purpose) {
    return Lumping.of(space, system)
        .map(lumping -> new GeometricMultigrid(lumping, purpose == Purpose.RIESZ_MAP));
  }

  @Override
  public boolean update(double @Nullable [] shift) {
    cycles = 1;
    if (lumping.update(shift) == Lumping.Fit.POOR || !finest.update()) {
      return false;
    }
    if (symmetric || !lumping.matrix().isRough()) {
      return true;
    }
    if (repetition == null) {
      repetition = new Repetition(lumping.matrix().lattice.space(), lumping.block(), this::cycle);
    }
    boolean suits = repetition.update(shift, lumping.sign());
    cycles = repetition.cycles();
    return suits;
  }

  @Override
  public void solve(double[] b, int bOffset, double[] out, int outOffset) {
    apply(b, bOffset, out, outOffset, false);
  }

  @Override
  public void solveTranspose(double[] b, int bOffset, double[] out, int outOffset) {
    apply(b, bOffset, out, outOffset, true);
  }

  private void apply(double[] b, int bOffset, double[] out, int outOffset, boolean transposed) {
    if (cycles > 1 && repetition != null) {
      repetition.apply(b, bOffset, out, outOffset, transposed);
    } else {
      cycle(b, bOffset, out, outOffset, transposed);
    }
  }

  private void cycle(double[] b, int bOffset, double[] out, int outOffset, boolean transposed) {
    ColourOrder order =
        symmetric
            ? ColourOrder.SYMMETRIC
            : transposed ? ColourOrder.TRANSPOSED : ColourOrder.FORWARD;
    finest.solve(b, bOffset, out, outOffset, order);
    if (lumping.sign() < 0) {
      int end = outOffset + lumping.matrix().lattice.size();
      for (int i = outOffset; i < end; i++) {
        out[i] = -out[i];
      }
    }
  }

  @Override
  public boolean isExact() {
    return false;
  }

  @Override
  public String description() {
    return cycles == 1 ? "geometric multigrid" : "geometric multigrid (" + cycles + " cycles)";
  }
}
