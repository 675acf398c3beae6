package fletcher.core.posterior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.posterior.Posterior.Curvature;
import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.core.problem.SparseMatrix;
import fletcher.core.problem.StateSolver;
import fletcher.core.run.Options;
import fletcher.core.testing.Matrices;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A small nonlinear inverse problem, against dense algebra. */
class PosteriorTest {
  private static final int M = 6;
  private static final int N = 14;
  private static final double WEIGHT = 25;
  private static final double MEAN = 0.1;

  /** Fits u to data, where u + u³/3 = B z, with the prior's term ½ (z − mean)ᵀR (z − mean). */
  private static final class Fit implements Problem {
    final RealMatrix b = new Array2DRowRealMatrix(M, N);
    final double[] data;
    final RealMatrix precision;
    boolean exact = true;
    boolean hasHessian = true;
    double limit = Double.POSITIVE_INFINITY;

    Fit(RealMatrix precision) {
      this.precision = precision;
      var random = new Random(2);
      IntStream.range(0, M).forEach(i -> b.setRow(i, Matrices.randomVector(random, N)));
      data = Matrices.randomVector(random, M);
    }

    @Override
    public int variables() {
      return M + N;
    }

    @Override
    public int constraints() {
      return M;
    }

    @Override
    public double[] start() {
      return new double[M + N];
    }

    @Override
    public Optional<Bounds> variableBounds() {
      double[] upper = new double[M + N];
      Arrays.setAll(upper, i -> i < M ? Double.POSITIVE_INFINITY : limit);
      return Optional.of(Bounds.of(Arrays.stream(upper).map(u -> -u).toArray(), upper))
          .filter(bounds -> Double.isFinite(limit));
    }

    @Override
    public Evaluation evaluate(double[] x) {
      return new At(x);
    }

    /** Returns the misfit's Hessian in z, from the derivatives of u as a function of B z. */
    RealMatrix misfitHessian(double[] u, Curvature curvature) {
      double[] diagonal = new double[M];
      for (int i = 0; i < M; i++) {
        double slope = 1 / (1 + u[i] * u[i]);
        double bend = curvature == Curvature.FULL ? -2 * u[i] * Math.pow(slope, 3) : 0;
        diagonal[i] = WEIGHT * (slope * slope + (u[i] - data[i]) * bend);
      }
      return b.transpose().multiply(MatrixUtils.createRealDiagonalMatrix(diagonal)).multiply(b);
    }

    private final class At implements Evaluation, StateSolver {
      final double[] x;
      final double[] pull;

      At(double[] x) {
        this.x = x;
        pull = precision.operate(Arrays.stream(controls(x)).map(z -> z - MEAN).toArray());
      }

      @Override
      public double objective() {
        return IntStream.range(0, M + N)
                .mapToDouble(
                    i -> i < M ? WEIGHT * Math.pow(x[i] - data[i], 2) : (x[i] - MEAN) * pull[i - M])
                .sum()
            / 2;
      }

      @Override
      public void gradient(double[] out) {
        Arrays.setAll(out, i -> i < M ? WEIGHT * (x[i] - data[i]) : pull[i - M]);
      }

      @Override
      public void constraints(double[] out) {
        double[] load = b.operate(controls(x));
        Arrays.setAll(out, i -> x[i] + Math.pow(x[i], 3) / 3 - load[i]);
      }

      @Override
      public void jacobianProduct(double[] v, double[] out) {
        double[] load = b.operate(controls(v));
        Arrays.setAll(out, i -> (1 + x[i] * x[i]) * v[i] - load[i]);
      }

      @Override
      public void adjointProduct(double[] y, double[] out) {
        double[] back = b.preMultiply(y);
        Arrays.setAll(out, i -> i < M ? (1 + x[i] * x[i]) * y[i] : -back[i - M]);
      }

      @Override
      public Optional<Operator> hessian(double weight, double[] y) {
        Operator product =
            (v, out) -> {
              double[] own = precision.operate(controls(v));
              Arrays.setAll(
                  out,
                  i -> i < M ? (weight * WEIGHT - 2 * y[i] * x[i]) * v[i] : weight * own[i - M]);
            };
        return hasHessian ? Optional.of(product) : Optional.empty();
      }

      @Override
      public Optional<StateSolver> stateSolver() {
        return Optional.of(this);
      }

      @Override
      public boolean isExact() {
        return exact;
      }

      @Override
      public void solve(double[] side, double[] out) {
        Arrays.setAll(out, i -> side[i] / (exact ? 1 + x[i] * x[i] : 1));
      }

