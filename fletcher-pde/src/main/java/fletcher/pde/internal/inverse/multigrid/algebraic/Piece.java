package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.inverse.multigrid.algebraic.Tiling.Stretch;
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
  private final Stretch[] stretches;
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
    stretches = made.stretches;
    size = made.size;
    inverseDiagonal = new double[size];
    gather(made.inverseDiagonal, 0, inverseDiagonal);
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
    gather(b, offset, z);
    Arrays.fill(z, size, length(), 0);
    quads.solveTranspose(z);
    multiply(inverseDiagonal, z);
    scatter(z, iterate, 0);
    System.arraycopy(z, size + Quads.IDLE_COLUMNS, restricted, 0, read.length);
  }

  private void gather(double[] all, int offset, double[] own) {
    for (Stretch rows : stretches) {
      System.arraycopy(all, offset + rows.first(), own, rows.inPiece(), rows.length());
    }
  }

  private void scatter(double[] own, double[] all, int offset) {
    for (Stretch rows : stretches) {
      System.arraycopy(own, rows.inPiece(), all, offset + rows.first(), rows.length());
    }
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
    gather(iterate, 0, z);
    addCrossing(iterate, z);
    Arrays.fill(z, size, size + Quads.IDLE_COLUMNS, 0);
    copyCorrection(correction, z, size + Quads.IDLE_COLUMNS);
    quads.solve(z);
    scatter(z, x, offset);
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
    private final Tiling tiling;
    private final RowSum q;
    private final Quads.Builder quads = new Quads.Builder();

    /** A coarse unknown's place in {@link #read}, if it is found there. */
    private final int[] place;

    private final int[] read;
    private int readCount;
    private Stretch[] stretches = {};
    private int before;
    private int size;
    private IntStream.Builder border = IntStream.builder();
    private Csr.Builder crossing = new Csr.Builder(0, 0);

    /** Takes the rows of P for all the columns of A. */
    Maker(Csr a, double[] inverseDiagonal, boolean[] isCoarse, RowMatrix p, Tiling tiling) {
      this.tiling = tiling;
      this.a = a;
      this.inverseDiagonal = inverseDiagonal;
      this.isCoarse = isCoarse;
      this.p = p.local();
      q = new RowSum(p.columns().size());
      place = new int[p.columns().size()];
      read = new int[place.length];
    }

    Piece make(int piece) {
      stretches = tiling.of(piece);
      before = tiling.before(piece);
      size = tiling.before(piece + 1) - before;
      readCount = 0;
      border = IntStream.builder();
      crossing = new Csr.Builder(size, 0);
      quads.start(size, (int) ((long) a.entries() * size / Math.max(1, a.size())));
      for (boolean coarse : new boolean[] {true, false}) {
        for (Stretch rows : stretches) {
          addRows(rows, coarse);
        }
      }
      return new Piece(this);
    }

    private void addRows(Stretch rows, boolean coarse) {
      for (int k = 0; k < rows.length(); k++) {
        if (isCoarse[rows.first() + k] == coarse) {
          split(rows.first() + k);
          addInterpolated();
          quads.endRow(rows.inPiece() + k);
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
        int local = j < isCoarse.length ? tiling.place[j] - before : -1;
        boolean isOwn = local >= 0 && local < size;
        if (isOwn && (isCoarse[i] == isCoarse[j] ? j > i : isCoarse[i])) {
          quads.add(local, entry);
        } else {
          q.add(entry, p, j);
        }
        if (!isOwn) {
          crossing.add(j, entry);
          crosses = true;
        }
      }
      if (crosses) {
        border.add(tiling.place[i] - before);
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
        quads.add(size + Quads.IDLE_COLUMNS + place[j], q.take(j));
      }
      q.restart();
    }
  }
}
