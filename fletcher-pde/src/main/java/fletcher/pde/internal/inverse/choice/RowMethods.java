package fletcher.pde.internal.inverse.choice;

import fletcher.pde.internal.inverse.Gmres;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.block.BlockTriangular;
import fletcher.pde.internal.inverse.block.Saddle;
import fletcher.pde.internal.inverse.factor.Factorization;
import fletcher.pde.internal.inverse.multigrid.algebraic.AlgebraicMultigrid;
import fletcher.pde.internal.inverse.multigrid.algebraic.Unknowns;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import fletcher.pde.internal.matrix.csr.SquareMatrix;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The methods for compressed rows of one pattern, with all that they keep from matrix to matrix.
 */
final class RowMethods {
  final Crossover crossover;
  final Factorization factorization = new Factorization();
  final AlgebraicMultigrid multigrid;
  private final Gmres.Vectors vectors = new Gmres.Vectors();
  private final Unknowns unknowns;
  private @Nullable BlockTriangular blocks;
  private int[] multipliers = {};

  RowMethods(Unknowns unknowns, Crossover crossover) {
    this.unknowns = unknowns;
    this.crossover = crossover;
    multigrid = new AlgebraicMultigrid(unknowns, crossover.fair());
  }

  void forget() {
    multigrid.forget();
    blocks = null;
  }

  /** Returns a cycle. A saddle point has none that serves alone, so it is solved by iteration. */
  @Nullable Solver approximate(RowMatrix a) {
    Optional<Saddle> saddle = Saddle.of(a);
    return saddle.isPresent() ? iterated(a, saddle.get()) : multigrid.solverFor(a);
  }

  /** Returns the same without repeats, for use inside an iteration. */
  @Nullable Solver cycle(RowMatrix a) {
    Optional<Saddle> saddle = Saddle.of(a);
    return saddle.isPresent() ? iterated(a, saddle.get()) : multigrid.cycle(new SquareMatrix(a));
  }

  /** Returns an exact solver that needs no factors of the whole matrix. */
  @Nullable Solver iterated(RowMatrix a) {
    Optional<Saddle> saddle = Saddle.of(a);
    if (saddle.isPresent()) {
      return iterated(a, saddle.get());
    }
    var square = new SquareMatrix(a);
    Solver cycle = multigrid.cycle(square);
    return cycle == null ? null : gmres(square, a.diagonal(), cycle);
  }

  private @Nullable Solver iterated(RowMatrix a, Saddle saddle) {
    if (blocks == null
        || a.space().any(!Arrays.equals(multipliers, saddle.multipliers().members()))) {
      blocks = new BlockTriangular(saddle, unknowns, crossover.fair());
      multipliers = saddle.multipliers().members();
    }
    Solver preconditioner = blocks.solverFor(saddle);
    return preconditioner == null
        ? null
        : gmres(new SquareMatrix(a), saddle.diagonal(), preconditioner);
  }

  private Solver gmres(SquareMatrix a, double[] diagonal, Solver preconditioner) {
    return new Gmres(
        a.rows().space(),
        a,
        diagonal,
        preconditioner,
        vectors,
        () -> Optional.ofNullable(factorization.solverFor(a.rows())));
  }
}