      @Override
      public void solveTranspose(double[] side, double[] out) {
        solve(side, out);
      }
    }
  }

  private static double[] controls(double[] x) {
    return Arrays.copyOfRange(x, M, x.length);
  }

  private static RealMatrix tridiagonal(int n, double diagonal, double beside) {
    var a = new Array2DRowRealMatrix(n, n);
    for (int i = 0; i < n; i++) {
      for (int j = Math.max(0, i - 1); j < Math.min(n, i + 2); j++) {
        a.setEntry(i, j, i == j ? diagonal : beside);
      }
    }
    return a;
  }

  private static SparseMatrix sparse(RealMatrix a) {
    return Matrices.sparse(a.getColumnDimension(), a.getData());
  }

  @ParameterizedTest
  @CsvSource({
    "GAUSS_NEWTON, 7, 0, true, true",
    "FULL, 7, 0.1, true, true",
    "FULL, 99, 0.1, false, true",
    "FULL, 7, 0, true, false"
  })
  void eigenvaluesAndCovarianceAreThoseOfDenseAlgebra(
      Curvature curvature, int rank, double massBeside, boolean exact, boolean hasHessian) {
    RealMatrix a = tridiagonal(N, 2.5, -1);
    RealMatrix mass = tridiagonal(N, 0.4, massBeside);
    var fit = new Fit(a.multiply(MatrixUtils.inverse(mass)).multiply(a));
    Result result = Fletcher.solve(fit);
    fit.exact = exact;
    fit.hasHessian = hasHessian;
    var posterior =
        Posterior.of(fit, result, Prior.ofSquared(sparse(a), sparse(mass)), rank, curvature);

    RealMatrix h = fit.misfitHessian(result.x(), curvature);
    RealMatrix root = MatrixUtils.inverse(new CholeskyDecomposition(fit.precision, 1e-9, 0).getL());
    RealMatrix pencil = root.multiply(h).multiply(root.transpose());
    double[] expected = new EigenDecomposition(pencil.add(pencil.transpose())).getRealEigenvalues();
    assertThat(posterior.eigenvalues()).hasSize(Math.min(rank, N));
    for (int k = 0; k < M; k++) {
      assertThat(posterior.eigenvalues()[k]).isCloseTo(expected[k] / 2, withinPercentage(1e-4));
      var v = new ArrayRealVector(controls(posterior.eigenvector(k)));
      assertThat(v.dotProduct(fit.precision.operate(v))).isCloseTo(1, within(1e-8));
      assertThat(v.dotProduct(h.operate(v))).isCloseTo(expected[k] / 2, withinPercentage(1e-4));
    }
    assertCovariance(posterior, MatrixUtils.inverse(h.add(fit.precision)));
    RealMatrix before = MatrixUtils.inverse(fit.precision);
    for (int i = 0; i < N; i++) {
      assertThat(posterior.priorVariance()[M + i])
          .isCloseTo(before.getEntry(i, i), withinPercentage(1e-4));
    }
    assertThat(posterior.notices()).hasSize(rank > N || !hasHessian ? 1 : 0);
  }

  private static void assertCovariance(Posterior posterior, RealMatrix expected) {
    double[] g = Matrices.randomVector(new Random(5), M + N);
    assertThat(controls(posterior.covarianceTimes(g)))
        .containsExactly(expected.operate(controls(g)), within(1e-5 * expected.getNorm()));
    for (int i = 0; i < N; i++) {
      double deviation = Math.sqrt(expected.getEntry(i, i));
      assertThat(posterior.standardError(M + i)).isCloseTo(deviation, withinPercentage(1e-3));
      assertThat(posterior.correlation(M, M + i))
          .isCloseTo(
              expected.getEntry(0, i) / deviation / Math.sqrt(expected.getEntry(0, 0)),
              within(1e-5));
    }
  }

  @Test
  void samplesHaveTheMeansAndVariancesEvenWhereNothingIsBelieved() {
    double[] deviations = new Random(1).doubles(N, 0.1, 1).toArray();
    deviations[0] = Double.POSITIVE_INFINITY;
    deviations[9] = Double.POSITIVE_INFINITY;
    double[] weights = Arrays.stream(deviations).map(d -> 1 / (d * d)).toArray();
    var fit = new Fit(MatrixUtils.createRealDiagonalMatrix(weights));
    Result result = Fletcher.solve(fit);
    var posterior = Posterior.of(fit, result, Prior.ofDeviations(deviations), 7);
    RealMatrix h = fit.misfitHessian(result.x(), Curvature.GAUSS_NEWTON);
    assertCovariance(posterior, MatrixUtils.inverse(h.add(fit.precision)));
    assertThat(posterior.priorVariance()[M]).isInfinite();
    assertThat(posterior.sample(3)).isEqualTo(posterior.sample(3));

    int count = 4000;
    double[][] after =
        IntStream.range(0, count).mapToObj(posterior::sample).toArray(double[][]::new);
    double[][] before =
        IntStream.range(0, count).mapToObj(posterior::priorSample).toArray(double[][]::new);
    for (int i : new int[] {M, M + 1, M + 5, M + 9}) {
      assertThat(meanSquare(after, i, result.x()[i]))
          .isCloseTo(posterior.variance()[i], withinPercentage(8));
    }
    assertThat(meanSquare(before, M + 1, MEAN)).isCloseTo(1 / weights[1], withinPercentage(8));
  }

