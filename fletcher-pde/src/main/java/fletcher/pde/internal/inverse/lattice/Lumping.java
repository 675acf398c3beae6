package fletcher.pde.internal.inverse.lattice;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.stencil.StencilBlock;
import fletcher.pde.internal.mesh.Slab;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Reduces a stencil block and a shift to an {@link EdgeMatrix} with the same row sums.
 *
 * <p>On a box, diffusion along the axes couples only neighbours along the axes. The other entries
 * come from mass terms, which are lumped, and from convection, which is rerouted along the axes.
 */
public final class Lumping {
  /** How well the edge matrix stands for the block, from best to worst. */
  public enum Fit {
    EXACT,
    CLOSE,
    POOR
  }

  /** Stands for an infinite shift, and leaves room for products. */
  public static final double HUGE = 1e150;

  private static final double ROUNDING = 1e-14;

  /** The rounding error of a row sum, as a share of the diagonal. */
  private static final double NOISE = 1e-15;

  /** The share of the diagonal that lumped cross-diffusion may reach. */
  private static final double CROSS_TERMS = 0.04;

  /** The largest relative change of a coefficient for the sake of sharing a line. */
  private static final double SNAP = 0.02;

  private final StencilBlock block;
  private final EdgeMatrix matrix;
  private final Lattice lattice;
  private final AtomicInteger worstFit = new AtomicInteger();
  private double sign = 1;

  private Lumping(StencilBlock block, Lattice lattice) {
    this.block = block;
    this.lattice = lattice;
    matrix = new EdgeMatrix(lattice);
  }

  /** Returns the lumping of one field that fills a box but for whole sides. Collective. */
  public static Optional<Lumping> of(Space space, BlockSystem system) {
    if (system.fields().size() == 1
        && system.couplings().size() == 1
        && system.couplings().get(0).block() instanceof StencilBlock block) {
      return Lattice.of(space, block.rows()).map(lattice -> new Lumping(block, lattice));
    }
    return Optional.empty();
  }

  public EdgeMatrix matrix() {
    return matrix;
  }

  /** Returns the factor, 1 or −1, by which the block was scaled to make its diagonal positive. */
  public double sign() {
    return sign;
  }

  /** Fills the matrix from the block's present values. Collective. */
  @SuppressWarnings("EnumOrdinal") // Threads and ranks take a maximum of numbers.
  public Fit update(double @Nullable [] shift) {
    int layer = lattice.firstLayer();
    boolean negative =
        lattice.size() > 0
            && block.upper(0, blockLine(layer, lattice.firstRow()))[1 + lattice.origin(0)] < 0;
    sign = lattice.any(negative) ? -1 : 1;
    worstFit.set(0);
    lattice.forLines(0, () -> new Task(shift));
    matrix.updateGhosts();
    return Fit.values()[(int) lattice.space().max(worstFit.get())];
  }

  /** Returns the block's line for a line of the lattice, or −1 if that is outside the box. */
  private int blockLine(int layer, int row) {
    Slab slab = block.slab();
    int z = layer + lattice.origin(lattice.lastAxis());
    int y = lattice.dimension() == 3 ? row + lattice.origin(1) : 0;
    int linesPerLayer = slab.layerSize() / block.lineLength();
    return z < 0 || y < 0 ? -1 : (z - slab.firstLayer()) * linesPerLayer + y;
  }

  /** One thread's work. The scratch lines are indexed by the box's nodes, except {@code padded}. */
  private final class Task implements Lattice.LineTask {
    private final double @Nullable [] shift;
    private final int length = block.lineLength();
    private final int origin = lattice.origin(0);
    private final double[] rowSums = new double[length];
    private final double[] dropped = new double[length];
    private final double[] values = new double[length];
    private final double[] moved = new double[length];
    private final double[] padded = new double[lattice.width()];
    private boolean inexact;

    Task(double @Nullable [] shift) {
      this.shift = shift;
    }

    @Override
    @SuppressWarnings("EnumOrdinal")
    public void run(int layer, int row, boolean first) {
      int line = blockLine(layer, row);
      boolean unknowns = lattice.holds(layer, row, Lattice.NODES);
      Arrays.fill(rowSums, 0);
      Arrays.fill(dropped, 0);
      if (unknowns) {
        sumRows(line);
      }
      for (int axis = 0; axis < lattice.dimension(); axis++) {
        if (line >= 0 && lattice.holds(layer, row, axis)) {
          setConductances(axis, line, layer, row, first);
          setDrift(axis, line, layer, row, first);
        }
      }
      if (unknowns) {
        setReaction(layer, row, first);
        worstFit.accumulateAndGet(judge(line).ordinal(), Math::max);
      }
    }

    /** Sums the rows of the symmetric part, and the sizes of its entries off the axes. */
    private void sumRows(int line) {
      Arrays.fill(values, 0);
      LineKernels.addScaled(rowSums, rowSums, sign, block.upper(0, line));
      for (int direction = 1; direction < block.directions(); direction++) {
        addSymmetric(rowSums, direction, line);
        int behind = line - block.lineOffset(direction);
        addSymmetric(direction % 2 == 1 ? values : rowSums, direction, behind);
        if (Integer.bitCount(direction) > 1) {
          addSizes(dropped, block.upper(direction, line), block.lower(direction, line));
        }
      }
      addMovedRight(rowSums, values);
      dropNoise(rowSums, block.upper(0, line));
    }

    private void addSymmetric(double[] sums, int direction, int line) {
      addScaledPair(sums, sign / 2, sign / 2, direction, line);
    }

