package fletcher.pde.internal.inverse;

import static org.assertj.core.api.Assertions.assertThat;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse.Purpose;
import fletcher.pde.internal.inverse.choice.Algebra;
import fletcher.pde.internal.inverse.choice.Preference;
import fletcher.pde.internal.matrix.Action;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.testing.InverseChecks;
import java.util.Arrays;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GmresTest {
  private static final Space SPACE = Space.ofThreads(1);

  /** Divides by a number, or with 1 does nothing. */
  private record Scaling(double divisor, int size) implements Solver {
    @Override
    public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
      for (int i = 0; i < size; i++) {
        x[xOffset + i] = b[bOffset + i] / divisor;
      }
    }

    @Override
    public boolean isExact() {
      return false;
    }

    @Override
    public String description() {
      return "scaling by " + divisor;
    }
  }

  @Test
  void aLargeBoxIsSolvedExactlyByCycles() {
    Block block =
        Equation.laplacian(29, 29, 29)
            .withVelocity(3, 1, 0)
            .withDiffusion(x -> 2 + x[0])
            .assemble(SPACE);
    BlockSystem system = BlockSystem.of(block);
    Inverse inverse = new Algebra(SPACE).inverse(system, Purpose.EXACT, Preference.AUTOMATIC);
    assertThat(inverse.update(null)).isTrue();
    assertThat(InverseChecks.reduction(SPACE, system, inverse, 1)).isLessThan(1e-11);
    InverseChecks.assertTransposeIsExact(SPACE, system, inverse);
    assertThat(inverse.description()).startsWith("GMRES with geometric multigrid");
    assertThat(inverse.isExact()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStalledIterationHandsOverOrOwnsUp(boolean hasReserve) {
    // On a cyclic shift, GMRES makes no progress before it has taken as many steps as there are
    // rows.
    int n = 200;
    Action shift = (transposed, x, r) -> Arrays.setAll(r, i -> r[i] - x[(i + 1) % n]);
    double[] ones = new double[n];
    Arrays.fill(ones, 1);
    Optional<Solver> reserve = hasReserve ? Optional.of(new Scaling(4, n)) : Optional.empty();
    var gmres =
        new Gmres(SPACE, shift, ones, new Scaling(1, n), new Gmres.Vectors(), () -> reserve);
    double[] b = new double[n];
    b[0] = 1;
    double[] x = new double[n];
    gmres.solve(false, b, 0, x, 0);
    assertThat(gmres.isExact()).isEqualTo(hasReserve);
    assertThat(x[0]).isEqualTo(hasReserve ? 0.25 : 0);
  }
}
