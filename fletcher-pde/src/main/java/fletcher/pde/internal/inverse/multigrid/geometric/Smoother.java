package fletcher.pde.internal.inverse.multigrid.geometric;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.lattice.GridVector;
import fletcher.pde.internal.inverse.lattice.Lattice;
import fletcher.pde.internal.inverse.lattice.LineKernels;
import fletcher.pde.internal.inverse.lattice.LineTable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Red-black Gauss–Seidel on one level, fused with the transfer along x into one pass down and one
 * pass up.
 *
 * <p>A <em>stage</em> updates one colour. Stage s works s layers behind the first, in a window of a
 * few layers that stays in the cache. Each thread, and each rank, repeats the stages on the few
 * layers around its own, so none waits for another, and the result is that of a single thread.
 */
final class Smoother {
  private final Lattice lattice;
  private final RedBlackMatrix matrix;
  private final @Nullable Halving alongX;
  private final int stages;
  private final GridVector b;
  private final GridVector x;
  private final GridVector transfer;

  /** The one colour of the smoothed x that the pass up reads. */
  private final LineTable saved;

  private final @Nullable Window[] windows;
  private final Space.Loop down = (part, from, to) -> window(part).down(from, to);
  private final Space.Loop up = (part, from, to) -> window(part).up(from, to);
  private ColourOrder cycle = ColourOrder.FORWARD;

  /** Makes a smoother that does the given number of sweeps in each pass. */
  Smoother(Lattice lattice, RedBlackMatrix matrix, @Nullable Halving alongX, int sweeps) {
    this.lattice = lattice;
    this.matrix = matrix;
    this.alongX = alongX;
    stages = 2 * sweeps;
    b = new GridVector(lattice, stages);
    x = new GridVector(lattice, 0);
    transfer = GridVector.allocate(alongX == null ? lattice : alongX.coarse.lattice, stages);
    saved = new LineTable(lattice, lattice.halfWidth());
    windows = new Window[lattice.space().threads()];
  }

  /** Returns the array in which the residual leaves and the correction arrives. */
  double[] transfer() {
    return transfer.owned();
  }

  /** Smooths A x = b from zero, and writes the residual, restricted along x. Collective. */
  void down(double[] rightSide, int offset, ColourOrder cycle) {
    this.cycle = cycle;
    b.bind(rightSide, offset);
    b.updateGhosts();
    lattice.forLayers(down);
  }

  /** Adds the correction, interpolated along x, smooths again and writes x. Collective. */
  void up(double[] out, int offset) {
    x.bind(out, offset);
    saved.updateGhosts(stages);
    transfer.updateGhosts();
    lattice.forLayers(up);
    b.unbind();
    x.unbind();
  }

  private Window window(int part) {
    Window window = windows[part];
    if (window == null) {
      window = new Window();
      windows[part] = window;
    }
    return window;
  }

  private static int parity(int colour, int layer, int row) {
    return (colour + layer + row) & 1;
  }

  /** One thread's recent layers of b and x, at {@code [layer mod slots][row][parity]}. */
  private final class Window {
    private final int slots = Integer.highestOneBit(stages + 1) * 2;
    private final int half = lattice.halfWidth();
    private final int count = lattice.count(0);
    private final int layers = lattice.count(lattice.lastAxis());
    private final int firstRow = lattice.firstRow();
    private final int lastRow = lattice.lastRow();
    private final double[][][][] bs = new double[slots][lattice.rows()][2][half];
    private final double[][][][] xs = new double[slots][lattice.rows()][2][half];
    private final double[] zeros = new double[half];
    private final double[] ones = new double[half];

    private final double[] sum = new double[half];
    private final double[] movedValues = new double[half];
    private final double[] movedCouplings = new double[half];

    Window() {
      Arrays.fill(ones, 1);
    }

    void down(int from, int to) {
      int first = lattice.firstLayer() + from;
      int end = lattice.firstLayer() + to;
      for (int front = first - stages; front < end + stages && from < to; front++) {
        if (exists(front)) {
          start(front);
        }
        relaxBehind(front, stages - 1, cycle.firstDown, first);
        if (front - stages >= first) {
          restrict(front - stages);
        }
      }
    }

    void up(int from, int to) {
      int first = lattice.firstLayer() + from;
      int end = lattice.firstLayer() + to;
      for (int front = first - stages; front < end + stages && from < to; front++) {
        if (exists(front)) {
          correct(front);
        }
        relaxBehind(front, stages, cycle.firstUp + 1, first);
        if (front - stages >= first) {
          write(front - stages);
        }
      }
    }

    /** Stage s has the colour {@code colour + s}, and is needed {@code stages − s} layers out. */
    private void relaxBehind(int front, int lastStage, int colour, int first) {
      for (int stage = 1; stage <= lastStage; stage++) {
        int layer = front - stage;
        if (exists(layer) && layer >= first - stages + stage) {
          for (int row = firstRow; row <= lastRow; row++) {
            int p = parity(colour + stage, layer, row);
            relax(
                x(layer, row, p), inverseDiagonal(layer, row, p), b(layer, row, p), layer, row, p);
          }
        }
      }
    }

