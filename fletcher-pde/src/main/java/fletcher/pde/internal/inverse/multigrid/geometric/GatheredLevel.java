package fletcher.pde.internal.inverse.multigrid.geometric;

import fletcher.pde.internal.inverse.lattice.EdgeMatrix;
import fletcher.pde.internal.inverse.lattice.Lattice;
import java.util.Arrays;

/** A level too small to divide: every rank receives all of it, and does the same work. */
final class GatheredLevel implements GridLevel.Method {
  private final EdgeMatrix matrix;
  private final EdgeMatrix whole;
  private final GridLevel level;
  private final int[] counts;
  private final double[] mine;
  private final double[] rightSide;
  private final double[] solution;

  GatheredLevel(EdgeMatrix matrix, int depth) {
    this.matrix = matrix;
    Lattice lattice = matrix.lattice;
    whole = new EdgeMatrix(lattice.gathered());
    level = new GridLevel(whole, depth);
    counts = new int[lattice.ranks()];
    Arrays.setAll(counts, rank -> lattice.ownedLayers(rank) * lattice.layerSize());
    mine = new double[lattice.size()];
    rightSide = new double[whole.lattice.size()];
    solution = new double[rightSide.length];
  }

  @Override
  public boolean update() {
    matrix.gatherTo(whole);
    return level.update();
  }

  @Override
  public void solve(double[] b, int bOffset, double[] x, int xOffset, ColourOrder cycle) {
    Lattice lattice = matrix.lattice;
    System.arraycopy(b, bOffset, mine, 0, mine.length);
    lattice.communicator().gatherAll(mine, counts, rightSide);
    level.solve(rightSide, 0, solution, 0, cycle);
    int start = (lattice.firstLayer() - 1) * lattice.layerSize();
    System.arraycopy(solution, start, x, xOffset, mine.length);
  }
}
