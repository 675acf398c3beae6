package fletcher.pde.internal.inverse.multigrid.geometric;

import fletcher.pde.internal.inverse.factor.BandLu;
import fletcher.pde.internal.inverse.lattice.EdgeMatrix;
import fletcher.pde.internal.inverse.lattice.Lattice;

/** The coarsest level, which one process holds whole and solves exactly. */
final class FactorizedLevel implements GridLevel.Method {
  private final EdgeMatrix matrix;
  private final Lattice lattice;
  private final BandLu factors;
  private final double[] work;

  FactorizedLevel(EdgeMatrix matrix) {
    this.matrix = matrix;
    lattice = matrix.lattice;
    factors = new BandLu(lattice.size(), lattice.layerSize());
    work = new double[lattice.size()];
  }

  @Override
  public boolean update() {
    factors.clear();
    var conductances = new double[lattice.width()];
    int unknown = 0;
    for (int layer = lattice.firstLayer(); layer < lattice.endLayer(); layer++) {
      for (int row = lattice.firstRow(); row <= lattice.lastRow(); row++) {
        matrix.sumConductances(layer, row, conductances);
        for (int i = 1; i <= lattice.count(0); i++, unknown++) {
          double diagonal = conductances[i] + matrix.reaction.get(layer, row)[i];
          factors.add(unknown, unknown, diagonal);
          addEdges(unknown, layer, row, i);
        }
      }
    }
    return factors.factorize();
  }

  private void addEdges(int unknown, int layer, int row, int i) {
    int stride = 1;
    for (int axis = 0; axis < lattice.dimension(); axis++) {
      if (unknown / stride % lattice.count(axis) + 1 < lattice.count(axis)) {
        double conductance = matrix.conductance[axis].get(layer, row)[i];
        double drift = matrix.drift[axis].get(layer, row)[i];
        factors.add(unknown, unknown + stride, -(conductance + drift));
        factors.add(unknown + stride, unknown, -(conductance - drift));
      }
      stride *= lattice.count(axis);
    }
  }

  @Override
  public void solve(double[] b, int bOffset, double[] x, int xOffset, ColourOrder cycle) {
    System.arraycopy(b, bOffset, work, 0, work.length);
    factors.solve(work, cycle.transposed);
    System.arraycopy(work, 0, x, xOffset, work.length);
  }
}