  private static double meanSquare(double[][] samples, int i, double mean) {
    return Arrays.stream(samples)
        .mapToDouble(x -> Math.pow(x[i] - mean, 2))
        .average()
        .orElseThrow();
  }

  @Test
  void aPriorOfOperatorsAloneHasItsVarianceComputedOrEstimated() {
    for (int n : new int[] {30, 1200}) {
      Prior full = Prior.ofSquared(sparse(tridiagonal(n, 2.1, -1)), sparse(tridiagonal(n, 1, 0)));
      Prior bare =
          new Prior() {
            @Override
            public int size() {
              return n;
            }

            @Override
            public void applyPrecision(double[] v, double[] out) {
              full.applyPrecision(v, out);
            }

            @Override
            public void applyCovariance(double[] g, double[] out) {
              full.applyCovariance(g, out);
            }

            @Override
            public void sample(long seed, double[] out) {
              full.sample(seed, out);
            }
          };
      var notices = new ArrayList<String>();
      double[] variance = new double[n];
      new LowRankUpdate(Space.ofThreads(1), bare, full::applyPrecision, 2, notices)
          .variances(variance, new double[n], notices);
      assertThat(variance[7])
          .isCloseTo(full.variance().orElseThrow()[7], withinPercentage(n < 100 ? 1e-4 : 15));
      assertThat(notices)
          .hasSize(n < 100 ? 0 : 1)
          .allMatch(notice -> notice.contains("only estimates"));
    }
  }

  @Test
  void doubtsAreNoticesAndMisuseIsRefused() {
    var fit = new Fit(tridiagonal(N, 2.5, -1));
    Prior prior = Prior.ofPrecision(sparse(fit.precision));
    Result result = Fletcher.solve(fit);
    assertThat(Posterior.of(fit, result, prior, 2).notices())
        .singleElement()
        .asString()
        .contains("too small");
    assertRefused(() -> Posterior.of(fit, result, prior, 0), "rank must be positive");
    assertRefused(
        () -> Posterior.of(fit, result, Prior.ofDeviations(1, 2), 3), "covers 2 controls");
    assertRefused(
        () -> Posterior.of(fit, result, prior, 3).standardError(0), "not one of the controls");
    Result early = Fletcher.solve(fit, Options.defaults().withIterationLimit(1));
    assertRefused(() -> Posterior.of(fit, early, prior, 3), "not converged");

    double[] nothing = new double[N];
    Arrays.fill(nothing, Double.POSITIVE_INFINITY);
    var free = new Fit(tridiagonal(N, 0, 0));
    assertRefused(
        () -> Posterior.of(free, result, Prior.ofDeviations(nothing), 3), "number 7 of the 14");

    fit.limit = 0.1;
    assertRefused(() -> Posterior.of(fit, Fletcher.solve(fit), prior, 7), "bounds are active");
    fit.limit = 1;
    assertThat(Posterior.of(fit, Fletcher.solve(fit), prior, 7).notices())
        .singleElement()
        .asString()
        .contains("ignores the bounds");
  }

  @Test
  void aPrecisionMustBeSymmetricAndDefinite() {
    RealMatrix singular = tridiagonal(N, 0.6, -0.3);
    singular.setEntry(0, 0, 0.3);
    singular.setEntry(N - 1, N - 1, 0.3);
    assertRefused(() -> Prior.ofPrecision(sparse(singular)), "not positive definite");
    assertRefused(() -> Prior.ofPrecision(sparse(tridiagonal(N, 1, -1))), "not positive definite");
    assertRefused(
        () -> Prior.ofPrecision(Matrices.lowerTriangle(tridiagonal(N, 3, 1).getData())),
        "both triangles");
  }

  private static void assertRefused(Runnable call, String words) {
    assertThatIllegalArgumentException().isThrownBy(call::run).withMessageContaining(words);
  }
}
