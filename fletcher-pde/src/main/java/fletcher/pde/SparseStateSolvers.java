package fletcher.pde;

import fletcher.core.problem.Problem;
import fletcher.core.problem.SparseMatrix;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.choice.MatrixSequence;
import java.util.Objects;

/**
 * Turns the entries of a hand-written problem's Jacobian into its {@link StateSolver}: a sparse
 * factorization where that is cheap or nothing else works, and otherwise algebraic multigrid. No
 * mesh is needed.
 *
 * <p>Keep one object for a problem and call it at every point. It keeps the ordering and the
 * multigrid levels while the pattern stays, and they follow the values. The object and its solvers
 * serve one thread at a time.
 */
public final class SparseStateSolvers {
  private final MatrixSequence matrices;

  /**
   * Makes solvers that run on the given threads. Under MPI each rank gives its own rows of a square
   * matrix, whose columns count the states of all ranks in rank order.
   */
  public SparseStateSolvers(Space space) {
    matrices = new MatrixSequence(Objects.requireNonNull(space, "space"));
  }

  /**
   * Returns solves with J_u, which is the whole of a square matrix and the first columns of a wider
   * one. The matrix is copied, and solvers made earlier stay valid. Collective.
   *
   * <p>For a singular matrix the solves are those of a slightly shifted one, which the optimizer
   * takes as a preconditioner. Their description says so.
   *
   * @throws IllegalArgumentException naming the cause, if the matrix has too few columns or an
   *     entry that is not finite, or if no method can invert it
   */
  public StateSolver of(SparseMatrix jacobian) {
    return matrices.solverFor(Objects.requireNonNull(jacobian, "jacobian"), null);
  }

  /**
   * Returns solves with the columns of J that {@link Problem#stateVariables} lists, in one process.
   * If they are fewer than the rows, J_u has that many leading rows.
   *
   * @throws IllegalArgumentException as {@link #of(SparseMatrix)}, or if the places repeat or are
   *     no columns
   */
  public StateSolver of(SparseMatrix jacobian, int[] stateVariables) {
    return matrices.solverFor(
        Objects.requireNonNull(jacobian, "jacobian"),
        Objects.requireNonNull(stateVariables, "stateVariables"));
  }
}
