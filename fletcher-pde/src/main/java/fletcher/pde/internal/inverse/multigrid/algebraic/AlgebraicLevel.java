package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.factor.Factorization;
import fletcher.pde.internal.inverse.multigrid.Contraction;
import fletcher.pde.internal.inverse.multigrid.CycleLevel;
import fletcher.pde.internal.inverse.multigrid.Passes;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import fletcher.pde.internal.matrix.csr.SquareMatrix;
import org.jspecify.annotations.Nullable;

/**
 * One level of a hierarchy for a sequence of matrices. It holds the next, so that their
 * interpolations serve again while the matrix changes little.
 *
 * <p>Each new level is tried out. A cycle does not contract where convection, a negative reaction
 * or a coupling of fields outweighs diffusion at that level's scale. With convection it may also
 * let an error grow a thousandfold before it shrinks, which a preconditioner cannot afford.
 */
final class AlgebraicLevel {
  /** A level of at most this many unknowns is factorized. */
  private static final int COARSEST = 200;

  /** A level with fewer unknowns for each rank is gathered. */
  private static final int LEAST_PER_RANK = 200;

  /** A cycle that contracts by more is poor enough to give way to a factorization of fair size. */
  private static final double SLOW = 0.6;

  private static final double STALLED = 0.95;

  /** A next level that keeps more than this share of the unknowns saves nothing. */
  private static final double LARGEST_SHARE = 0.9;

  /** A level up to this size is tried out for every matrix, and a larger one when it is new. */
  private static final int ALWAYS_TRIED = 20_000;

  private final Unknowns unknowns;
  private final long fairSize;
  private final boolean isFinest;
  private final Factorization factorization = new Factorization();
  private @Nullable Coarsening coarsening;
  private @Nullable AlgebraicLevel next;
  private @Nullable AlgebraicLevel whole;

  /** Whether the cycle with the present coarsening has failed its trial. */
  private boolean rejected;

  /** Takes the most unknowns at which a factorization is better than a slow cycle. */
  AlgebraicLevel(Unknowns unknowns, long fairSize, boolean isFinest) {
    this.unknowns = unknowns;
    this.fairSize = fairSize;
    this.isFinest = isFinest;
  }

  /** Returns the level for one matrix of the sequence. */
  CycleLevel at(SquareMatrix matrix) {
    return new Present(matrix);
  }

  private final class Present implements CycleLevel {
    private final SquareMatrix matrix;
    private final RowMatrix a;
    private final int size;
    private boolean isNew;

    Present(SquareMatrix matrix) {
      this.matrix = matrix;
      a = matrix.rows();
      size = a.rows().total();
    }

    @Override
    public Shares shares() {
      return a.rows();
    }

    @Override
    public boolean isThin() {
      int ranks = a.space().communicator().size();
      return ranks > 1 && size / ranks < LEAST_PER_RANK;
    }

    @Override
    public CycleLevel gathered() {
      if (whole == null) {
        whole = new AlgebraicLevel(unknowns.map(a.rows()::gather), fairSize, isFinest);
      }
      return whole.at(new SquareMatrix(a.gathered(), matrix.isSymmetric()));
    }

    @Override
    public @Nullable Passes passes() {
      double[] inverseDiagonal = new double[a.local().size()];
      a.forEachRow(i -> inverseDiagonal[i] = 1 / a.local().get(i, i));
      if (size <= COARSEST || !Double.isFinite(a.space().maxAbs(inverseDiagonal))) {
        return null;
      }
      if (coarsening == null || next == null || !coarsening.suits(a)) {
        coarsening = new Coarsening(a, inverseDiagonal, unknowns);
        next = new AlgebraicLevel(coarsening.coarse, fairSize, false);
        rejected = coarsening.coarseSize() > LARGEST_SHARE * size;
        isNew = true;
      }
      return rejected ? null : new SweepPair(matrix, inverseDiagonal, coarsening, next);
    }

    @Override
    public boolean accepts(Solver cycle) {
      if (isNew || size <= ALWAYS_TRIED || (next != null && next.rejected)) {
        var trial = Contraction.of(a.space(), matrix, a.rows(), cycle);
        boolean overshoots = !matrix.isSymmetric() && trial.growth() > 1;
        rejected =
            size <= fairSize ? overshoots || !(trial.rate() <= SLOW) : !(trial.rate() <= STALLED);
      }
      return !rejected;
    }

    /** The factors of the whole system are another method's. */
    @Override
    public @Nullable Solver factorized() {
      return isFinest ? null : factorization.solverFor(a);
    }
  }

  /**
   * A forward sweep, the coarse correction and a backward sweep. The transpose is the same for Aᵀ.
   */
  private static final class SweepPair implements Passes {
    private final FusedSweep plain;
    private final FusedSweep transpose;
    private final double[] residual;

    /** Handed over once, so that a cycle does not keep the coarse matrix alive. */
    private @Nullable CycleLevel coarser;

    SweepPair(
        SquareMatrix a, double[] inverseDiagonal, Coarsening coarsening, AlgebraicLevel next) {
      plain = new FusedSweep(a.rows(), coarsening, inverseDiagonal);
      transpose =
          a.isSymmetric() ? plain : new FusedSweep(a.transposedRows(), coarsening, inverseDiagonal);
      residual = new double[Math.max(plain.coarseValues.length, transpose.coarseValues.length)];
      if (coarsening.coarseSize() > 0) {
        coarser = next.at(new SquareMatrix(coarsening.project(a.rows()), a.isSymmetric()));
      }
    }

    @Override
    public @Nullable CycleLevel coarser() {
      CycleLevel level = coarser;
      coarser = null;
      return level;
    }

    @Override
    public double[] down(boolean transposed, double[] b, int offset) {
      sweep(!transposed).down(b, offset, sweep(transposed), residual);
      return residual;
    }

    @Override
    public double[] correction(boolean transposed) {
      return sweep(transposed).coarseValues;
    }

    @Override
    public void up(boolean transposed, double[] x, int offset) {
      sweep(transposed).up(x, offset);
    }

    private FusedSweep sweep(boolean transposed) {
      return transposed ? transpose : plain;
    }

    @Override
    public String description() {
      return "algebraic multigrid";
    }
  }
}
