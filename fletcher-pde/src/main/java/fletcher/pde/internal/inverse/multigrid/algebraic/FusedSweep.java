package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.matrix.csr.Columns;
import fletcher.pde.internal.matrix.csr.Csr;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import fletcher.pde.internal.matrix.csr.RowRanges;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * A backward Gauss–Seidel sweep with the interpolation fused in, and its transpose.
 *
 * <p>The matrix is split as D (I − L − U − C), where L and U are the triangles within each {@link
 * Piece} of the rows and C crosses between pieces and ranks. After a forward sweep from zero has
 * given x, the backward sweep from x + P e gives (I − U)⁻¹(x + C x + Q e), where Q = (L + C) P.
 * That is one triangular solve over the vector (x, e). The transposed solve, with the sweep for Aᵀ,
 * turns (b, 0) into (D x, Pᵀ(b − A x)). So a cycle reads one list of entries twice.
 */
final class FusedSweep {
  private static final double[] NONE = {};

  /** Fewer rows are not worth a thread. */
  private static final int LEAST_ROWS = 1500;

  /** The coarse unknowns that this rank reads. */
  final double[] coarseValues;

  private final Columns fine;
  private final Columns coarse;
  private final Piece[] pieces;

  /** The result of the forward sweep, with its ghosts. */
  private final double[] iterate;

  private final Runnable descent;
  private final Runnable ascent;

  // The pass in progress.
  private double[] vector = NONE;
  private int offset;
  private double[] target = NONE;

  /** Collective. */
  FusedSweep(RowMatrix a, Coarsening coarsening, double[] inverseDiagonal) {
    RowMatrix reach = a.reach(coarsening.p);
    fine = a.columns();
    coarse = reach.columns();
    coarseValues = new double[coarse.size()];
    iterate = new double[fine.size()];
    Csr rows = a.local();
    var ranges = new RowRanges(a.space(), rows.size(), LEAST_ROWS);
    var tiling = new Tiling(coarsening.field, ranges.count());
    Piece.Maker[] makers =
        Stream.generate(
                () -> new Piece.Maker(rows, inverseDiagonal, coarsening.isCoarse, reach, tiling))
            .limit(ranges.threads())
            .toArray(Piece.Maker[]::new);
    pieces = new Piece[ranges.count()];
    ranges.task((thread, k) -> pieces[k] = makers[thread].make(k)).run();
    int longest = Arrays.stream(pieces).mapToInt(Piece::length).max().orElseThrow();
    double[][] work = new double[ranges.threads()][longest];
    descent = ranges.task((thread, k) -> pieces[k].descend(vector, offset, work[thread], target));
    ascent =
        ranges.task(
            (thread, k) -> pieces[k].ascend(iterate, coarseValues, work[thread], vector, offset));
  }

  /**
   * Does the forward sweep for the transpose of this matrix. Leaves the iterate with that matrix's
   * sweep, and the restricted residual in {@code residual}. Collective.
   */
  void down(double[] b, int bOffset, FusedSweep transpose, double[] residual) {
    target = transpose.iterate;
    run(descent, b, bOffset);
    Arrays.fill(residual, 0);
    for (Piece piece : pieces) {
      piece.addResidualTo(residual);
    }
    coarse.halo().addToOwners(residual, 0, residual, coarse.owned());
  }

  /**
   * Writes the result of the backward sweep, with the correction in {@link #coarseValues}.
   * Collective.
   */
  void up(double[] x, int xOffset) {
    coarse.halo().fetch(coarseValues, 0, coarseValues, coarse.owned());
    fine.halo().fetch(iterate, 0, iterate, fine.owned());
    run(ascent, x, xOffset);
  }

  private void run(Runnable pass, double[] vector, int offset) {
    this.vector = vector;
    this.offset = offset;
    pass.run();
    this.vector = NONE;
  }
}
