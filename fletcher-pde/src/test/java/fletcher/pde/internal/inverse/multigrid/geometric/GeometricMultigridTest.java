package fletcher.pde.internal.inverse.multigrid.geometric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Dense;
import fletcher.pde.internal.inverse.Equation;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.Inverse.Purpose;
import fletcher.pde.internal.inverse.NormalEquations;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.matrix.stencil.StencilBlock;
import fletcher.pde.internal.mesh.Slab;
import java.util.Arrays;
import java.util.BitSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GeometricMultigridTest {
  private static final Space SPACE = Space.ofThreads(1);

  private static Equation equation(String kind, String cells) {
    Equation laplacian = Equation.laplacian(Dense.cells(cells));
    return switch (kind) {
      case "plain" -> laplacian;
      case "negated" -> laplacian.withDiffusion(x -> -1);
      case "free" -> laplacian.fixedOn().withReaction(x -> 1);
      case "smooth" -> laplacian.withDiffusion(x -> Math.exp(2 * Math.sin(3 * x[0]) * x[1]));
      case "jump" -> laplacian.withDiffusion(x -> Math.hypot(x[0] - 0.2, x[1]) < 0.4 ? 1000 : 1);
      case "rough" ->
          laplacian.withDiffusion(x -> 2.5 + 1.5 * Math.sin(1e5 * (x[0] + 3) * (x[1] + 2)));
      case "cosh" -> laplacian.withReaction(x -> Math.cosh(7 * (1 - x[0] * x[0]) * x[1]));
      case "drift" -> laplacian.withVelocity(3, 1, -1);
      case "wave" -> laplacian.withReaction(x -> -8);
      default ->
          equation("smooth", cells)
              .fixedOn("top")
              .withVelocity(0.4, -0.3, 0.2)
              .withReaction(x -> 9);
    };
  }

  private static Inverse cycle(Space space, Block block, Purpose purpose) {
    return new Inverse(
        GeometricMultigrid.of(space, BlockSystem.of(block), purpose, Long.MAX_VALUE).orElseThrow());
  }

  private static double[] apply(Space space, Equation equation, boolean transposed) {
    Block block = equation.assemble(space);
    Inverse cycle = cycle(space, block, Purpose.PRECONDITIONER);
    assertThat(cycle.update(null)).isTrue();
    return apply(cycle, Equation.random(block.rows(), transposed ? 2 : 1), transposed);
  }

  private static double[] apply(Inverse cycle, double[] b, boolean transposed) {
    var in = new double[b.length + 2];
    System.arraycopy(b, 0, in, 2, b.length);
    var out = new double[b.length + 1];
    if (transposed) {
      cycle.solveTranspose(in, 2, out, 1);
    } else {
      cycle.solve(in, 2, out, 1);
    }
    return Arrays.copyOfRange(out, 1, out.length);
  }

  @ParameterizedTest
  @CsvSource({
    "plain, 32x32, 0, 8",
    "plain, 256x256, 0, 8",
    "plain, 131x127, 0, 8",
    "plain, 65x65, 100, 12",
    "plain, 200x13, 0, 8",
    "plain, 9x200, 0, 8",
    "plain, 2x300, 0, 8",
    "plain, 17x13x15, 0, 15",
    "negated, 97x97, 100, 12",
    "free, 97x64, 0, 10",
    "smooth, 97x97, 0, 8",
    "jump, 32x32, 0, 22",
    "jump, 128x128, 0, 22",
    "rough, 128x128, 0, 12",
    "cosh, 100x100, 100, 13",
    "drift, 97x97, 0, 10",
    "wave, 97x97, 0, 9",
    "plain, 97x97, 1e4, 11"
  })
  void preconditionsTheNormalEquations(String kind, String cells, double shift, int most) {
    Equation equation = equation(kind, cells);
    Block block = equation.assemble(SPACE);
    var diagonal = new double[block.rows().size()];
    Arrays.fill(diagonal, shift * equation.cubeVolume());
    Inverse cycle = cycle(SPACE, block, Purpose.PRECONDITIONER);
    assertThat(cycle.update(diagonal)).isTrue();
    assertThat(NormalEquations.iterations(SPACE, block, diagonal, cycle, 1e-8)).isBetween(1, most);
  }

  @Test
  void convergesWithAShiftFromZeroToInfinity() {
    Block block = equation("plain", "90x90").assemble(SPACE);
    Layout layout = block.rows();
    double[] shift =
        Arrays.stream(layout.nodes())
            .mapToDouble(
                node -> layout.mesh().coordinate(node, 0) + layout.mesh().coordinate(node, 1))
            .map(s -> s < 0 ? 0 : s > 1 ? Double.POSITIVE_INFINITY : Math.pow(1e20, s) * 1e-6)
            .toArray();
    Inverse cycle = cycle(SPACE, block, Purpose.PRECONDITIONER);
    assertThat(cycle.update(shift)).isTrue();
    double[] error = Equation.random(layout, 1);
    var residual = new double[error.length];
    for (int k = 0; k < 10; k++) {
      block.multiply(1, error, 0, residual, 0, false);
      for (int i = 0; i < error.length; i++) {
        error[i] = Double.isFinite(shift[i]) ? error[i] : 0;
        residual[i] += Double.isFinite(shift[i]) ? shift[i] * error[i] : 0;
      }
      SPACE.axpy(-1, apply(cycle, residual, false), error);
    }
    assertThat(SPACE.maxAbs(error)).isLessThan(1e-7);
  }

  @ParameterizedTest
  @CsvSource({
    "general, 2x2",
    "general, 77x70",
    "general, 100x9",
    "general, 8x101",
    "general, 13x12x11",
    "general, 30x5x6",
    "general, 5x30x6",
    "rough, 90x90"
  })
  void hasAnExactTranspose(String kind, String cells) {
    Equation equation = equation(kind, cells).withVelocity(0.4, -0.3, 0.2);
    Layout layout = equation.assemble(SPACE).rows();
    assertThat(SPACE.dot(apply(SPACE, equation, false), Equation.random(layout, 2)))
        .isCloseTo(
            SPACE.dot(apply(SPACE, equation, true), Equation.random(layout, 1)),
            withinPercentage(1e-9));
  }

  @Test
  void isSymmetricAndPositiveAsARieszMap() {
    Block block = equation("free", "70x61").assemble(SPACE);
    Inverse cycle = cycle(SPACE, block, Purpose.RIESZ_MAP);
    assertThat(cycle.update(null)).isTrue();
    double[] x = Equation.random(block.rows(), 1);
    double[] y = Equation.random(block.rows(), 2);
    assertThat(SPACE.dot(apply(cycle, x, false), y))
        .isCloseTo(SPACE.dot(apply(cycle, y, false), x), withinPercentage(1e-9));
    assertThat(SPACE.dot(apply(cycle, x, false), x)).isPositive();
  }

  @ParameterizedTest
  @CsvSource({
    "general, 90x91, 2",
    "plain, 90x90, 3",
    "negated, 200x45, 4",
    "general, 7x120, 3",
    "plain, 30x3, 4",
    "general, 9x10x31, 2",
    "plain, 20x19x29, 3",
    "wave, 70x70, 2",
    "rough, 90x90, 3"
  })
  void ranksAndThreadsGiveTheCycleOfOneThread(String kind, String cells, int parts) {
    Equation equation = equation(kind, cells);
    if (kind.equals("general")) {
      // Without a mass term no rank or thread rounds a line to its neighbour.
      equation = equation.withReaction(x -> 0);
    }
    Equation shared = equation;
    for (boolean transposed : new boolean[] {false, true}) {
      double[] expected = apply(SPACE, shared, transposed);
      double[] ranks = Dense.onRanks(parts, space -> apply(space, shared, transposed));
      assertThat(Dense.error(ranks, expected)).isLessThan(1e-9);
      double[] threads = apply(Space.ofThreads(parts), shared, transposed);
      assertThat(Dense.error(threads, expected)).isLessThan(1e-9);
    }
  }

  @Test
  void anUpdateLeavesNothingOfEarlierMatrices() {
    Equation last = equation("cosh", "60x50");
    StencilBlock block = last.assemble(SPACE);
    Inverse cycle = cycle(SPACE, block, Purpose.PRECONDITIONER);
    var poison = new double[block.rows().size()];
    Arrays.fill(poison, Double.NaN);
    for (String kind : new String[] {"drift", "jump", "negated"}) {
      equation(kind, "60x50").assemble(block);
      assertThat(cycle.update(null)).isTrue();
      apply(cycle, poison, false);
    }
    last.assemble(block);
    assertThat(cycle.update(null)).isTrue();
    assertThat(apply(cycle, Equation.random(block.rows(), 1), false))
        .isEqualTo(apply(SPACE, last, false));
  }

  @Test
  void refusesMatricesThatItCannotSmooth() {
    Equation plain = equation("plain", "40x40");
    Equation[] unsuited = {
      plain.withVelocity(500, 0),
      plain.withReaction(x -> -2000),
      plain.withDiffusion(x -> x[0]),
      plain.withReaction(x -> x[0] > 0.9 ? Double.NaN : 1),
      plain.withDiffusion(x -> Math.sin(7 * x[0]) * Math.sin(7 * x[1]) > 0 ? 1e4 : 1),
      plain.fixedOn()
    };
    for (Equation equation : unsuited) {
      Inverse cycle = cycle(SPACE, equation.assemble(SPACE), Purpose.PRECONDITIONER);
      assertThat(cycle.update(null)).isFalse();
    }
  }

  @Test
  void doesNotFitALayoutWithAHole() {
    Slab slab = equation("plain", "8x8").box().local(SPACE.communicator());
    var nodes = new BitSet();
    nodes.set(1, slab.nodeCount());
    Layout layout = Layout.of(slab, nodes);
    var system = BlockSystem.of(new StencilBlock(SPACE, layout, layout, true));
    assertThat(GeometricMultigrid.of(SPACE, system, Purpose.PRECONDITIONER, 0)).isEmpty();
  }
}
