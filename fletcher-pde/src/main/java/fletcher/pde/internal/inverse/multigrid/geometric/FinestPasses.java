package fletcher.pde.internal.inverse.multigrid.geometric;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.lattice.EdgeMatrix;
import fletcher.pde.internal.inverse.lattice.Lumping;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.BlockSystem;

/** The parts of a multigrid cycle on its finest grid, one at a time, for the benchmarks. */
public final class FinestPasses {
  private final Smoother smoother;
  private final LineTransfer transfer;
  private final double[] coarse;
  private final double[] fine;

  /** Prepares the passes for a block that suits geometric multigrid. */
  public FinestPasses(Space space, Block block) {
    Lumping lumping = Lumping.of(space, BlockSystem.of(block)).orElseThrow();
    EdgeMatrix matrix = lumping.matrix();
    var entries = new RedBlackMatrix(matrix);
    if (lumping.update(null) == Lumping.Fit.POOR || !entries.update()) {
      throw new IllegalArgumentException("block does not suit geometric multigrid");
    }
    var alongX = new Halving(matrix, 0);
    var alongY = new Halving(alongX.coarse, 1);
    alongX.update();
    alongY.update();
    smoother = new Smoother(matrix.lattice, entries, alongX, 1);
    transfer = new LineTransfer(alongX.coarse.lattice, alongY);
    coarse = new double[alongY.coarse.lattice.size()];
    fine = new double[alongX.coarse.lattice.size()];
  }

  /** Runs the pass down and the pass up: one sweep each, with the transfers along x. */
  public void smooth(double[] b, double[] out) {
    smoother.down(b, 0, ColourOrder.FORWARD);
    smoother.up(out, 0);
  }

  /** Restricts the last residual along y, and interpolates it again. */
  public void transfer() {
    transfer.restrict(smoother.transfer(), coarse);
    transfer.interpolate(coarse, fine);
  }
}
