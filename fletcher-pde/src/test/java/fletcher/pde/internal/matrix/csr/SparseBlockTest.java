package fletcher.pde.internal.matrix.csr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import fletcher.krylov.space.Space;
import fletcher.pde.Mesh;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.testing.IrregularMesh;
import fletcher.pde.testing.ThreadRanks;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SparseBlockTest {
  @ParameterizedTest
  @CsvSource({
    "2, 7, 1, false",
    "2, 7, 3, false",
    "2, 7, 3, true",
    "3, 4, 4, true",
    "2, 2, 4, true"
  })
  void productsEqualTheSumOverCells(int dimension, int cells, int ranks, boolean transpose) {
    Mesh mesh = IrregularMesh.of(dimension, cells);
    var whole = new IrregularMesh(Space.ofThreads(1), mesh);
    Layout all = Layout.all(whole.local);
    Layout in = transpose ? whole.interior : all;
    Layout out = transpose ? all : whole.interior;
    double[] x = IrregularMesh.random(in, 1);
    double[] expected = IrregularMesh.random(out, 2);
    whole.forEachContribution(
        cell -> 1,
        3,
        5,
        (row, column, value) -> {
          int i = out.entry(transpose ? column : row);
          int j = in.entry(transpose ? row : column);
          if (i >= 0 && j >= 0) {
            expected[i] -= 2 * value * x[j];
          }
        });

    List<double[]> shares =
        ThreadRanks.run(ranks, space -> secondProduct(new IrregularMesh(space, mesh), transpose));

    assertThat(shares.stream().flatMapToDouble(Arrays::stream).toArray())
        .containsExactly(expected, within(1e-12));
  }

  /** Multiplies after a first assembly, then returns the product after a second, at offsets. */
  private static double[] secondProduct(IrregularMesh mesh, boolean transpose) {
    var block =
        new SparseBlock(new Pattern(mesh.space, mesh.interior, Layout.all(mesh.local)), false);
    double[] x = shifted(IrregularMesh.random(transpose ? block.rows() : block.columns(), 1), 2);
    double[] y = {};
    for (double diffusion : new double[] {9, 1}) {
      mesh.assemble(block, diffusion, 3, 5);
      y = shifted(IrregularMesh.random(transpose ? block.columns() : block.rows(), 2), 3);
      if (transpose) {
        block.multiplyTranspose(-2, x, 2, y, 3, true);
      } else {
        block.multiply(-2, x, 2, y, 3, true);
      }
    }
    return Arrays.copyOfRange(y, 3, y.length);
  }

  private static double[] shifted(double[] values, int offset) {
    double[] longer = new double[offset + values.length];
    System.arraycopy(values, 0, longer, offset, values.length);
    return longer;
  }

  @Test
  void refusesAnEntryOutsideThePattern() {
    var mesh = new IrregularMesh(Space.ofThreads(1), IrregularMesh.of(2, 5));
    Layout all = Layout.all(mesh.local);
    var block = new SparseBlock(new Pattern(mesh.space, all, all), true);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> block.add(0, all.size() - 1, 1))
        .withMessageContaining("share no cell");
  }
}
