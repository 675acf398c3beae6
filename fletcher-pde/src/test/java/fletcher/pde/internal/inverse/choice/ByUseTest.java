package fletcher.pde.internal.inverse.choice;

import static org.assertj.core.api.Assertions.assertThat;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Equation;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.Inverse.Purpose;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.testing.InverseChecks;
import org.junit.jupiter.api.Test;

class ByUseTest {
  private final BlockSystem system =
      BlockSystem.of(
          Equation.laplacian(20, 20).withDiffusion(x -> 2 + x[0]).assemble(Space.ofThreads(1)));
  private final Algebra algebra = new Algebra(Space.ofThreads(1));
  private final Inverse inverse = algebra.inverse(system, Purpose.EXACT, Preference.AUTOMATIC);

  /** Returns the method of the last of some updates, each followed by so many solves. */
  private String methodAfter(int updates, int solves) {
    for (int k = 0; k < updates * solves; k++) {
      assertThat(k % solves > 0 || inverse.update(null)).isTrue();
      assertThat(InverseChecks.reduction(Space.ofThreads(1), system, inverse, 1)).isLessThan(1e-11);
    }
    return inverse.description();
  }

  @Test
  void matricesThatServeOneSolveEachAreNotFactorized() {
    assertThat(methodAfter(10, 5)).startsWith("sparse");
    assertThat(methodAfter(10, 1)).startsWith("GMRES");
    assertThat(methodAfter(2, 5)).startsWith("sparse");
    assertThat(methodAfter(10, 1)).startsWith("GMRES");
    algebra.forget();
    assertThat(methodAfter(1, 1)).startsWith("sparse");
  }
}
