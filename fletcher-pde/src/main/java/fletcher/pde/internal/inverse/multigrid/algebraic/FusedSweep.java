package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.matrix.csr.Columns;
import fletcher.pde.internal.matrix.csr.Csr;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import fletcher.pde.internal.matrix.csr.RowSum;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A backward Gauss–Seidel sweep with the interpolation fused in, and its transpose.
 *
 * <p>The matrix is split as D (I − L − U − C), where L and U are the triangles within each thread's
 * rows and C crosses between threads and ranks. After a forward sweep from zero has given x, the
 * backward sweep from x + P e gives (I − U)⁻¹(x + C x + Q e), where Q = (L + C) P. That is one
 * triangular solve over the vector (x, e). The transposed solve, with the sweep for Aᵀ, turns (b,
 * 0) into (D x, Pᵀ(b − A x)). So a cycle reads one list of entries twice.
 */
final class FusedSweep {
  private static final double[] NONE = {};

  /** The coarse unknowns that this rank reads. */
  final double[] coarseValues;

  private final Columns fine;
  private final Columns coarse;
  private final RowRanges parts;
  private final double[] inverseDiagonal;
  private final Piece[] pieces;

  /**
   * The owned unknowns, their ghosts, and each part's copy of the coarse unknowns that it reads.
   */
  private final double[] z;

  private final Runnable descent;
  private final Runnable ascent;

  // The pass in progress.
  private double[] vector = NONE;
  private int offset;
  private double[] iterate = NONE;

  /** Collective. */
  FusedSweep(RowMatrix a, RowMatrix p, double[] inverseDiagonal) {
    RowMatrix reach = a.reach(p);
    this.inverseDiagonal = inverseDiagonal;
    fine = a.columns();
    coarse = reach.columns();
    coarseValues = new double[coarse.size()];
    parts = new RowRanges(a.space(), a.local().size());
    pieces = new Piece[parts.count()];
    parts
        .task(
            k ->
                pieces[k] = new Piece(a.local(), reach.local(), parts.first(k), parts.first(k + 1)))
        .run();
    int length = fine.size();
    for (Piece piece : pieces) {
      length = piece.placeAt(length);
    }
    z = new double[length];
    descent = parts.task(k -> pieces[k].descend());
    ascent = parts.task(k -> pieces[k].ascend());
  }

  /**
   * Does the forward sweep for the transpose of this matrix. Leaves the iterate with that matrix's
   * sweep, and the restricted residual in {@code residual}. Collective.
   */
  void down(double[] b, int bOffset, FusedSweep transpose, double[] residual) {
    run(descent, b, bOffset, transpose.z);
    Arrays.fill(residual, 0);
    for (Piece piece : pieces) {
      piece.addCoarseTo(residual);
    }
    coarse.halo().addToOwners(residual, 0, residual, coarse.owned());
  }

  /**
   * Writes the result of the backward sweep, with the correction in {@link #coarseValues}.
   * Collective.
   */
  void up(double[] x, int xOffset) {
    coarse.halo().fetch(coarseValues, 0, coarseValues, coarse.owned());
    fine.halo().fetch(z, 0, z, fine.owned());
    for (Piece piece : pieces) {
      piece.cross();
    }
    run(ascent, x, xOffset, NONE);
  }

  private void run(Runnable pass, double[] vector, int offset, double[] iterate) {
    this.vector = vector;
    this.offset = offset;
    this.iterate = iterate;
    pass.run();
    this.vector = NONE;
  }

  /** One thread's rows. */
  private final class Piece {
    private final int from;
    private final int to;
    private final Quads quads;

    // The rows of C that have entries, and their products with x.
    private final int[] border;
    private final Csr crossing;
    private final double[] crossed;

    /** The coarse unknowns that the rows read. Their copies are in z from {@code first} on. */
    private final int[] read;

    private int first;

    Piece(Csr a, Csr p, int from, int to) {
      this.from = from;
      this.to = to;
      quads = new Quads(3 * (a.start[to] - a.start[from]) / 2);
      var c = new Csr.Builder(to - from, 0);
      IntStream.Builder borderRows = IntStream.builder();
      var q = new RowSum(coarse.size());
      int[] copy = new int[coarse.size()];
      IntStream.Builder copied = IntStream.builder();
      int copies = Quads.IDLE_COLUMNS;
      for (int i = from; i < to; i++) {
        if (split(a, p, i, q, c)) {
          borderRows.add(i);
          c.endRow();
        }
        for (int k = 0; k < q.count(); k++) {
          int j = q.column(k);
          if (copy[j] == 0) {
            copy[j] = copies++;
            copied.add(j);
          }
          quads.add(~copy[j], q.take(j));
        }
        q.restart();
        quads.endRow(i);
      }
      border = borderRows.build().toArray();
      crossing = c.build();
      crossed = new double[border.length];
      read = copied.build().toArray();
    }

    /** Deals out row i to U, Q and C, and returns whether C got anything. */
    private boolean split(Csr a, Csr p, int i, RowSum q, Csr.Builder c) {
      boolean crosses = false;
      for (int k = a.start[i]; k < a.start[i + 1]; k++) {
        int j = a.column[k];
        double entry = -inverseDiagonal[i] * a.value[k];
        if (j == i || entry == 0) {
          continue;
        }
        if (j > i && j < to) {
          quads.add(j, entry);
        } else {
          q.add(entry, p, j);
        }
        if (j < from || j >= to) {
          c.add(j, entry);
          crosses = true;
        }
      }
      return crosses;
    }

    /** Takes a stretch of z, and returns its end. */
    int placeAt(int base) {
      quads.finish(base);
      first = base + Quads.IDLE_COLUMNS;
      return first + read.length;
    }

    void descend() {
      System.arraycopy(vector, offset + from, z, from, to - from);
      Arrays.fill(z, first, first + read.length, 0);
      quads.solveTranspose(z);
      double[] x = iterate;
      for (int i = from; i < to; i++) {
        x[i] = inverseDiagonal[i] * z[i];
      }
    }

    void addCoarseTo(double[] residual) {
      for (int k = 0; k < read.length; k++) {
        residual[read[k]] += z[first + k];
      }
    }

    void cross() {
      for (int k = 0; k < border.length; k++) {
        crossed[k] = crossing.rowTimes(k, z, 0);
      }
    }

    void ascend() {
      for (int k = 0; k < border.length; k++) {
        z[border[k]] += crossed[k];
      }
      Arrays.fill(z, first - Quads.IDLE_COLUMNS, first, 0);
      for (int k = 0; k < read.length; k++) {
        z[first + k] = coarseValues[read[k]];
      }
      quads.solve(z);
      System.arraycopy(z, from, vector, offset + from, to - from);
    }
  }
}
