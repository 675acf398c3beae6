package fletcher.pde.internal.inverse.multigrid.geometric;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.lattice.GridVector;
import fletcher.pde.internal.inverse.lattice.Lattice;
import java.util.Arrays;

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
  private final Space.Loop restriction = (part, from, to) -> restrict(from, to);
  private final Space.Loop interpolation = (part, from, to) -> interpolate(from, to);

  LineTransfer(Lattice fineLattice, Halving weights) {
    this.weights = weights;
    this.fineLattice = fineLattice;
    coarseLattice = weights.coarse.lattice;
    layerStep = fineLattice.layerStep(weights.axis);
    rowStep = fineLattice.rowStep(weights.axis);
    length = fineLattice.count(0);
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
        double[] out = coarse.owned();
        int start = coarse.start(layer, row);
        System.arraycopy(fine.array(fineLayer), fine.start(fineLayer, fineRow), out, start, length);
        double[] below = weights.fromHigh.get(layer - layerStep, row - rowStep);
        add(out, start, below, fine, fineLayer - layerStep, fineRow - rowStep);
        if (fineLattice.holds(fineLayer + layerStep, fineRow + rowStep, Lattice.NODES)) {
          double[] above = weights.fromLow.get(layer, row);
          add(out, start, above, fine, fineLayer + layerStep, fineRow + rowStep);
        }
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
        Arrays.fill(out, start, start + length, 0);
        if (coarseLattice.holds(lowLayer, lowRow, Lattice.NODES)) {
          add(out, start, weights.fromLow.get(lowLayer, lowRow), coarse, lowLayer, lowRow);
        }
        if (coarseLattice.holds(lowLayer + layerStep, lowRow + rowStep, Lattice.NODES)) {
          double[] high = weights.fromHigh.get(lowLayer, lowRow);
          add(out, start, high, coarse, lowLayer + layerStep, lowRow + rowStep);
        }
      }
    }
  }

  private void add(
      double[] out, int start, double[] weight, GridVector source, int layer, int row) {
    double[] values = source.array(layer);
    int from = source.start(layer, row);
    for (int i = 0; i < length; i++) {
      out[start + i] += weight[i + 1] * values[from + i];
    }
  }
}
