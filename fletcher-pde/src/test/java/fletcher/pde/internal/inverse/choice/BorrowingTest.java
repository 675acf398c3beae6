package fletcher.pde.internal.inverse.choice;

import static org.assertj.core.api.Assertions.assertThat;

import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.RowInversion;
import fletcher.pde.internal.inverse.factor.Factorization;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.csr.SystemMatrix;
import fletcher.pde.testing.InverseChecks;
import fletcher.pde.testing.IrregularMesh;
import fletcher.pde.testing.ThreadRanks;
import java.util.List;
import org.junit.jupiter.api.Test;

class BorrowingTest {
  @Test
  void onlyACloseMatrixGetsTheLastFactors() {
    ThreadRanks.run(
        2,
        space -> {
          var mesh = new IrregularMesh(space, IrregularMesh.of(2, 14));
          Block block = mesh.operator(1, 5, 0);
          BlockSystem system = BlockSystem.of(block);
          var inverse =
              new Inverse(
                  new RowInversion(
                      new SystemMatrix(space, system),
                      system,
                      List.of(new Borrowing(new Factorization()))));
          for (double velocity : new double[] {5, 5.01, 9, 9.01}) {
            mesh.assemble(block, 1, velocity, 0);
            assertThat(inverse.update(null)).isTrue();
            assertThat(inverse.isExact()).isEqualTo(velocity == Math.rint(velocity));
            assertThat(inverse.isCostly()).isTrue();
            assertThat(InverseChecks.reduction(space, system, inverse, 3)).isLessThan(1e-8);
          }
          return inverse;
        });
  }
}