    private void addScaledPair(double[] sums, double up, double low, int direction, int line) {
      double[] upper = block.upper(direction, line);
      double[] lower = block.lower(direction, line);
      if (upper != lower) {
        LineKernels.addScaled(sums, sums, up, upper);
        LineKernels.addScaled(sums, sums, low, lower);
      } else if (upper != block.zeros()) {
        LineKernels.addScaled(sums, sums, up + low, upper);
      }
    }

    private void addMovedRight(double[] sums, double[] terms) {
      LineKernels.moveRight(terms, moved);
      LineKernels.addScaled(sums, sums, 1, moved);
    }

    private void setConductances(int axis, int line, int layer, int row, boolean first) {
      Arrays.fill(values, 0);
      addScaledPair(values, -sign / 2, -sign / 2, 1 << axis, line);
      clipAtZero(values, dropped);
      pad(values, axis);
      LineTable table = matrix.conductance[axis];
      if (!first && isNear(table.before(layer, row))) {
        table.alias(layer, row, table.before(layer, row));
      } else {
        table.set(layer, row, padded, true);
      }
    }

    /**
     * A mass term changes the conductances by less than the reaction. Ignoring so small a change is
     * as harmless as lumping, and lets all lines of constant diffusion share one array.
     */
    private boolean isNear(double[] other) {
      boolean changed = false;
      for (int i = 0; i <= lattice.count(0); i++) {
        double change = Math.abs(padded[i] - other[i]);
        if (!(change <= ROUNDING * padded[i])) {
          if (!(change <= SNAP * padded[i] && change <= rowSums[Math.max(i, 1) + origin])) {
            return false;
          }
          changed = true;
        }
      }
      inexact |= changed;
      return true;
    }

    /** The drift between two nodes takes the path along x, then y, then z. */
    private void setDrift(int axis, int line, int layer, int row, boolean first) {
      boolean any = false;
      for (int direction = 1; direction < block.directions(); direction++) {
        int walked = direction & ((1 << axis) - 1);
        int source = line - block.lineOffset(walked);
        if ((direction >> axis & 1) == 0
            || block.upper(direction, source) == block.lower(direction, source)) {
          continue;
        }
        if (!any) {
          Arrays.fill(values, 0);
          any = true;
        }
        double[] upper = block.upper(direction, source);
        double[] lower = block.lower(direction, source);
        int step = walked & 1;
        for (int i = step; i < length; i++) {
          values[i] += sign * (lower[i - step] - upper[i - step]) / 2;
        }
      }
      if (any) {
        pad(values, axis);
        matrix.drift[axis].set(layer, row, padded, first);
        for (int i = 0; i < length; i++) {
          inexact |= Math.abs(values[i]) > ROUNDING * Math.abs(block.upper(0, line)[i]);
        }
      } else {
        matrix.drift[axis].setZero(layer, row);
      }
    }

    private void setReaction(int layer, int row, boolean first) {
      pad(rowSums, Lattice.NODES);
      if (shift != null) {
        int count = lattice.count(0);
        int start =
            (layer - lattice.firstLayer()) * lattice.layerSize()
                + (row - lattice.firstRow()) * count;
        addShift(padded, shift, start, count);
      }
      if (!first && isClose(padded, matrix.reaction.before(layer, row))) {
        inexact |= !Arrays.equals(padded, matrix.reaction.before(layer, row));
        matrix.reaction.alias(layer, row, matrix.reaction.before(layer, row));
      } else {
        matrix.reaction.set(layer, row, padded, true);
      }
    }

    private Fit judge(int line) {
      double[] diagonal = block.upper(0, line);
      boolean exact = !inexact;
      for (int i = 1 + origin; i <= lattice.count(0) + origin; i++) {
        double size = sign * diagonal[i];
        double allowed = CROSS_TERMS * size + (rowSums[i] > 0 ? rowSums[i] : 0);
        if (!(size > 0 && dropped[i] <= allowed && Math.abs(rowSums[i]) < HUGE)) {
          return Fit.POOR;
        }
        exact = exact && dropped[i] <= ROUNDING * size;
      }
      return exact ? Fit.EXACT : Fit.CLOSE;
    }

    /** Copies the values at the unknowns, and along x also the edge that reaches the first. */
    private void pad(double[] nodeValues, int axis) {
      padded[0] = axis == 0 && origin == 0 ? nodeValues[0] : 0;
      System.arraycopy(nodeValues, 1 + origin, padded, 1, lattice.count(0));
    }
  }

  private static boolean isClose(double[] values, double[] other) {
    for (int i = 0; i < values.length; i++) {
      if (!(Math.abs(values[i] - other[i]) <= SNAP * Math.abs(values[i]))) {
        return false;
      }
    }
    return true;
  }

  private static void addSizes(double[] sums, double[] upper, double[] lower) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += 0.5 * Math.abs(upper[i] + lower[i]);
    }
  }

  /** Pure diffusion then has no reaction at all, and is seen to be singular where it is. */
  private static void dropNoise(double[] rowSums, double[] diagonal) {
    for (int i = 0; i < rowSums.length; i++) {
      if (Math.abs(rowSums[i]) < NOISE * Math.abs(diagonal[i])) {
        rowSums[i] = 0;
      }
    }
  }

  private static void clipAtZero(double[] values, double[] dropped) {
    for (int i = 0; i < values.length; i++) {
      if (values[i] < 0) {
        dropped[i] -= values[i];
        values[i] = 0;
      }
    }
  }

  private static void addShift(double[] padded, double[] shift, int start, int count) {
    for (int i = 0; i < count; i++) {
      double value = shift[start + i];
      padded[i + 1] += value < HUGE ? value : HUGE;
    }
  }
}
