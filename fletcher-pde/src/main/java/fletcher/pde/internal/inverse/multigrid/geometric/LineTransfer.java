package fletcher.pde.internal.inverse.multigrid.geometric;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.lattice.GridVector;
import fletcher.pde.internal.inverse.lattice.Lattice;

/** Restriction Pᵀ and interpolation P along y or z, which combine whole lines. */
final class LineTransfer {
  private final Halving weights;
  private final Lattice fineLattice;
  private final Lattice coarseLattice;
  private final GridVector fine;
  private final GridVector coarse;
  private final int layerStep;
  private final int rowStep;
  private final int length;
  private final double[] zeros;
  private final Space.Loop restriction = (part, from, to) -> restrict(from, to);
  private final Space.Loop interpolation = (part, from, to) -> interpolate(from, to);

  LineTransfer(Lattice fineLattice, Halving weights) {
    this.weights = weights;
    this.fineLattice = fineLattice;
    coarseLattice = weights.coarse.lattice;
    layerStep = fineLattice.layerStep(weights.axis);
    rowStep = fineLattice.rowStep(weights.axis);
    length = fineLattice.count(0);
    zeros = new double[length];
    fine = new GridVector(fineLattice, layerStep);
    coarse = new GridVector(coarseLattice, layerStep);
  }

  /** Writes Pᵀ times the fine values. Collective. */
  void restrict(double[] fineValues, double[] coarseValues) {
    fine.bind(fineValues, 0);
    coarse.bind(coarseValues, 0);
    if (layerStep > 0) {
      fine.updateGhosts();
    }
    coarseLattice.forLayers(restriction);
  }

  /** Writes P times the coarse values. Collective. */
  void interpolate(double[] coarseValues, double[] fineValues) {
    fine.bind(fineValues, 0);
    coarse.bind(coarseValues, 0);
    if (layerStep > 0) {
      coarse.updateGhosts();
    }
    fineLattice.forLayers(interpolation);
  }

  private void restrict(int from, int to) {
    int first = coarseLattice.firstLayer();
    for (int layer = first + from; layer < first + to; layer++) {
      for (int row = coarseLattice.firstRow(); row <= coarseLattice.lastRow(); row++) {
        int fineLayer = layer << layerStep;
        int fineRow = row << rowStep;
        boolean high = fineLattice.holds(fineLayer + layerStep, fineRow + rowStep, Lattice.NODES);
        combine(
            coarse.owned(),
            coarse.start(layer, row),
            fine.array(fineLayer),
            fine.start(fineLayer, fineRow),
            weights.fromHigh.get(layer - layerStep, row - rowStep),
            fine.array(fineLayer - layerStep),
            fine.start(fineLayer - layerStep, fineRow - rowStep),
            weights.fromLow.get(layer, row),
            high ? fine.array(fineLayer + layerStep) : zeros,
            high ? fine.start(fineLayer + layerStep, fineRow + rowStep) : 0);
      }
    }
  }

  private void interpolate(int from, int to) {
    int first = fineLattice.firstLayer();
    for (int layer = first + from; layer < first + to; layer++) {
      for (int row = fineLattice.firstRow(); row <= fineLattice.lastRow(); row++) {
        int lowLayer = layer >> layerStep;
        int lowRow = row >> rowStep;
        double[] out = fine.owned();
        int start = fine.start(layer, row);
        if ((layer * layerStep + row * rowStep) % 2 == 0) {
          System.arraycopy(
              coarse.array(lowLayer), coarse.start(lowLayer, lowRow), out, start, length);
          continue;
        }
        boolean low = coarseLattice.holds(lowLayer, lowRow, Lattice.NODES);
        boolean high = coarseLattice.holds(lowLayer + layerStep, lowRow + rowStep, Lattice.NODES);
        combine(
            out,
            start,
            zeros,
            0,
            weights.fromLow.get(lowLayer, lowRow),
            low ? coarse.array(lowLayer) : zeros,
            low ? coarse.start(lowLayer, lowRow) : 0,
            weights.fromHigh.get(lowLayer, lowRow),
            high ? coarse.array(lowLayer + layerStep) : zeros,
            high ? coarse.start(lowLayer + layerStep, lowRow + rowStep) : 0);
      }
    }
  }

  /** Sets a line to base + a x + b y, where the weights a and b start at index 1. */
  private void combine(
      double[] out,
      int start,
      double[] base,
      int baseStart,
      double[] a,
      double[] x,
      int xStart,
      double[] b,
      double[] y,
      int yStart) {
    for (int i = 0; i < length; i++) {
      out[start + i] = base[baseStart + i] + a[i + 1] * x[xStart + i] + b[i + 1] * y[yStart + i];
    }
  }
}
