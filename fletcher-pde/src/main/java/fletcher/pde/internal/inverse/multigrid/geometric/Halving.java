package fletcher.pde.internal.inverse.multigrid.geometric;

import fletcher.pde.internal.inverse.lattice.EdgeMatrix;
import fletcher.pde.internal.inverse.lattice.Lattice;
import fletcher.pde.internal.inverse.lattice.LineKernels;
import fletcher.pde.internal.inverse.lattice.LineTable;
import java.util.Arrays;

/**
 * The step from a grid to its even indices along one axis: the weights of the interpolation P, and
 * the coarse matrix.
 *
 * <p>An odd node is interpolated from its two neighbours in proportion to the conductances towards
 * them, which is exact in 1D. So jumps, free sides and the short last cell of an odd count need no
 * rule of their own. Edges along the axis are put in series, and edges across it in parallel.
 */
final class Halving {
  /**
   * Only reaction beyond this share of the conductances lowers the weights. A small one would only
   * make them rough, and a large one must act like a Dirichlet condition.
   */
  private static final double IGNORED_REACTION = 0.25;

  final int axis;
  final EdgeMatrix coarse;

  /** At coarse index I, the weight of I in the fine node 2I + 1. */
  final LineTable fromLow;

  /** At coarse index I, the weight of I + 1 in the fine node 2I + 1. */
  final LineTable fromHigh;

  private final EdgeMatrix fine;
  private final Lattice lattice;

  // One step along the axis, in layers, rows and places in a line.
  private final int layerStep;
  private final int rowStep;
  private final int step;

  Halving(EdgeMatrix fine, int axis) {
    this.fine = fine;
    this.axis = axis;
    lattice = fine.lattice.coarsened(axis);
    coarse = new EdgeMatrix(lattice);
    fromLow = new LineTable(lattice, lattice.width());
    fromHigh = new LineTable(lattice, lattice.width());
    layerStep = lattice.layerStep(axis);
    rowStep = lattice.rowStep(axis);
    step = axis == 0 ? 1 : 0;
  }

  /** Computes the weights and the coarse matrix from the fine one. Collective. */
  void update() {

    lattice.forLines(0, Along::new);
    fromLow.updateGhosts(Lattice.GHOST_LAYERS);
    fromHigh.updateGhosts(Lattice.GHOST_LAYERS);
    lattice.forLines(0, Across::new);
    coarse.updateGhosts();
  }

  /** Returns the fine line that lies some steps along the axis from a coarse line. */
  private double[] fineLine(LineTable table, int layer, int row, int steps) {
    return table.get((layer << layerStep) + steps * layerStep, (row << rowStep) + steps * rowStep);
  }

  private boolean isFineZero(LineTable table, int layer, int row, int steps) {
    return table.isZero(
        (layer << layerStep) + steps * layerStep, (row << rowStep) + steps * rowStep);
  }

  /** Computes the weights, and the edges along the axis. */
  private final class Along implements Lattice.LineTask {
    private final double[] low = new double[lattice.width()];
    private final double[] high = new double[lattice.width()];
    private final double[] edges = new double[lattice.width()];
    private final int from = 1 - step;
    private final int last = lattice.count(0);

    @Override
    public void run(int layer, int row, boolean first) {
      if (!lattice.holds(layer, row, axis)) {
        return;
      }
      double[] before = fineLine(fine.conductance[axis], layer, row, 0);
      double[] after = fineLine(fine.conductance[axis], layer, row, 1);
      weigh(before, after, fineLine(fine.reaction, layer, row, 1));
      boolean atEnd = axis == 0 || layer * layerStep + row * rowStep == lattice.count(axis);
      if (atEnd && fine.lattice.count(axis) % 2 == 0) {
        // The last odd node is the padding, and so is the coarse node above it.
        Arrays.fill(low, axis == 0 ? last : 1, last + 1, 0);
        Arrays.fill(high, axis == 0 ? last : 1, last + 1, 1);
      }
      for (int i = from; i <= last; i++) {
        edges[i] = before[i << step] * high[i];
      }
      coarse.conductance[axis].set(layer, row, edges, first);
      setDrift(layer, row, first);
      if (axis != 0) {
        // Edges to the padding take the weights of their one unknown.
        low[0] = low[1];
        high[0] = high[1];
        low[last + 1] = low[last];
        high[last + 1] = high[last];
      }
      fromLow.set(layer, row, low, first);
      fromHigh.set(layer, row, high, first);
    }

