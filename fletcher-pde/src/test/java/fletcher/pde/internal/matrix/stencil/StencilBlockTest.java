package fletcher.pde.internal.matrix.stencil;

import static org.assertj.core.api.Assertions.assertThat;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Dense;
import fletcher.pde.internal.inverse.Equation;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.mesh.Slab;
import java.util.Arrays;
import java.util.BitSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StencilBlockTest {
  private static final Space SPACE = Space.ofThreads(3);

  private static Equation general(String cells) {
    return Equation.laplacian(Dense.cells(cells))
        .withDiffusion(x -> 2 + x[0] * x[x.length - 1])
        .withVelocity(3, -2, 1)
        .withReaction(x -> 5 + x[0]);
  }

  /** Returns a layout whose lines start and end anywhere, or are empty. */
  private static Layout ragged(Slab slab) {
    var nodes = new BitSet();
    int length = slab.geometry().nodes(0);
    for (int start = 0; start < slab.nodeCount(); start += length) {
      int line = slab.globalNode(start) / length;
      if (line % 5 != 3) {
        nodes.set(start + line % 3, start + length - line % 2);
      }
    }
    return Layout.of(slab, nodes);
  }

  private static StencilBlock rectangular(Space space, Equation equation, boolean symmetric) {
    Slab slab = equation.box().local(space.communicator());
    return equation.assemble(
        new StencilBlock(space, equation.unknowns(slab), ragged(slab), symmetric));
  }

  private static double[] product(StencilBlock block, boolean transposed) {
    double[] x = Equation.random(transposed ? block.rows() : block.columns(), 1);
    var y = new double[(transposed ? block.columns() : block.rows()).size()];
    Arrays.fill(y, Double.NaN);
    if (transposed) {
      block.multiplyTranspose(1, x, 0, y, 0, false);
    } else {
      block.multiply(1, x, 0, y, 0, false);
    }
    return y;
  }

  private static void assertIs(StencilBlock block, Equation equation) {
    Layout rows = block.rows();
    Layout columns = block.columns();
    double[] forwards = Dense.product(equation, columns, Equation.random(columns, 1), rows, false);
    double[] backwards = Dense.product(equation, rows, Equation.random(rows, 1), columns, true);
    assertThat(Dense.error(product(block, false), forwards)).isLessThan(1e-13);
    assertThat(Dense.error(product(block, true), backwards)).isLessThan(1e-13);
  }

  @ParameterizedTest
  @ValueSource(strings = {"2", "50", "2x2", "7x5", "101x90", "2x2x2", "5x4x6", "17x16x15"})
  void productsAgreeWithTheCellMatricesThroughReassembly(String cells) {
    Equation varying = general(cells);
    StencilBlock block = rectangular(SPACE, varying, false);
    assertIs(block, varying);
    Equation constant = Equation.laplacian(Dense.cells(cells));
    assertIs(constant.assemble(block), constant);
    Equation drifting = constant.withVelocity(3, -2, 1).withReaction(x -> 5);
    assertIs(drifting.assemble(block), drifting);
    assertIs(varying.assemble(block), varying);
    Equation symmetric = varying.withVelocity(0, 0, 0);
    assertIs(rectangular(SPACE, symmetric, true), symmetric);
  }

  @ParameterizedTest
  @CsvSource({"7x9, 2", "4x3, 4", "4x3x7, 3"})
  void ranksGiveTheProductsOfOneProcess(String cells, int ranks) {
    Equation equation = general(cells);
    for (boolean transposed : new boolean[] {false, true}) {
      double[] expected = product(rectangular(SPACE, equation, false), transposed);
      double[] actual =
          Dense.onRanks(ranks, space -> product(rectangular(space, equation, false), transposed));
      assertThat(Dense.error(actual, expected)).isLessThan(1e-13);
    }
  }

  @Test
  void addsAScaledProductAtOffsetsAndTouchesNothingElse() {
    StencilBlock block = rectangular(SPACE, general("6x5"), false);
    var x = new double[block.columns().size() + 3];
    System.arraycopy(Equation.random(block.columns(), 1), 0, x, 3, x.length - 3);
    var y = new double[block.rows().size() + 4];
    Arrays.fill(y, 1);
    double[] expected = y.clone();
    double[] plain = product(block, false);
    for (int i = 0; i < plain.length; i++) {
      expected[i + 2] -= 3 * plain[i];
    }
    block.multiply(-3, x, 3, y, 2, true);
    assertThat(Dense.error(y, expected)).isLessThan(1e-14);
  }

  @ParameterizedTest
  @ValueSource(strings = {"9", "6x5", "3x4x5"})
  void visitedEntriesGiveTheProduct(String cells) {
    StencilBlock block = rectangular(SPACE, general(cells), false);
    double[] x = Equation.random(block.columns(), 1);
    var y = new double[block.rows().size()];
    block.forEachEntry((row, column, value) -> y[row] += value * x[column]);
    assertThat(Dense.error(y, product(block, false))).isLessThan(1e-14);
  }

  @Test
  void runsAddLikeSingleEntries() {
    Equation equation = general("6x5");
    StencilBlock single = rectangular(SPACE, equation, false);
    StencilBlock runs = rectangular(SPACE, equation, false);
    single.clear();
    runs.clear();
    double[] values = {1, 2, 3, 4};
    for (int offset : new int[] {-8, -7, -1, 0, 1, 7, 8}) {
      runs.addRun(15, 15 + offset, 4, values);
      for (int k = 0; k < 4; k++) {
        single.add(15 + k, 15 + offset + k, values[k]);
      }
    }
    single.finish();
    runs.finish();
    assertThat(product(runs, false)).isEqualTo(product(single, false)).isNotEqualTo(new double[20]);
  }

  @Test
  void doesNotFitALineWithAGap() {
    Slab slab = general("6x5").box().local(SPACE.communicator());
    assertThat(StencilBlock.fits(SPACE, ragged(slab))).isTrue();
    var nodes = new BitSet();
    nodes.set(0, slab.nodeCount());
    nodes.clear(10);
    assertThat(StencilBlock.fits(SPACE, Layout.of(slab, nodes))).isFalse();
  }

  @Test
  void aConstantStencilSharesItsLines() {
    StencilBlock block = Equation.laplacian(10, 10).withReaction(x -> 1).assemble(SPACE);
    for (int direction = 0; direction < 4; direction++) {
      assertThat(block.lower(direction, 8)).isSameAs(block.upper(direction, 2));
    }
  }
}
