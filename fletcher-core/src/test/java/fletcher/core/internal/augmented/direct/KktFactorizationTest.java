package fletcher.core.internal.augmented.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.problem.SparseMatrix;
import fletcher.core.testing.Matrices;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.Random;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class KktFactorizationTest {
  private final Random random = new Random(3);

  @Test
  void inertiaTurnsAtTheLeastEigenvalueOnTheNullSpace() {
    for (int trial = 0; trial < 200; trial++) {
      int n = 2 + random.nextInt(40);
      int rank = 1 + random.nextInt(n - 1);
      double[][] h = Matrices.randomSymmetric(random, n, 0.15);
      double[][] independent = Matrices.randomFullRank(random, rank, n);
      double[][] rows = Arrays.copyOf(independent, rank + trial % 3);
      Arrays.fill(rows, rank, rows.length, independent[0]);
      SparseMatrix hessian = Matrices.lowerTriangle(h);
      SparseMatrix jacobian = Matrices.sparse(n, rows);
      double[] weights = new double[n];
      Arrays.fill(weights, 2);
      double turn = -leastOnNullSpace(h, independent) / 2;

      var kkt = new KktFactorization(hessian, jacobian, Space.ofThreads(1), () -> {});
      assertThat(kkt.factor(hessian, jacobian, null, weights, turn - 1e-4, 0)).isFalse();
      double lambda = turn + 1e-4;
      assertThat(kkt.factor(hessian, jacobian, null, weights, lambda, 0)).isTrue();

      double[] expected = Matrices.randomVector(random, n);
      double[] q = Matrices.randomVector(random, rows.length);
      double[] hp = Matrices.times(Matrices.sparse(n, h), expected);
      double[] a = Matrices.transposeTimes(jacobian, q);
      Arrays.setAll(a, j -> a[j] + hp[j] + 2 * lambda * expected[j]);
      double[] p = new double[n];
      assertThat(kkt.solve(a, Matrices.times(jacobian, expected), p, q)).isTrue();
      assertThat(p).containsExactly(expected, within(1e-6));
    }
  }

  @Test
  void pinnedVariableHidesItsNegativeCurvature() {
    SparseMatrix hessian = Matrices.lowerTriangle(new double[][] {{-1, 1}, {1, 2}});
    SparseMatrix none = Matrices.sparse(2);
    var kkt = new KktFactorization(hessian, none, Space.ofThreads(1), () -> {});
    assertThat(kkt.factor(hessian, none, null, new double[] {1, 1}, 0, 0)).isFalse();
    double[] weights = {Double.POSITIVE_INFINITY, 1};
    assertThat(kkt.factor(hessian, none, new double[] {0, 2}, weights, 0, 0)).isTrue();
    double[] p = {1, 1};
    assertThat(kkt.solve(p, null, p, new double[0])).isTrue();
    assertThat(p).containsExactly(new double[] {0, 0.25}, within(1e-14));
  }

  @Test
  void linearProgramNeedsAPositiveShift() {
    int n = 5000;
    double[] weights = new double[n];
    Arrays.fill(weights, 1);
    SparseMatrix hessian = new Matrices(n, n).build();
    SparseMatrix jacobian = Matrices.sparse(n, weights);
    var kkt = new KktFactorization(hessian, jacobian, Space.ofThreads(1), () -> {});
    assertThat(kkt.factor(hessian, jacobian, null, weights, 0, 0)).isFalse();
    assertThat(kkt.factor(hessian, jacobian, null, weights, 1e-12, 0)).isTrue();
  }

  @Test
  void eachEquationOfADiscretePdeIsOrderedAfterItsOwnUnknown() {
    SparseMatrix jacobian = Matrices.laplacian(12);
    int n = jacobian.columns();
    int[] order = PairedOrdering.order(new SaddleMatrix(null, jacobian).lower, n, () -> {});
    assertThat(order).hasSize(2 * n).doesNotHaveDuplicates();
    for (int k = 0; k < order.length; k += 2) {
      assertThat(order[k + 1]).isEqualTo(n + order[k]);
    }
  }

  private static double leastOnNullSpace(double[][] h, double[][] jacobian) {
    int n = h.length;
    RealMatrix z =
        new QRDecomposition(MatrixUtils.createRealMatrix(jacobian).transpose())
            .getQ()
            .getSubMatrix(0, n - 1, jacobian.length, n - 1);
    RealMatrix reduced = z.transpose().multiply(MatrixUtils.createRealMatrix(h)).multiply(z);
    RealMatrix symmetric = reduced.add(reduced.transpose()).scalarMultiply(0.5);
    return Arrays.stream(new EigenDecomposition(symmetric).getRealEigenvalues())
        .min()
        .orElseThrow();
  }
}