    /** The first stage, whose neighbours are all zero. */
    private void start(int layer) {
      for (int row = firstRow; row <= lastRow; row++) {
        load(layer, row);
        int p = parity(cycle.firstDown, layer, row);
        LineKernels.multiply(x(layer, row, p), inverseDiagonal(layer, row, p), b(layer, row, p));
      }
    }

    /** The residual is zero on the colour that was updated last. */
    private void restrict(int layer) {
      for (int row = firstRow; row <= lastRow; row++) {
        double[] kept = x(layer, row, parity(cycle.firstUp + 1, layer, row));
        System.arraycopy(kept, 0, saved.own(layer, row), 0, half);
        int p = parity(cycle.firstDown, layer, row);
        if (stages == 2) {
          // This colour is still b / diagonal, so those two terms cancel.
          relax(sum, ones, zeros, layer, row, p);
        } else {
          relax(sum, ones, b(layer, row, p), layer, row, p);
          LineKernels.subtractQuotient(sum, x(layer, row, p), inverseDiagonal(layer, row, p));
        }
        double[] out = transfer.owned();
        int start = transfer.start(layer, row);
        if (alongX == null) {
          LineKernels.merge(p == 0 ? sum : zeros, p == 0 ? zeros : sum, out, start, count);
        } else if (p == 0) {
          System.arraycopy(sum, 1, out, start, count / 2);
        } else {
          double[] low = alongX.fromLow.get(layer, row);
          double[] high = alongX.fromHigh.get(layer, row);
          LineKernels.moveRight(high, movedCouplings);
          LineKernels.moveRight(sum, movedValues);
          LineKernels.addProducts(sum, zeros, low, sum, movedCouplings, movedValues);
          System.arraycopy(sum, 1, out, start, count / 2);
        }
      }
    }

    /** The next stage overwrites the other colour, so only this one needs the correction. */
    private void correct(int layer) {
      for (int row = firstRow; row <= lastRow; row++) {
        load(layer, row);
        int p = parity(cycle.firstUp + 1, layer, row);
        double[] out = x(layer, row, p);
        double[] before = saved.get(layer, row);
        double[] coarse = transfer.array(layer);
        int start = transfer.start(layer, row);
        Arrays.fill(sum, count / 2, half, 0);
        sum[0] = 0;
        if (alongX == null) {
          LineKernels.split(
              coarse, start, count, p == 0 ? sum : movedValues, p == 0 ? movedValues : sum);
        } else {
          System.arraycopy(coarse, start, sum, 1, count / 2);
        }
        if (alongX == null || p == 0) {
          LineKernels.addScaled(out, before, 1, sum);
        } else {
          LineKernels.moveLeft(sum, movedValues);
          double[] low = alongX.fromLow.get(layer, row);
          LineKernels.addProducts(
              out, before, low, sum, alongX.fromHigh.get(layer, row), movedValues);
        }
      }
    }

    private void load(int layer, int row) {
      LineKernels.split(
          b.array(layer), b.start(layer, row), count, b(layer, row, 0), b(layer, row, 1));
    }

    private void write(int layer) {
      for (int row = firstRow; row <= lastRow; row++) {
        LineKernels.merge(
            x(layer, row, 0), x(layer, row, 1), x.owned(), x.start(layer, row), count);
      }
    }

    /** Sets out = scale (base − (A − diagonal) x) on half a line. */
    private void relax(double[] out, double[] scale, double[] base, int layer, int row, int p) {
      LineTable[][] ahead = cycle.transposed ? matrix.backward : matrix.forward;
      LineTable[][] behind = cycle.transposed ? matrix.forward : matrix.backward;
      double[] east = ahead[0][p].get(layer, row);
      double[] west = behind[0][1 - p].get(layer, row);
      double[] others = x(layer, row, 1 - p);
      if (p == 0) {
        LineKernels.moveRight(west, movedCouplings);
        LineKernels.moveRight(others, movedValues);
        LineKernels.addProducts(out, base, east, others, movedCouplings, movedValues);
      } else {
        LineKernels.moveLeft(others, movedValues);
        LineKernels.addProducts(out, base, east, movedValues, west, others);
      }
      if (firstRow > 0) {
        double[] north = ahead[1][p].get(layer, row);
        double[] south = behind[1][p].get(layer, row - 1);
        LineKernels.addProducts(out, out, north, x(layer, row + 1, p), south, x(layer, row - 1, p));
      }
      double[] above = ahead[ahead.length - 1][p].get(layer, row);
      double[] below = behind[ahead.length - 1][p].get(layer - 1, row);
      double[] next = exists(layer + 1) ? x(layer + 1, row, p) : zeros;
      double[] previous = exists(layer - 1) ? x(layer - 1, row, p) : zeros;
      LineKernels.addProductsAndScale(out, above, next, below, previous, scale);
    }

    private double[] inverseDiagonal(int layer, int row, int parity) {
      return matrix.inverseDiagonal[parity].get(layer, row);
    }

    private boolean exists(int layer) {
      return layer >= 1 && layer <= layers;
    }

    private double[] b(int layer, int row, int parity) {
      return bs[layer & (slots - 1)][row][parity];
    }

    private double[] x(int layer, int row, int parity) {
      return xs[layer & (slots - 1)][row][parity];
    }
  }
}
