package fletcher.core.internal.factor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.problem.SparseMatrix;
import fletcher.core.testing.Matrices;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.Test;

class SparseLdlTest {
  private final Random random = new Random(1);

  @Test
  void indefiniteMatricesHaveTheInertiaOfTheirEigenvalues() {
    int regular = 0;
    for (int trial = 0; trial < 150; trial++) {
      int n = 1 + random.nextInt(90);
      double[][] dense = Matrices.randomSymmetric(random, n, random.nextDouble(0.05, 0.6));
      double[] eigenvalues =
          new EigenDecomposition(MatrixUtils.createRealMatrix(dense)).getRealEigenvalues();
      if (Arrays.stream(eigenvalues).allMatch(e -> Math.abs(e) > 1e-4)) {
        regular++;
        SparseLdl ldl = assertSolves(Matrices.sparse(n, dense), 0.1);
        assertThat(ldl.negatives())
            .isEqualTo(Arrays.stream(eigenvalues).filter(e -> e < 0).count());
        assertThat(ldl.zeros()).isZero();
      }
    }
    assertThat(regular).isGreaterThan(100);
  }

  @Test
  void orderingIsAPermutationForAnyPattern() {
    for (int n = 0; n < 200; n += 7) {
      SparseMatrix a = Matrices.sparse(n, Matrices.randomSymmetric(random, n, random.nextDouble()));
      assertThat(Ordering.of(a.rowStarts(), a.columnIndices(), () -> {}))
          .containsExactlyInAnyOrder(IntStream.range(0, n).toArray());
    }
  }

  @Test
  void laplacianFillsFarLessThanItsBand() {
    SparseMatrix laplacian = Matrices.laplacian(120);
    assertThat(analyse(laplacian).entries()).isLessThan(120L * 120 * 120 / 5);
    assertThat(assertSolves(laplacian, 0).negatives()).isZero();
  }

  @Test
  void denseRowsCauseNoFill() {
    int n = 4000;
    int dense = 40;
    var arrow = new Matrices(n, n);
    for (int i = 0; i < n; i++) {
      arrow.add(i, i, i < dense ? -1 : 1);
      for (int j = 0; j < dense && i >= dense; j++) {
        double value = random.nextGaussian();
        arrow.add(i, j, value);
        arrow.add(j, i, value);
      }
    }
    assertThat(analyse(arrow.build()).entries()).isLessThan((long) dense * n);
    assertThat(assertSolves(arrow.build(), 1e-4).negatives()).isEqualTo(dense);
  }

  @Test
  void zeroPivotsAreCountedAndSkipped() {
    SparseMatrix a = Matrices.sparse(3, new double[][] {{1, 1, 0}, {1, 1, 0}, {0, 0, 0}});
    var ldl = new SparseLdl(analyse(a), Space.ofThreads(2), () -> {});
    assertThat(ldl.factor(a.values(), 0.1)).isTrue();
    double[] x = {2, 2, 0};
    ldl.solve(x, x);
    assertThat(ldl.zeros()).isEqualTo(2);
    assertThat(Matrices.times(a, x)).containsExactly(2, 2, 0);
  }

  @Test
  void selectedInversionGivesTheDiagonalOfTheInverse() {
    for (int trial = 0; trial < 30; trial++) {
      int n = 1 + random.nextInt(120);
      double[][] dense = Matrices.randomSymmetric(random, n, random.nextDouble(0.01, 0.2));
      for (int i = 0; i < n; i++) {
        dense[i][i] = 0.01 + Arrays.stream(dense[i]).map(Math::abs).sum();
      }
      var inverse = MatrixUtils.inverse(MatrixUtils.createRealMatrix(dense));
      double[] diagonal = new Cholesky(Matrices.sparse(n, dense), "A").inverseDiagonal();
      for (int i = 0; i < n; i++) {
        assertThat(diagonal[i]).isCloseTo(inverse.getEntry(i, i), withinPercentage(1e-9));
      }
    }
  }

  private static Analysis analyse(SparseMatrix a) {
    return Analysis.ofLower(a, Ordering.of(a.rowStarts(), a.columnIndices(), () -> {}), () -> {});
  }

  private SparseLdl assertSolves(SparseMatrix a, double threshold) {
    var ldl = new SparseLdl(analyse(a), Space.ofThreads(2), () -> {});
    assertThat(ldl.factor(a.values(), threshold)).isTrue();
    double[] expected = Matrices.randomVector(random, a.rows());
    double[] x = new double[a.rows()];
    ldl.solve(Matrices.times(a, expected), x);
    assertThat(Matrices.distance(x, expected)).isLessThan(1e-8);
    return ldl;
  }
}
