package fletcher.pde.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.BlockSystem.Coupling;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Checks an inverse B against the products of its system A. All methods are collective. */
public final class InverseChecks {
  private InverseChecks() {}

  public static double[] random(BlockSystem system, int seed) {
    return IntStream.range(0, system.fields().size())
        .mapToObj(f -> IrregularMesh.random(system.fields().get(f), 10L * seed + f))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  public static double[] multiply(BlockSystem system, double[] x) {
    double[] y = new double[x.length];
    for (Coupling c : system.couplings()) {
      c.block()
          .multiply(1, x, system.offset(c.columnField()), y, system.offset(c.rowField()), true);
    }
    return y;
  }

  /** Returns by how much so many steps of e ← e − BAe shrink a random error. */
  public static double reduction(Space space, BlockSystem system, Inverse inverse, int steps) {
    double[] error = random(system, 1);
    double first = space.norm(error);
    double[] correction = new double[error.length];
    for (int step = 0; step < steps; step++) {
      inverse.solve(multiply(system, error), 0, correction, 0);
      space.axpy(-1, correction, error);
    }
    return space.norm(error) / first;
  }

  /** Checks yᵀ(B x) = xᵀ(Bᵀy), with the second solve at offsets. */
  public static void assertTransposeIsExact(Space space, BlockSystem system, Inverse inverse) {
    double[] x = random(system, 2);
    double[] y = random(system, 3);
    int n = x.length;
    double[] bx = new double[n];
    inverse.solve(x, 0, bx, 0);
    double[] in = new double[n + 1];
    System.arraycopy(y, 0, in, 1, n);
    double[] out = new double[n + 2];
    inverse.solveTranspose(in, 1, out, 2);
    assertThat(space.dot(x, Arrays.copyOfRange(out, 2, n + 2)))
        .isCloseTo(space.dot(y, bx), within(1e-11 * space.norm(y) * space.norm(bx)));
  }
}
