package fletcher.pde.internal.inverse.lattice;

import fletcher.pde.internal.halo.Halo;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An array of numbers for each owned and ghost line of a lattice, zero until it is set.
 *
 * <p>A line that equals the one before it shares that array. Constant coefficients then stay in the
 * cache, and take no memory. Storage, once allocated, is used again when the lines are set anew.
 */
public final class LineTable {
  private final Lattice lattice;
  private final int firstLayer;
  private final int rows;
  private final double[] zeros;
  private final double[][] lines;
  private final double[] @Nullable [] storage;
  private @Nullable Halo halo;
  private double[] outermost = {};

  public LineTable(Lattice lattice, int width) {
    this.lattice = lattice;
    firstLayer = lattice.start(lattice.rank()) - Lattice.GHOST_LAYERS - 1;
    int endLayer = lattice.start(lattice.rank() + 1) + Lattice.GHOST_LAYERS + 1;
    rows = lattice.rows();
    zeros = new double[width];
    lines = new double[(endLayer - firstLayer) * rows][];
    storage = new double[lines.length][];
    Arrays.fill(lines, zeros);
  }

  /** Returns as many new tables. */
  public static LineTable[] several(int count, Lattice lattice, int width) {
    var tables = new LineTable[count];
    Arrays.setAll(tables, i -> new LineTable(lattice, width));
    return tables;
  }

  /** Returns a line, which the caller must not change. */
  public double[] get(int layer, int row) {
    return lines[index(layer, row)];
  }

  /** Returns the line before the given one in the order of {@link Lattice#forLines}. */
  public double[] before(int layer, int row) {
    return lines[index(layer, row) - 1];
  }

  public boolean isZero(int layer, int row) {
    return get(layer, row) == zeros;
  }

  public void setZero(int layer, int row) {
    lines[index(layer, row)] = zeros;
  }

  /**
   * Sets a line to the given values, without keeping their array.
   *
   * @param first whether the line before may be in another thread's hands
   */
  public void set(int layer, int row, double[] values, boolean first) {
    if (Arrays.equals(values, zeros)) {
      setZero(layer, row);
    } else if (!first && Arrays.equals(values, before(layer, row))) {
      alias(layer, row, before(layer, row));
    } else {
      System.arraycopy(values, 0, own(layer, row), 0, zeros.length);
    }
  }

  /** Makes a line the very array given, which another line holds. */
  public void alias(int layer, int row, double[] values) {
    lines[index(layer, row)] = values;
  }

  /** Gives a line an array of its own, for the caller to fill. */
  public double[] own(int layer, int row) {
    int index = index(layer, row);
    double[] values = storage[index];
    if (values == null) {
      values = new double[zeros.length];
      storage[index] = values;
    }
    lines[index] = values;
    return values;
  }

  /** Fetches ghost layers from their owners, always to the same depth. Collective. */
  public void updateGhosts(int depth) {
    if (lattice.ranks() == 1) {
      return;
    }
    int layers = Math.min(depth, lattice.ghostLayers());
    int half = layers * rows * zeros.length;
    if (halo == null) {
      outermost = new double[2 * half];
      halo = lattice.halo(layers, rows * zeros.length, 2 * half);
    }
    pack(lattice.firstLayer(), layers, outermost, 0);
    pack(lattice.endLayer() - layers, layers, outermost, half);
    halo.update(outermost);
    if (lattice.rank() > 0) {
      unpack(outermost, 0, lattice.firstLayer() - layers, layers);
    }
    if (lattice.rank() < lattice.ranks() - 1) {
      unpack(outermost, half, lattice.endLayer(), layers);
    }
  }

  /** Fills a table on the gathered lattice with every rank's lines. Collective. */
  public void gatherTo(LineTable whole) {
    int perLayer = rows * zeros.length;
    var counts = new int[lattice.ranks()];
    Arrays.setAll(counts, r -> (lattice.start(r + 1) - lattice.start(r)) * perLayer);
    var mine = new double[counts[lattice.rank()]];
    pack(lattice.start(lattice.rank()), mine.length / perLayer, mine, 0);
    int layers = lattice.start(lattice.ranks());
    var all = new double[layers * perLayer];
    lattice.communicator().gatherAll(mine, counts, all);
    whole.unpack(all, 0, 0, layers);
  }

  private void pack(int fromLayer, int layers, double[] packed, int offset) {
    for (int line = 0; line < layers * rows; line++) {
      double[] values = get(fromLayer + line / rows, line % rows);
      System.arraycopy(values, 0, packed, offset + line * values.length, values.length);
    }
  }

  private void unpack(double[] packed, int offset, int fromLayer, int layers) {
    for (int line = 0; line < layers * rows; line++) {
      double[] values = own(fromLayer + line / rows, line % rows);
      System.arraycopy(packed, offset + line * values.length, values, 0, values.length);
    }
  }

  private int index(int layer, int row) {
    return (layer - firstLayer) * rows + row;
  }
}
