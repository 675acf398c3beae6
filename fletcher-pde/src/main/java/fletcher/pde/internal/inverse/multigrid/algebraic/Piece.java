package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.matrix.csr.Csr;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import fletcher.pde.internal.matrix.csr.RowSum;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The rows of a {@link FusedSweep} that one thread solves at a time. It works in a vector z of its
 * unknowns, the idle columns of {@link Quads}, and the coarse unknowns that it reads.
 *
 * <p>A forward sweep takes the unknowns that are also coarse ones first. That leaves a residual
 * which suits the restriction better, and their rows need no Q.
 */
final class Piece {
  private final int from;
  private final int size;
  private final double[] inverseDiagonal;
  private final Quads quads;

  // The rows of C that have entries.
  private final int[] border;
  private final Csr crossing;

  // The coarse unknowns that the rows read, and the rows' share of the residual there.
  private final int[] read;
  private final double[] restricted;

  private Piece(Maker made) {
    from = made.from;
    size = made.to - from;
    inverseDiagonal = Arrays.copyOfRange(made.inverseDiagonal, from, made.to);
    quads = made.quads.build();
    border = made.border.build().toArray();
    crossing = made.crossing.build();
    read = Arrays.copyOf(made.read, made.readCount);
    restricted = new double[read.length];
  }

  /** Returns the length of z. */
  int length() {
    return size + Quads.IDLE_COLUMNS + read.length;
  }

  void descend(double[] b, int offset, double[] z, double[] iterate) {
    System.arraycopy(b, offset + from, z, 0, size);
    Arrays.fill(z, size, length(), 0);
    quads.solveTranspose(z);
    multiply(inverseDiagonal, z);
    System.arraycopy(z, 0, iterate, from, size);
    System.arraycopy(z, size + Quads.IDLE_COLUMNS, restricted, 0, read.length);
  }

  private static void multiply(double[] factors, double[] z) {
    for (int i = 0; i < factors.length; i++) {
      z[i] *= factors[i];
    }
  }

  void addResidualTo(double[] residual) {
    for (int k = 0; k < read.length; k++) {
      residual[read[k]] += restricted[k];
    }
  }

  void ascend(double[] iterate, double[] correction, double[] z, double[] x, int offset) {
    System.arraycopy(iterate, from, z, 0, size);
    addCrossing(iterate, z);
    Arrays.fill(z, size, size + Quads.IDLE_COLUMNS, 0);
    copyCorrection(correction, z, size + Quads.IDLE_COLUMNS);
    quads.solve(z);
    System.arraycopy(z, 0, x, offset + from, size);
  }

  private void addCrossing(double[] iterate, double[] z) {
    for (int k = 0; k < border.length; k++) {
      z[border[k]] += crossing.rowTimes(k, iterate, 0);
    }
  }

  private void copyCorrection(double[] correction, double[] z, int first) {
    for (int k = 0; k < read.length; k++) {
      z[first + k] = correction[read[k]];
    }
  }

  /** Makes one piece after the other, on one thread. */
  static final class Maker {
    private final Csr a;
    private final double[] inverseDiagonal;
    private final boolean[] isCoarse;
    private final Csr p;
    private final RowSum q;
    private final Quads.Builder quads = new Quads.Builder();

    /** A coarse unknown's place in {@link #read}, if it is found there. */
    private final int[] place;

    private final int[] read;
    private int readCount;
    private int from;
    private int to;
    private IntStream.Builder border = IntStream.builder();
    private Csr.Builder crossing = new Csr.Builder(0, 0);

    /** Takes the rows of P for all the columns of A. */
    Maker(Csr a, double[] inverseDiagonal, boolean[] isCoarse, RowMatrix p) {
      this.a = a;
      this.inverseDiagonal = inverseDiagonal;
      this.isCoarse = isCoarse;
      this.p = p.local();
      q = new RowSum(p.columns().size());
      place = new int[p.columns().size()];
      read = new int[place.length];
    }

    Piece make(int from, int to) {
      this.from = from;
      this.to = to;
      readCount = 0;
      border = IntStream.builder();
      crossing = new Csr.Builder(to - from, 0);
      quads.start(to - from, a.start[to] - a.start[from]);
      addRows(true);
      addRows(false);
      return new Piece(this);
    }

    private void addRows(boolean coarse) {
      for (int i = from; i < to; i++) {
        if (isCoarse[i] == coarse) {
          split(i);
          addInterpolated();
          quads.endRow(i - from);
        }
      }
    }

    /** Deals out row i to U, Q and C. */
    private void split(int i) {
      boolean crosses = false;
      for (int k = a.start[i]; k < a.start[i + 1]; k++) {
        int j = a.column[k];
        double entry = -inverseDiagonal[i] * a.value[k];
        if (j == i || entry == 0) {
          continue;
        }
        boolean isOwn = j >= from && j < to;
        if (isOwn && (isCoarse[i] == isCoarse[j] ? j > i : isCoarse[i])) {
          quads.add(j - from, entry);
        } else {
          q.add(entry, p, j);
        }
        if (!isOwn) {
          crossing.add(j, entry);
          crosses = true;
        }
      }
      if (crosses) {
        border.add(i - from);
        crossing.endRow();
      }
    }

    private void addInterpolated() {
      for (int k = 0; k < q.count(); k++) {
        int j = q.column(k);
        if (place[j] >= readCount || read[place[j]] != j) {
          place[j] = readCount;
          read[readCount++] = j;
        }
        quads.add(to - from + Quads.IDLE_COLUMNS + place[j], q.take(j));
      }
      q.restart();
    }
  }
}
