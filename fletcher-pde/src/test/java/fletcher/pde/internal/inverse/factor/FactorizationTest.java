package fletcher.pde.internal.inverse.factor;

import static fletcher.pde.testing.InverseChecks.assertTransposeIsExact;
import static fletcher.pde.testing.InverseChecks.reduction;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.krylov.space.Space;
import fletcher.pde.Mesh;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.RowInversion;
import fletcher.pde.internal.inverse.choice.Algebra;
import fletcher.pde.internal.inverse.choice.Preference;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.BlockSystem.Coupling;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.matrix.csr.Pattern;
import fletcher.pde.internal.matrix.csr.SparseBlock;
import fletcher.pde.internal.matrix.csr.SystemMatrix;
import fletcher.pde.testing.IrregularMesh;
import fletcher.pde.testing.ThreadRanks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FactorizationTest {
  private final Mesh square = IrregularMesh.of(2, 14);

  private static Inverse factors(Space space, BlockSystem system) {
    return new Algebra(space).inverse(system, Inverse.Purpose.EXACT, Preference.FACTORIZATION);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1, 0, 0, sparse LDLT",
    "3, 1, 0, -900, sparse LDLT",
    "1, 1, 1e-6, 0, sparse LU",
    "2, 1e-6, 1, 0, sparse LU",
    "1, -1, 40, 900, sparse LU"
  })
  void invertsEachMatrixOfASequence(
      int ranks, double diffusion, double velocity, double reaction, String method) {
    ThreadRanks.run(
        ranks,
        space -> {
          var mesh = new IrregularMesh(space, square);
          Block block = mesh.operator(2, velocity, 1);
          BlockSystem system = BlockSystem.of(block);
          Inverse inverse = factors(space, system);
          assertThat(inverse.update(null)).isTrue();
          mesh.assemble(block, diffusion, velocity, reaction);
          assertThat(inverse.update(null)).isTrue();
          assertThat(inverse.description()).isEqualTo(method);
          assertThat(inverse.isExact()).isTrue();
          assertThat(reduction(space, system, inverse, 1)).isLessThan(1e-9);
          assertTransposeIsExact(space, system, inverse);
          return inverse;
        });
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1e12})
  void solversStayValidWhetherOrNotAllTheirFactorsFit(double budget) {
    var mesh = new IrregularMesh(Space.ofThreads(1), square);
    var factorization = new Factorization(budget);
    List<BlockSystem> systems = new ArrayList<>();
    List<Inverse> inverses = new ArrayList<>();
    for (double velocity : new double[] {0, 5, 50}) {
      BlockSystem system = BlockSystem.of(mesh.operator(1, velocity, 0));
      var inverse =
          new Inverse(
              new RowInversion(
                  new SystemMatrix(mesh.space, system), system, List.of(factorization.inPlace())));
      assertThat(inverse.update(null)).isTrue();
      systems.add(system);
      inverses.add(inverse);
    }
    for (int k : new int[] {0, 2, 1, 0}) {
      assertThat(reduction(mesh.space, systems.get(k), inverses.get(k), 1)).isLessThan(1e-11);
    }
  }

  @Test
  void pivotsInASystemWithoutDiagonalBlocks() {
    ThreadRanks.run(
        2,
        space -> {
          var mesh = new IrregularMesh(space, square);
          var system =
              new BlockSystem(
                  List.of(mesh.interior, mesh.interior),
                  List.of(
                      new Coupling(0, 1, mesh.operator(1, 5, 0)),
                      new Coupling(0, 1, mesh.operator(0, 0, 7)),
                      new Coupling(1, 0, mesh.operator(0, 0, 1))));
          Inverse inverse = factors(space, system);
          assertThat(inverse.update(null)).isTrue();
          assertThat(reduction(space, system, inverse, 1)).isLessThan(1e-10);
          assertTransposeIsExact(space, system, inverse);
          return inverse;
        });
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "-1, 3"})
  void shiftsAwayFromZeroAndFixesUnknownsAtInfinity(double sign, int ranks) {
    ThreadRanks.run(
        ranks,
        space -> {
          var mesh = new IrregularMesh(space, square);
          Block block = mesh.operator(sign, 0, 0);
          double[] shift =
              Arrays.stream(IrregularMesh.random(mesh.interior, 5))
                  .map(value -> value > 0.5 ? Double.POSITIVE_INFINITY : 1 + value)
                  .toArray();
          Inverse inverse = factors(space, BlockSystem.of(block));
          assertThat(inverse.update(shift)).isTrue();
          double[] b = IrregularMesh.random(mesh.interior, 6);
          double[] x = new double[b.length];
          inverse.solve(b, 0, x, 0);
          double[] ax = new double[b.length];
          block.multiply(1, x, 0, ax, 0, false);
          for (int i = 0; i < b.length; i++) {
            if (Double.isInfinite(shift[i])) {
              assertThat(x[i]).isZero();
            } else {
              assertThat(ax[i] + sign * shift[i] * x[i]).isCloseTo(b[i], within(1e-12));
            }
          }
          return inverse;
        });
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "1, 2", "0, 0", "NaN, 0"})
  void refusesASingularMatrix(double diffusion, double velocity) {
    var mesh = new IrregularMesh(Space.ofThreads(1), square);
    Layout all = Layout.all(mesh.local);
    var block = new SparseBlock(new Pattern(mesh.space, all, all), false);
    mesh.assemble(block, diffusion, velocity, 0);
    Inverse inverse = factors(mesh.space, BlockSystem.of(block));
    assertThat(inverse.update(null)).isFalse();
    assertThat(inverse.failure()).endsWith(Double.isNaN(diffusion) ? "not finite" : "singular");
  }
}
