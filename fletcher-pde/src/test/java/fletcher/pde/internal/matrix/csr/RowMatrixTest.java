package fletcher.pde.internal.matrix.csr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.halo.Shares;
import fletcher.pde.testing.ThreadRanks;
import java.util.Random;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowMatrixTest {
  /** With 7 ranks, some own no column of P. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 7})
  void tripleProductEqualsTheDenseOne(int ranks) {
    var random = new Random(ranks);
    DMatrixRMaj a = sparse(23, 23, random);
    DMatrixRMaj p = sparse(23, 5, random);
    DMatrixRMaj expected = CommonOps_DDRM.multTransA(p, CommonOps_DDRM.mult(a, p, null), null);

    ThreadRanks.run(
        ranks,
        space -> {
          RowMatrix shared = share(space, p);
          Csr actual = shared.transpose().times(share(space, a), shared).gathered().local();
          for (int k = 0; k < 25; k++) {
            assertThat(actual.get(k / 5, k % 5)).isCloseTo(expected.get(k), within(1e-12));
          }
          return actual;
        });
  }

  private static DMatrixRMaj sparse(int rows, int columns, Random random) {
    var matrix = new DMatrixRMaj(rows, columns);
    for (int k = 0; k < 2 * rows; k++) {
      matrix.set(random.nextInt(rows), random.nextInt(columns), random.nextGaussian());
    }
    return matrix;
  }

  private static RowMatrix share(Space space, DMatrixRMaj dense) {
    Shares rows = evenly(space, dense.numRows);
    var mine = new Csr.Builder(rows.owned(), 0);
    for (int i = rows.first(); i < rows.first() + rows.owned(); i++) {
      for (int j = 0; j < dense.numCols; j++) {
        if (dense.get(i, j) != 0) {
          mine.add(j, dense.get(i, j));
        }
      }
      mine.endRow();
    }
    return RowMatrix.ofGlobal(space, rows, evenly(space, dense.numCols), mine.build());
  }

  private static Shares evenly(Space space, int total) {
    int rank = space.communicator().rank();
    int size = space.communicator().size();
    return Shares.of(space.communicator(), total * (rank + 1) / size - total * rank / size);
  }
}
