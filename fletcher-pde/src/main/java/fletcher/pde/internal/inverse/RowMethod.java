package fletcher.pde.internal.inverse;

import fletcher.pde.internal.matrix.csr.RowMatrix;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes solvers for a sequence of matrices of one pattern, and keeps what they can share. */
@FunctionalInterface
public interface RowMethod {
  /** Returns a solver, or null on all ranks if the matrix is singular or does not suit. */
  @Nullable Solver solverFor(RowMatrix matrix);

  /** Returns why the last matrix has no inverse, if the method has found that out. */
  default Optional<String> failure() {
    return Optional.empty();
  }
}
