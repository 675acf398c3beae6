package fletcher.pde.internal.inverse.multigrid.geometric;

import fletcher.pde.internal.inverse.lattice.EdgeMatrix;
import fletcher.pde.internal.inverse.lattice.Lattice;
import fletcher.pde.internal.inverse.lattice.LineKernels;
import fletcher.pde.internal.inverse.lattice.LineTable;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * An edge matrix laid out for red-black Gauss–Seidel. Each line is split by <em>parity</em>: index
 * 2i + p along x is place i of half p. A half then has one colour, and its update is a flat loop.
 */
final class RedBlackMatrix {
  /** A negative reaction beyond this share of the conductances means an unresolved wave. */
  private static final double NEGATIVE_REACTION = 0.05;

  /** Drifts beyond this share of the diagonal mean a cell Péclet number above 1. */
  private static final double DRIFT = 0.5;

  /** The inverse of the diagonal for each parity, with 1 in the padding. */
  final LineTable[] inverseDiagonal;

  /** −A(n, n′) at {@code [axis][parity]}, for the next node n′ along the axis. */
  final LineTable[][] forward;

  /** −A(n′, n), stored at n too. Exchanging it with {@code forward} transposes the matrix. */
  final LineTable[][] backward;

  private final EdgeMatrix matrix;
  private final Lattice lattice;
  private final AtomicBoolean unsuited = new AtomicBoolean();

  RedBlackMatrix(EdgeMatrix matrix) {
    this.matrix = matrix;
    lattice = matrix.lattice;
    inverseDiagonal = LineTable.several(2, lattice, lattice.halfWidth());
    forward = new LineTable[lattice.dimension()][];
    backward = new LineTable[lattice.dimension()][];
    Arrays.setAll(forward, axis -> LineTable.several(2, lattice, lattice.halfWidth()));
    Arrays.setAll(backward, axis -> LineTable.several(2, lattice, lattice.halfWidth()));
  }

  /** Takes the edge matrix's values, and returns whether Gauss–Seidel smooths it. Collective. */
  boolean update() {
    unsuited.set(false);
    lattice.forLines(Lattice.GHOST_LAYERS - 1, Task::new);
    return !lattice.any(unsuited.get());
  }

  private final class Task implements Lattice.LineTask {
    private final int count = lattice.count(0);
    private final double[] line = new double[lattice.width()];
    private final double[] drifts = new double[lattice.width()];

    private final double[][] halves = new double[2][lattice.halfWidth()];

    @Override
    public void run(int layer, int row, boolean first) {
      if (!lattice.holds(layer, row, Lattice.NODES)) {
        return;
      }
      for (int axis = 0; axis < lattice.dimension(); axis++) {
        setCouplings(forward[axis], axis, 1, layer, row, first);
        if (matrix.drift[axis].isZero(layer, row)) {
          backward[axis][0].alias(layer, row, forward[axis][0].get(layer, row));
          backward[axis][1].alias(layer, row, forward[axis][1].get(layer, row));
        } else {
          setCouplings(backward[axis], axis, -1, layer, row, first);
        }
      }
      matrix.sumConductances(layer, row, line);
      double[] reaction = matrix.reaction.get(layer, row);
      if (!invertDiagonal(line, reaction, sumDrifts(layer, row))) {
        unsuited.set(true);
      }
      store(inverseDiagonal, count, 1, layer, row, first);
    }

    private void setCouplings(
        LineTable[] tables, int axis, double driftSign, int layer, int row, boolean first) {
      double[] conductance = matrix.conductance[axis].get(layer, row);
      LineKernels.addScaled(line, conductance, driftSign, matrix.drift[axis].get(layer, row));
      store(tables, axis == 0 ? count - 1 : count, 0, layer, row, first);
    }

    /** Stores the indices from 1 to {@code last} of the scratch line. */
    private void store(
        LineTable[] tables, int last, double padding, int layer, int row, boolean first) {

      Arrays.fill(halves[0], padding);
      Arrays.fill(halves[1], padding);
      LineKernels.split(line, 1, last, halves[0], halves[1]);
      tables[0].set(layer, row, halves[0], first);
      tables[1].set(layer, row, halves[1], first);
    }

    private double[] sumDrifts(int layer, int row) {
      Arrays.fill(drifts, 0);
      for (int axis = 0; axis < lattice.dimension(); axis++) {
        LineTable drift = matrix.drift[axis];
        int layerBehind = layer - lattice.layerStep(axis);
        int rowBehind = row - lattice.rowStep(axis);
        if (!drift.isZero(layer, row) || !drift.isZero(layerBehind, rowBehind)) {
          double[] ahead = drift.get(layer, row);
          double[] behind = drift.get(layerBehind, rowBehind);
          for (int i = 1; i <= count; i++) {
            drifts[i] += Math.abs(ahead[i]) + Math.abs(behind[axis == 0 ? i - 1 : i]);
          }
        }
      }
      return drifts;
    }

    /** Replaces the sums of conductances, and returns false if a node cannot be smoothed. */
    private boolean invertDiagonal(double[] sums, double[] reaction, double[] drifts) {
      for (int i = 1; i <= count; i++) {
        double diagonal = sums[i] + reaction[i];
        if (!(drifts[i] < DRIFT * diagonal
            && reaction[i] + drifts[i] >= -NEGATIVE_REACTION * sums[i])) {
          return false;
        }
        sums[i] = 1 / diagonal;
      }
      return true;
    }
  }
}
