package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.inverse.GatheredSolver;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.factor.Factorization;
import fletcher.pde.internal.matrix.csr.Csr;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import org.jspecify.annotations.Nullable;

/**
 * Builds one level of a V-cycle for each matrix of a sequence. A level holds the next, so that
 * their interpolations serve again while the matrix changes little.
 *
 * <p>Each new level is tried out, from the coarsest up. Where a cycle does not contract, as when
 * convection, a negative reaction or a coupling of fields outweighs diffusion at that level's
 * scale, the level is factorized instead. If that happens on the finest level, the result is exact.
 */
final class AlgebraicLevel {
  /** A level of at most this many unknowns is factorized. */
  private static final int COARSEST = 200;

  /** A level with fewer unknowns for each rank is gathered, as messages would outweigh its work. */
  private static final int LEAST_PER_RANK = 200;

  /** A cycle that contracts by more is poor enough to give way to a factorization of fair size. */
  private static final double SLOW = 0.6;

  private static final double STALLED = 0.95;

  /** A level up to this size is tried out for every matrix, and a larger one when it is new. */
  private static final int ALWAYS_TRIED = 20_000;

  private final Unknowns unknowns;
  private final Factorization factorization = new Factorization();
  private @Nullable Coarsening coarsening;
  private @Nullable AlgebraicLevel next;
  private @Nullable AlgebraicLevel gathered;

  /** Whether the cycle with the present coarsening has failed its trial. */
  private boolean rejected;

  AlgebraicLevel(Unknowns unknowns) {
    this.unknowns = unknowns;
  }

  /** Returns a solver for this level, or null if the matrix is singular. Collective. */
  @Nullable Solver solverFor(RowMatrix a, boolean symmetric) {
    int size = a.rows().total();
    int ranks = a.space().communicator().size();
    if (ranks > 1 && size / ranks < LEAST_PER_RANK) {
      if (gathered == null) {
        gathered = new AlgebraicLevel(unknowns.map(a.rows()::gather));
      }
      Solver whole = gathered.solverFor(a.gathered(), symmetric);
      return whole == null ? null : new GatheredSolver(a.rows(), whole);
    }
    Solver cycle = size > COARSEST && canSmooth(a) ? cycleFor(a, symmetric) : null;
    return cycle != null ? cycle : factorization.solverFor(a);
  }

  private @Nullable Solver cycleFor(RowMatrix a, boolean symmetric) {
    boolean fresh = false;
    if (coarsening == null || next == null || !coarsening.suits(a)) {
      coarsening = new Coarsening(a, unknowns);
      next = new AlgebraicLevel(coarsening.coarse);
      rejected = coarsening.coarseSize() > 0.9 * a.rows().total();
      fresh = true;
    }
    if (rejected) {
      return null;
    }
    Solver coarse = null;
    if (coarsening.coarseSize() > 0) {
      coarse = next.solverFor(coarsening.project(a), symmetric);
      if (coarse == null) {
        return null;
      }
    }
    var cycle = new Cycle(a, symmetric, coarsening, coarse);
    if (fresh || a.rows().total() <= ALWAYS_TRIED || next.rejected) {
      double rate = cycle.contraction(a);
      rejected = !(rate <= (isFairToFactorize(a) ? SLOW : STALLED));
    }
    return rejected ? null : cycle;
  }

  private boolean isFairToFactorize(RowMatrix a) {
    return a.rows().total() <= (unknowns.position.length < 3 ? 300_000 : 20_000);
  }

  private static boolean canSmooth(RowMatrix matrix) {
    Csr a = matrix.local();
    boolean zeroDiagonal = false;
    for (int i = 0; i < a.size(); i++) {
      zeroDiagonal |= !Double.isFinite(1 / a.get(i, i));
    }
    return !matrix.space().any(zeroDiagonal);
  }
}
