package fletcher.core.internal.augmented.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.augmented.AugmentedSolver;
import fletcher.core.internal.augmented.AugmentedSolver.Inverse;
import fletcher.core.internal.augmented.AugmentedSolver.Outcome;
import fletcher.core.internal.augmented.AugmentedSystem;
import fletcher.core.internal.augmented.Solution;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.SparseMatrix;
import fletcher.core.testing.Matrices;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DirectSolversTest {
  private static final Accuracy LOOSE = new Accuracy(Accuracy.Rule.RESIDUAL, 1e-2);

  private final Random random = new Random(2);

  enum Method {
    LDL,
    SEMI_NORMAL;

    AugmentedSolver solver(int n, int m) {
      return this == LDL
          ? new LdlSolver(n, m, Space.ofThreads(1), () -> {})
          : new SemiNormalSolver(n, m);
    }

    Inverse prepare(SparseMatrix jacobian, double[] weights, double delta) {
      return solver(jacobian.columns(), jacobian.rows()).prepare(system(jacobian, weights, delta));
    }
  }

  @ParameterizedTest
  @EnumSource
  void recoversAChosenSolutionWhateverTheScaling(Method method) {
    for (int trial = 0; trial < 100; trial++) {
      int n = 1 + random.nextInt(40);
      double delta = trial % 2 == 0 ? 0 : 0.3;
      int m = random.nextInt(delta == 0 ? n + 1 : 2 * n);
      double[][] dense = Matrices.randomFullRank(random, m, n);
      double[] p = Matrices.randomVector(random, n);
      double[] q = Matrices.randomVector(random, m);
      double[] weights = new double[n];
      double[] rowScales = new double[m];
      Arrays.setAll(weights, j -> Math.pow(10, random.nextDouble(20)));
      Arrays.setAll(rowScales, i -> delta == 0 ? Math.pow(10, random.nextDouble(-10, 10)) : 1);
      for (int i = 0; i < m; i++) {
        for (int j = 0; j < n; j++) {
          dense[i][j] *= rowScales[i] * Math.sqrt(weights[j]);
        }
        q[i] /= rowScales[i];
      }
      Arrays.setAll(p, j -> p[j] / Math.sqrt(weights[j]));
      SparseMatrix jacobian = Matrices.sparse(n, dense);
      double[] a = Matrices.transposeTimes(jacobian, q);
      double[] b = Matrices.times(jacobian, p);
      Arrays.setAll(a, j -> a[j] + weights[j] * p[j]);
      Arrays.setAll(b, i -> b[i] - delta * delta * q[i]);

      var out = new Solution(n, m);
      assertThat(method.prepare(jacobian, weights, delta).solve(a, b, LOOSE, out))
          .isEqualTo(Outcome.FACTORED);
      for (int j = 0; j < n; j++) {
        assertThat(out.p[j]).isCloseTo(p[j], within(1e-8 / Math.sqrt(weights[j])));
        assertThat(out.wp[j]).isCloseTo(weights[j] * p[j], within(1e-8 * Math.sqrt(weights[j])));
      }
      for (int i = 0; i < m; i++) {
        assertThat(out.q[i]).isCloseTo(q[i], within(1e-8 / rowScales[i]));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void repeatedRowIsSolvedIfConsistentAndSingularIfNot(Method method) {
    SparseMatrix jacobian = Matrices.sparse(2, new double[][] {{1, 1}, {1, 1}, {0, 0}});
    Inverse inverse = method.prepare(jacobian, ones(2), 0);
    var out = new Solution(2, 3);
    assertThat(inverse.solve(null, new double[] {1, 1, 0}, LOOSE, out)).isEqualTo(Outcome.FACTORED);
    assertThat(out.p).containsExactly(new double[] {0.5, 0.5}, within(1e-12));
    assertThat(out.q).containsExactly(new double[] {-0.25, -0.25, 0}, within(1e-2));
    assertThat(inverse.solve(null, new double[] {1, 2, 0}, LOOSE, out)).isEqualTo(Outcome.SINGULAR);
    assertThat(inverse.solve(null, new double[] {1, 1, 1}, LOOSE, out)).isEqualTo(Outcome.SINGULAR);
    assertThat(inverse.solve(new double[] {1, 0}, null, LOOSE, out)).isEqualTo(Outcome.FACTORED);
    assertThat(out.p).containsExactly(new double[] {0.5, -0.5}, within(1e-12));
  }

  @ParameterizedTest
  @EnumSource
  void randomRedundantRowsLeaveTheProjectionAsItIs(Method method) {
    for (int trial = 0; trial < 100; trial++) {
      int n = 2 + random.nextInt(40);
      int rank = 1 + random.nextInt(n);
      int m = rank + 1 + random.nextInt(n);
      double[][] independent = Matrices.randomFullRank(random, rank, n);
      double[][] all = Arrays.copyOf(independent, m);
      for (int i = rank; i < m; i++) {
        double[] first = all[random.nextInt(i)];
        double[] second = all[random.nextInt(i)];
        double share = random.nextGaussian();
        all[i] = new double[n];
        Arrays.setAll(all[i], j -> first[j] + share * second[j]);
      }
      double[] a = Matrices.randomVector(random, n);
      var expected = new Solution(n, rank);
      method.prepare(Matrices.sparse(n, independent), ones(n), 0).solve(a, null, LOOSE, expected);
      Inverse inverse = method.prepare(Matrices.sparse(n, all), ones(n), 0);
      var out = new Solution(n, m);
      assertThat(inverse.solve(a, null, LOOSE, out)).isEqualTo(Outcome.FACTORED);
      assertThat(out.p).containsExactly(expected.p, within(1e-9));
      for (int i = 0; i < m; i++) {
        assertThat(Math.abs(out.q[i]) * Refinement.largest(all[i], 0, n)).isLessThan(100);
      }
      assertThat(inverse.solve(a, Matrices.randomVector(random, m), LOOSE, out))
          .isEqualTo(Outcome.SINGULAR);
    }
  }

  @ParameterizedTest
  @EnumSource
  void infiniteWeightPinsAVariable(Method method) {
    SparseMatrix jacobian = Matrices.sparse(3, new double[] {1, 2, 1});
    var out = new Solution(3, 1);
    System.arraycopy(new double[] {3, 7, 1}, 0, out.wp, 0, 3);
    method
        .prepare(jacobian, new double[] {1, Double.POSITIVE_INFINITY, 1}, 0)
        .solve(out.wp, null, LOOSE, out);
    assertThat(out.p).containsExactly(new double[] {1, 0, -1}, within(1e-11));
    assertThat(out.wp).containsExactly(new double[] {1, 3, -1}, within(1e-11));
  }

  @ParameterizedTest
  @EnumSource
  void notANumberIsBroken(Method method) {
    var out = new Solution(1, 1);
    double[] bad = {Double.NaN};
    assertThat(method.prepare(Matrices.sparse(1, bad), ones(1), 0).solve(ones(1), null, LOOSE, out))
        .isEqualTo(Outcome.BROKEN);
    assertThat(method.prepare(Matrices.sparse(1, ones(1)), ones(1), 0).solve(bad, null, LOOSE, out))
        .isEqualTo(Outcome.BROKEN);
  }

  @ParameterizedTest
  @EnumSource
  void preparedSystemsAreIndependent(Method method) {
    AugmentedSolver solver = method.solver(1, 1);
    Inverse first = solver.prepare(system(Matrices.sparse(1, new double[] {2}), ones(1), 0));
    solver.prepare(system(Matrices.sparse(1, new double[] {5}), ones(1), 0));
    var out = new Solution(1, 1);
    first.solve(null, ones(1), LOOSE, out);
    assertThat(out.p[0]).isCloseTo(0.5, within(1e-11));
  }

  @Test
  void ldlSolvesSecondDifferencesWhoseNormalEquationsAreSingularInFloatingPoint() {
    int n = 20_000;
    var differences = new Matrices(n, n);
    double[] p = new double[n];
    for (int i = 0; i < n; i++) {
      p[i] = Math.sin(Math.PI * (i + 1) / (n + 1));
      for (int j = Math.max(0, i - 1); j <= Math.min(n - 1, i + 1); j++) {
        differences.add(i, j, i == j ? 2 : -1);
      }
    }
    assertLdlRecovers(differences.build(), p, 1e-6);
  }

  @Test
  void ldlSolvesThousandsOfConsistentEquationsInAFewUnknowns() {
    double[][] dense = new double[5000][];
    Arrays.setAll(dense, i -> Matrices.randomVector(random, 6));
    assertLdlRecovers(Matrices.sparse(6, dense), Matrices.randomVector(random, 6), 1e-9);
  }

  private static void assertLdlRecovers(SparseMatrix jacobian, double[] p, double tolerance) {
    var out = new Solution(p.length, jacobian.rows());
    Inverse inverse = Method.LDL.prepare(jacobian, ones(p.length), 0);
    assertThat(inverse.solve(null, Matrices.times(jacobian, p), LOOSE, out))
        .isEqualTo(Outcome.FACTORED);
    assertThat(Matrices.distance(out.p, p)).isLessThan(tolerance);
  }

  private static double[] ones(int n) {
    double[] ones = new double[n];
    Arrays.fill(ones, 1);
    return ones;
  }

  private static AugmentedSystem system(SparseMatrix jacobian, double[] weights, double delta) {
    double[] shift = Arrays.stream(weights).map(w -> w - 1).toArray();
    Metric metric = Metric.ofDiagonal(ones(weights.length)).plusDiagonal(shift);
    return new AugmentedSystem(new EntriesOnly(jacobian), metric, delta, null);
  }

  private record EntriesOnly(SparseMatrix jacobian) implements Evaluation {
    @Override
    public Optional<SparseMatrix> jacobianEntries() {
      return Optional.of(jacobian);
    }

    @Override
    public double objective() {
      throw new UnsupportedOperationException();
    }

    @Override
    public void gradient(double[] out) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void constraints(double[] out) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void jacobianProduct(double[] v, double[] out) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void adjointProduct(double[] y, double[] out) {
      throw new UnsupportedOperationException();
    }
  }
}
