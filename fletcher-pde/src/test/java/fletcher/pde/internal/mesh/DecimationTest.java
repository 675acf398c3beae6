package fletcher.pde.internal.mesh;

import static fletcher.pde.Meshes.geometryOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.pde.testing.IrregularMesh;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DecimationTest {
  @ParameterizedTest
  @CsvSource({"2, 40, 0.4", "3, 20, 0.5"})
  void keepsTheDomainAndItsNames(int dimension, int cells, double share) {
    var fine =
        (Triangulation)
            geometryOf(
                IrregularMesh.of(dimension, cells)
                    .withRegion("corner", x -> Math.hypot(x[0], x[1]) < 0.3)
                    .withBoundary("floor", x -> x[1] < 1e-9));

    Triangulation coarse = Decimation.of(fine).orElseThrow();

    assertThat((double) coarse.cellCount()).isLessThan(share * fine.cellCount());
    // Sizes are added without their signs, so a fold would show as a surplus.
    assertThat(size(coarse, IntStream.range(0, (int) coarse.cellCount())))
        .isCloseTo(1, within(1e-12));
    assertThat(size(coarse, coarse.region("corner").stream()))
        .isCloseTo(size(fine, fine.region("corner").stream()), within(1e-12));
    assertThat(coarse.boundary().count()).isEqualTo(fine.boundary().count());
    assertThat(coarse.boundary("floor").count()).isEqualTo(fine.boundary("floor").count());
  }

  @Test
  void givesNothingIfMostNodesLieOnTheBoundary() {
    assertThat(Decimation.of((Triangulation) geometryOf(IrregularMesh.of(2, 3)))).isEmpty();
  }

  private static double size(Triangulation mesh, IntStream cells) {
    int d = mesh.dimension();
    return cells
        .mapToDouble(
            cell -> {
              double[] corners =
                  IntStream.range(0, d * (d + 1))
                      .mapToDouble(i -> mesh.coordinate(mesh.corner(cell, i / d), i % d))
                      .toArray();
              return Math.abs(Simplex.determinant(d, corners)) / (d == 2 ? 2 : 6);
            })
        .sum();
  }
}
