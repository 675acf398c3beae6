package fletcher.pde.internal.inverse;

import static org.assertj.core.api.Assertions.assertThat;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse.Purpose;
import fletcher.pde.internal.inverse.choice.Algebra;
import fletcher.pde.internal.inverse.factor.IntervalInverse;
import fletcher.pde.internal.inverse.transform.SineTransform;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.BlockSystem.Coupling;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.mesh.Slab;
import fletcher.pde.testing.ThreadRanks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExactInversesTest {
  private static final Space SPACE = Space.ofThreads(2);

  /** Returns the largest error in recovering a random x from (A + shift) x and its transpose. */
  private static double error(Space space, BlockSystem system, Inverse inverse, double shift) {
    var diagonal = new double[system.size()];
    Arrays.fill(diagonal, Math.abs(shift));
    assertThat(inverse.update(diagonal)).isTrue();
    assertThat(inverse.isExact()).isTrue();
    double[] x = new Random(space.communicator().rank()).doubles(system.size()).toArray();
    double[] b = Arrays.stream(x).map(value -> shift * value).toArray();
    double[] c = b.clone();
    for (Coupling coupling : system.couplings()) {
      int rows = system.offset(coupling.rowField());
      int columns = system.offset(coupling.columnField());
      coupling.block().multiply(1, x, columns, b, rows, true);
      coupling.block().multiplyTranspose(1, x, rows, c, columns, true);
    }
    var solution = new double[x.length];
    inverse.solve(b, 0, solution, 0);
    double forwards = Dense.error(solution, x);
    inverse.solveTranspose(c, 0, solution, 0);
    return Math.max(forwards, Dense.error(solution, x));
  }

  private static Inverse sine(BlockSystem system, Purpose purpose) {
    return new Inverse(SineTransform.of(SPACE, system, purpose).orElseThrow());
  }

  @ParameterizedTest
  @CsvSource({"2, 1, 1", "40, 1, 1", "40, 1, 3", "3, 1, 4", "41, 2, 1", "41, 2, 4", "6, 3, 4"})
  void invertsCoupledFieldsOnAnInterval(int cells, int fields, int ranks) {
    Equation equation = Equation.laplacian(cells);
    List<Double> errors =
        ThreadRanks.run(
            ranks,
            space -> {
              Slab slab = equation.box().local(space.communicator());
              List<Layout> layouts =
                  List.of(
                          equation.unknowns(slab),
                          equation.fixedOn("right").unknowns(slab),
                          Layout.all(slab))
                      .subList(0, fields);
              List<Coupling> couplings = new ArrayList<>();
              for (int k = 0; k < fields * fields; k++) {
                int i = k / fields;
                int j = k % fields;
                Equation part =
                    equation
                        .withDiffusion(x -> i == j ? 1 : 0.1 * x[0])
                        .withVelocity(30.0 * (i - j) + 2)
                        .withReaction(x -> 3 + i + x[0]);
                Block block = new Algebra(space).block(layouts.get(i), layouts.get(j), false);
                couplings.add(new Coupling(i, j, part.assemble(block)));
              }
              var system = new BlockSystem(layouts, couplings);
              Inverse inverse = new Inverse(IntervalInverse.of(system).orElseThrow());
              return Math.max(error(space, system, inverse, 20), error(space, system, inverse, 0));
            });
    assertThat(errors).allMatch(error -> error < 1e-10);
  }

  @Test
  void exchangesRowsWhereTheDiagonalIsZero() {
    Equation transport = Equation.laplacian(41).withDiffusion(x -> 0).withVelocity(1);
    var system = BlockSystem.of(transport.assemble(SPACE));
    assertThat(error(SPACE, system, new Inverse(IntervalInverse.of(system).orElseThrow()), 0))
        .isLessThan(1e-12);
  }

  @Test
  void reportsASingularBand() {
    var system = BlockSystem.of(Equation.laplacian(30).fixedOn().assemble(SPACE));
    assertThat(new Inverse(IntervalInverse.of(system).orElseThrow()).update(null)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"2x2", "16x16", "101x97", "7x40", "2x5x3", "11x8x9"})
  void sineTransformIsExactForConstantDiffusionAndAShift(String cells) {
    for (double sign : new double[] {1, -1}) {
      Equation equation = Equation.laplacian(Dense.cells(cells)).withDiffusion(x -> 3 * sign);
      var system = BlockSystem.of(equation.assemble(SPACE));
      Inverse inverse = sine(system, Purpose.EXACT);
      assertThat(error(SPACE, system, inverse, 0)).isLessThan(1e-11);
      assertThat(error(SPACE, system, inverse, 0.3 * sign)).isLessThan(1e-11);
    }
  }

  @Test
  void sineTransformClaimsNoExactnessThatItLacks() {
    Equation plain = Equation.laplacian(20, 20);
    Equation[] inexact = {
      plain.withReaction(x -> 1),
      plain.withVelocity(1e-3, 0),
      plain.withDiffusion(x -> x[0] > 0.9 && x[1] < -0.9 ? 1 + 1e-9 : 1)
    };
    for (Equation equation : inexact) {
      var system = BlockSystem.of(equation.assemble(SPACE));
      assertThat(sine(system, Purpose.EXACT).update(null)).isFalse();
      Inverse approximate = sine(system, Purpose.PRECONDITIONER);
      assertThat(approximate.update(null)).isTrue();
      assertThat(approximate.isExact()).isFalse();
    }
    var free = BlockSystem.of(plain.fixedOn("left").assemble(SPACE));
    assertThat(SineTransform.of(SPACE, free, Purpose.EXACT)).isEmpty();
  }
}
