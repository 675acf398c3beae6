package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.RowMethod;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.multigrid.Cycle;
import fletcher.pde.internal.inverse.multigrid.Repetition;
import fletcher.pde.internal.matrix.csr.Probes;
import fletcher.pde.internal.matrix.csr.Product;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import fletcher.pde.internal.matrix.csr.SquareMatrix;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * V-cycles for matrices of one pattern. A matrix that is close to the last one gets the same cycle,
 * and one that is less close keeps its interpolations, which cost most of a set-up. No cycle
 * changes once it is made.
 */
public final class AlgebraicMultigrid implements RowMethod {
  /** Cycles are added while Bᵀ leaves a larger share of a smooth vector as its residual. */
  private static final double ENOUGH = 0.7;

  private static final int MOST_CYCLES = 3;

  /** If the most cycles leave more, a factorization of fair size is better. */
  private static final double HOPELESS = 2.5;

  /** A change of this relative size is small beside the cycle's own error. */
  private static final double CLOSE = 0.05;

  private final Unknowns unknowns;
  private final long fairSize;
  private AlgebraicLevel finest;
  private @Nullable Made last;

  /** Takes the most unknowns at which a factorization is better than a slow cycle. */
  public AlgebraicMultigrid(Unknowns unknowns, long fairSize) {
    this.unknowns = unknowns;
    this.fairSize = fairSize;
    finest = new AlgebraicLevel(unknowns, fairSize, true);
  }

  /** Makes later cycles independent of earlier ones. */
  public void forget() {
    finest = new AlgebraicLevel(unknowns, fairSize, true);
    last = null;
  }

  /** Returns a single cycle that depends on its matrix alone, as one that defines a norm must. */
  public @Nullable Solver freshCycle(RowMatrix a) {
    return Cycle.of(new AlgebraicLevel(unknowns, fairSize, true).at(new SquareMatrix(a)));
  }

  /** Returns a single cycle, for use inside an iteration. */
  public @Nullable Solver cycle(SquareMatrix a) {
    return made(a.rows(), () -> a).map(made -> made.cycle).orElse(null);
  }

  @Override
  public @Nullable Solver solverFor(RowMatrix a) {
    return made(a, () -> new SquareMatrix(a))
        .map(Made::repetition)
        .filter(repeats -> repeats.left() <= HOPELESS || a.rows().total() > fairSize)
        .map(Repetition::solver)
        .orElse(null);
  }

  private Optional<Made> made(RowMatrix a, Supplier<SquareMatrix> square) {
    if (last == null || !last.serves(a)) {
      last = null;
      SquareMatrix matrix = square.get();
      Solver cycle = Cycle.of(finest.at(matrix));
      last = cycle == null ? null : new Made(matrix, cycle);
    }
    return Optional.ofNullable(last);
  }

  /** A cycle B, with what tells another matrix from its own: the diagonal, and A B 1. */
  private static final class Made {
    private final SquareMatrix matrix;
    private final Solver cycle;
    private final double[] smooth;
    private @Nullable Repetition repetition;

    Made(SquareMatrix matrix, Solver cycle) {
      this.matrix = matrix;
      this.cycle = cycle;
      double[] ones = new double[matrix.rows().local().size()];
      Arrays.fill(ones, 1);
      smooth = new double[ones.length];
      cycle.solve(false, ones, 0, smooth, 0);
    }

    boolean serves(RowMatrix other) {
      RowMatrix own = matrix.rows();
      if (own.anyRow(
          i -> !(Math.abs(other.local().get(i, i) / own.local().get(i, i) - 1) <= CLOSE))) {
        return false;
      }
      double[] change = new double[smooth.length];
      new Product(other).multiply(1, smooth, 0, change, 0, false);
      matrix.subtract(false, smooth, change);
      return own.space().norm(change) <= CLOSE * Math.sqrt(own.rows().total());
    }

    /** The probe is a constant plus B times noise, which holds the waves near a resonance. */
    Repetition repetition() {
      if (repetition == null) {
        RowMatrix rows = matrix.rows();
        Space space = rows.space();
        double[] other = new double[smooth.length];
        rows.forEachRow(i -> other[i] = Probes.noise(rows.rows().first() + i, 0));
        double[] probe = new double[smooth.length];
        cycle.solve(false, other, 0, probe, 0);
        space.fill(1, other);
        double scale =
            Math.copySign(space.norm(other) / space.norm(probe), space.dot(other, probe));
        space.combine(1, other, scale, probe, probe);
        repetition = new Repetition(space, matrix, probe, cycle, ENOUGH, MOST_CYCLES);
      }
      return repetition;
    }
  }
}