    private void weigh(double[] before, double[] after, double[] reaction) {
      for (int i = from; i <= last; i++) {
        int even = i << step;
        double sum = before[even] + after[even + step];
        double excess = reaction[even + step] - IGNORED_REACTION * sum;
        double total = excess > 0 ? sum + excess : sum;
        double inverse = total > 0 ? 1 / total : 0;
        low[i] = before[even] * inverse;
        high[i] = after[even + step] * inverse;
      }
    }

    /** The drift is that of PᵀA P. */
    private void setDrift(int layer, int row, boolean first) {
      LineTable drift = fine.drift[axis];
      if (isFineZero(drift, layer, row, 0) && isFineZero(drift, layer, row, 1)) {
        coarse.drift[axis].setZero(layer, row);
        return;
      }
      double[] before = fineLine(drift, layer, row, 0);
      double[] after = fineLine(drift, layer, row, 1);
      for (int i = from; i <= last; i++) {
        edges[i] = before[i << step] * high[i] + low[i] * after[(i << step) + step];
      }
      coarse.drift[axis].set(layer, row, edges, first);
    }
  }

  /** Hands the reaction and the crossing edges of the odd nodes to their coarse neighbours. */
  private final class Across implements Lattice.LineTask {
    private final double[] sums = new double[lattice.width()];
    private final double[] low = new double[lattice.width()];
    private final double[] high = new double[lattice.width()];
    private int layer;
    private int row;
    private boolean first;

    @Override
    public void run(int layer, int row, boolean first) {
      this.layer = layer;
      this.row = row;
      this.first = first;
      if (lattice.holds(layer, row, Lattice.NODES)) {
        double[] below = fromHigh.get(layer - layerStep, row - rowStep);
        collect(fine.reaction, coarse.reaction, 1, fromLow.get(layer, row), below);
      }
      for (int other = 0; other < lattice.dimension(); other++) {
        if (other != axis && lattice.holds(layer, row, other)) {
          averageEnds(fromLow, layer, row, other, low);
          averageEnds(fromHigh, layer - layerStep, row - rowStep, other, high);
          int from = other == 0 ? 0 : 1;
          collect(fine.conductance[other], coarse.conductance[other], from, low, high);
          collect(fine.drift[other], coarse.drift[other], from, low, high);
        }
      }
    }

    /** Averages the weights at the two ends of the edges along another axis. */
    private void averageEnds(LineTable weights, int layer, int row, int other, double[] mean) {
      int nextLayer = layer + lattice.layerStep(other);
      int nextRow = row + lattice.rowStep(other);
      boolean starts = lattice.holds(layer, row, axis);
      boolean ends = lattice.holds(nextLayer, nextRow, axis);
      double[] start = starts ? weights.get(layer, row) : weights.get(nextLayer, nextRow);
      double[] end = ends ? weights.get(nextLayer, nextRow) : start;
      int next = other == 0 ? 1 : 0;
      System.arraycopy(end, next, mean, 0, mean.length - next);
      for (int i = 0; i < mean.length; i++) {
        mean[i] = 0.5 * (mean[i] + start[i]);
      }
    }

    private void collect(
        LineTable source, LineTable target, int from, double[] low, double[] high) {
      if (isFineZero(source, layer, row, -1)
          && isFineZero(source, layer, row, 0)
          && isFineZero(source, layer, row, 1)) {
        target.setZero(layer, row);
        return;
      }
      double[] before = fineLine(source, layer, row, -1);
      double[] here = fineLine(source, layer, row, 0);
      double[] after = fineLine(source, layer, row, 1);
      if (axis == 0) {
        for (int i = 1; i < sums.length - 1; i++) {
          sums[i] = here[2 * i] + low[i] * after[2 * i + 1] + high[i - 1] * before[2 * i - 1];
        }
      } else {
        LineKernels.addProducts(sums, here, low, after, high, before);
      }
      Arrays.fill(sums, 0, from, 0);
      target.set(layer, row, sums, first);
    }
  }
}
