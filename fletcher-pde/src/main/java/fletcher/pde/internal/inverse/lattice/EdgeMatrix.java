package fletcher.pde.internal.inverse.lattice;

import java.util.ArrayList;
import java.util.List;

/**
 * A matrix of 5 or 7 points on a lattice, as diffusion, drift and reaction.
 *
 * <p>The edge from node n to the next node n′ along an axis has a conductance a ≥ 0 and a drift s,
 * stored at n, and stands for A(n, n′) = −(a + s) and A(n′, n) = −(a − s). A diagonal entry is the
 * node's reaction plus the conductances of its edges. An edge to the padding is a Dirichlet
 * condition, and on a free side its conductance is zero. Coarsening this form keeps 5 or 7 points
 * on every grid, and never takes a small reaction as the difference of large entries.
 */
public final class EdgeMatrix {
  /** The relative change of a conductance between neighbours that counts as rough. */
  private static final double ABRUPT = 0.03;

  public final Lattice lattice;
  public final LineTable[] conductance;
  public final LineTable[] drift;
  public final LineTable reaction;

  public EdgeMatrix(Lattice lattice) {
    this.lattice = lattice;
    conductance = LineTable.several(lattice.dimension(), lattice, lattice.width());
    drift = LineTable.several(lattice.dimension(), lattice, lattice.width());
    reaction = new LineTable(lattice, lattice.width());
  }

  /** Writes the sum of the conductances at each node of a line. */
  public void sumConductances(int layer, int row, double[] sums) {
    double[] alongX = conductance[0].get(layer, row);
    LineKernels.moveRight(alongX, sums);
    LineKernels.addScaled(sums, sums, 1, alongX);
    for (int axis = 1; axis < lattice.dimension(); axis++) {
      double[] behind =
          conductance[axis].get(layer - lattice.layerStep(axis), row - lattice.rowStep(axis));
      LineKernels.addScaled(sums, sums, 1, behind);
      LineKernels.addScaled(sums, sums, 1, conductance[axis].get(layer, row));
    }
    sums[0] = 0;
    sums[alongX.length - 1] = 0;
  }

  /** Returns the mean conductance between unknowns along each axis, or 0 for none. Collective. */
  public double[] meanConductances() {
    var means = new double[lattice.dimension()];
    for (int axis = 0; axis < means.length; axis++) {
      means[axis] = sumInterior(conductance[axis], axis);
    }
    if (lattice.ranks() > 1) {
      lattice.communicator().sum(means, means.length);
    }
    for (int axis = 0; axis < means.length; axis++) {
      long edges = lattice.globalSize() - lattice.globalSize() / lattice.count(axis);
      means[axis] /= (double) Math.max(1, edges);
    }
    return means;
  }

  /** Sums a table over this rank's unknowns, or over the edges between unknowns along an axis. */
  public double sumInterior(LineTable table, int axis) {
    int end = lattice.count(0) + (axis == 0 ? 0 : 1);
    double total = 0;
    double[] summed = null;
    double sum = 0;
    for (int layer = lattice.firstLayer(); layer < lattice.endLayer(); layer++) {
      for (int row = lattice.firstRow(); row <= lattice.lastRow(); row++) {
        double[] line = table.get(layer, row);
        if (line != summed) {
          summed = line;
          sum = sum(line, end);
        }
        int nextLayer = layer + lattice.layerStep(axis);
        total += lattice.holds(nextLayer, row + lattice.rowStep(axis), Lattice.NODES) ? sum : 0;
      }
    }
    return total;
  }

  private static double sum(double[] line, int end) {
    double sum = 0;
    for (int i = 1; i < end; i++) {
      sum += line[i];
    }
    return sum;
  }

  /** Returns whether conductances change abruptly anywhere away from the sides. Collective. */
  public boolean isRough() {
    boolean rough = false;
    LineTable table = conductance[0];
    int end = Math.min(lattice.endLayer(), lattice.count(lattice.lastAxis()) - 1);
    int inset = lattice.firstRow();
    for (int layer = Math.max(2, lattice.firstLayer()); layer < end && !rough; layer++) {
      for (int row = lattice.firstRow() + inset;
          row <= lattice.lastRow() - inset && !rough;
          row++) {
        double[] line = table.get(layer, row);
        boolean seen =
            layer > 2 && line == table.before(layer, row) && line == table.get(layer + 1, row);
        rough = !seen && isRough(line, table.get(layer + 1, row));
      }
    }
    return lattice.any(rough);
  }

  private static boolean isRough(double[] line, double[] next) {
    for (int i = 1; i < line.length - 3; i++) {
      if (Math.abs(line[i + 1] - line[i]) + Math.abs(next[i] - line[i]) > ABRUPT * line[i]) {
        return true;
      }
    }
    return false;
  }

  /** Fetches the ghost layers of all tables. Collective. */
  public void updateGhosts() {
    tables().forEach(table -> table.updateGhosts(Lattice.GHOST_LAYERS));
  }

  /** Fills a matrix on the gathered lattice. Collective. */
  public void gatherTo(EdgeMatrix whole) {

    List<LineTable> from = tables();
    List<LineTable> to = whole.tables();
    for (int i = 0; i < from.size(); i++) {
      from.get(i).gatherTo(to.get(i));
    }
  }

  private List<LineTable> tables() {
    var tables = new ArrayList<>(List.of(conductance));
    tables.addAll(List.of(drift));
    tables.add(reaction);
    return tables;
  }
}
