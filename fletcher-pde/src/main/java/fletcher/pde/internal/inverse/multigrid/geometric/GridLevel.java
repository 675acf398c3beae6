package fletcher.pde.internal.inverse.multigrid.geometric;

import fletcher.core.internal.factor.BandLu;
import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.lattice.EdgeMatrix;
import fletcher.pde.internal.inverse.lattice.Lattice;
import fletcher.pde.internal.inverse.multigrid.Cycle;
import fletcher.pde.internal.inverse.multigrid.CycleLevel;
import fletcher.pde.internal.inverse.multigrid.Passes;
import org.jspecify.annotations.Nullable;

/** One grid of a hierarchy. It keeps the storage of the grids below it from matrix to matrix. */
final class GridLevel implements CycleLevel {
  static final String NAME = "geometric multigrid";

  /** Up to this many unknowns, a factorization is cheaper than more levels. */
  private static final int COARSEST = 64;

  /** A level that cannot be smoothed is factorized if its band has at most this many entries. */
  private static final long AFFORDABLE_BAND = 300_000;

  private final EdgeMatrix matrix;
  private final Lattice lattice;
  private final int depth;
  private final boolean symmetric;
  private @Nullable GridPasses passes;
  private @Nullable GridLevel whole;

  /** The level to which the last set-up went on from this one, if any. */
  private @Nullable GridLevel below;

  /** Makes the level that lies {@code depth} levels below the finest. */
  GridLevel(EdgeMatrix matrix, int depth, boolean symmetric) {
    this.matrix = matrix;
    this.depth = depth;
    this.symmetric = symmetric;
    lattice = matrix.lattice;
  }

  /** Returns whether the last cycle ends early, on a grid that convection or waves outweigh. */
  boolean endsEarly() {
    return below == null ? lattice.globalSize() > COARSEST : below.endsEarly();
  }

  @Override
  public Shares shares() {
    return Shares.of(lattice.communicator(), lattice.size());
  }

  @Override
  public boolean isThin() {
    return lattice.ghostLayers() < Lattice.GHOST_LAYERS;
  }

  @Override
  public CycleLevel gathered() {
    if (whole == null) {
      whole = new GridLevel(new EdgeMatrix(lattice.gathered()), depth, symmetric);
    }
    matrix.gatherTo(whole.matrix);
    below = whole;
    return whole;
  }

  @Override
  public @Nullable Passes passes() {
    if (lattice.globalSize() <= COARSEST) {
      return null;
    }
    var plan = GridPasses.Plan.of(matrix, depth);
    if (passes == null || !passes.follows(plan)) {
      passes = new GridPasses(matrix, plan, depth, symmetric);
    }
    below = passes.coarser;
    return passes.update() ? passes : null;
  }

  @Override
  public @Nullable Solver factorized() {
    below = null;
    long size = lattice.globalSize();
    if (size > COARSEST && (depth == 0 || size * lattice.layerSize() > AFFORDABLE_BAND)) {
      return null;
    }
    if (lattice.ranks() > 1) {
      return Cycle.gathered(this);
    }
    var band = new BandLu(lattice.size(), lattice.layerSize());
    var conductances = new double[lattice.width()];
    int unknown = 0;
    for (int layer = lattice.firstLayer(); layer < lattice.endLayer(); layer++) {
      for (int row = lattice.firstRow(); row <= lattice.lastRow(); row++) {
        matrix.sumConductances(layer, row, conductances);
        for (int i = 1; i <= lattice.count(0); i++, unknown++) {
          band.add(unknown, unknown, conductances[i] + matrix.reaction.get(layer, row)[i]);
          addEdges(band, unknown, layer, row, i);
        }
      }
    }
    return band.factorize() ? new Coarsest(band, new double[lattice.size()]) : null;
  }

  private void addEdges(BandLu band, int unknown, int layer, int row, int i) {
    int stride = 1;
    for (int axis = 0; axis < lattice.dimension(); axis++) {
      if (unknown / stride % lattice.count(axis) + 1 < lattice.count(axis)) {
        double conductance = matrix.conductance[axis].get(layer, row)[i];
        double drift = matrix.drift[axis].get(layer, row)[i];
        band.add(unknown, unknown + stride, -(conductance + drift));
        band.add(unknown + stride, unknown, -(conductance - drift));
      }
      stride *= lattice.count(axis);
    }
  }

  private record Coarsest(BandLu factors, double[] work) implements Solver {
    @Override
    public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
      System.arraycopy(b, bOffset, work, 0, work.length);
      factors.solve(work, transposed);
      System.arraycopy(work, 0, x, xOffset, work.length);
    }

    @Override
    public boolean isExact() {
      return true;
    }

    @Override
    public String description() {
      return NAME;
    }
  }
}
