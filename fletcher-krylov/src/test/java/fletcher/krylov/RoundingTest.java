package fletcher.krylov;

import static org.assertj.core.api.Assertions.assertThat;

import fletcher.krylov.KrylovOptions.Stop;
import fletcher.krylov.KrylovResult.Bound;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Systems of condition up to 1e14 in random units, against solutions with 60 digits. */
class RoundingTest {
  private static final MathContext DIGITS = new MathContext(60);
  private static final List<Case> CASES = IntStream.range(0, 120).mapToObj(Case::new).toList();

  /** The least-squares solution x for the long side, and the least-norm one for the short side. */
  private static final class Case {
    final RealMatrix a;
    final double condition;
    final double sigma;
    final double[] longSide;
    final double[] shortSide;
    final double[] leastSquares;
    final double[] leastNorm;

    Case(int seed) {
      var random = new Random(seed);
      int m = 2 + random.nextInt(7);
      int n = m + random.nextInt(4);
      condition = Math.pow(10, random.nextDouble(0, 14));
      double unit = Math.pow(10, random.nextDouble(-9, 9));
      double[] values = random.doubles(m, 0.1, 1).toArray();
      if (seed % 2 == 0) {
        values = random.doubles(m).map(t -> Math.pow(condition, -t)).toArray();
      }
      values[0] = 1;
      values[1] = Math.min(0.1, 1 / condition);
      RealMatrix diagonal = MatrixUtils.createRealMatrix(n, m);
      diagonal.setSubMatrix(MatrixUtils.createRealDiagonalMatrix(values).getData(), 0, 0);
      RealMatrix left = Dense.conditioned(random, n, n, 1);
      RealMatrix right = Dense.conditioned(random, m, m, 1);
      a = (seed % 3 == 0 ? diagonal : left.multiply(diagonal).multiply(right)).scalarMultiply(unit);
      sigma = 0.9 * unit * values[1];
      double size = Math.pow(10, random.nextDouble(-9, 9));
      double[] anyLong = Dense.gaussian(random, n).mapMultiply(size).toArray();
      double[] anyShort = Dense.gaussian(random, m).mapMultiply(size).toArray();
      longSide = seed % 5 < 2 ? a.operate(anyShort) : anyLong;
      shortSide = seed % 5 < 2 ? a.preMultiply(anyLong) : anyShort;

      BigDecimal[][] columns = exact(a.transpose().getData());
      leastSquares = rounded(solveNormal(columns, times(columns, exact(longSide)[0])));
      leastNorm = rounded(times(exact(a.getData()), solveNormal(columns, exact(shortSide)[0])));
    }
  }

  @ParameterizedTest
  @EnumSource
  void iteratesStayFiniteAndCertifiedBoundsHold(Methods method) {
    int certified = 0;
    for (Case c : CASES) {
      for (Stop stop : Stop.values()) {
        for (boolean leastSquares : new boolean[] {true, false}) {
          double[] expected = leastSquares ? c.leastSquares : c.leastNorm;
          double[] x = new double[expected.length];
          Consumer<KrylovResult> check =
              result -> {
                assertThat(result.status()).isNotEqualTo(KrylovStatus.NOT_FINITE);
                double error = distance(x, expected);
                assertThat(error).isFinite();
                if (result.bound() == Bound.CERTIFIED) {
                  assertThat(error).isLessThanOrEqualTo(result.errorBound());
                }
              };
          KrylovOptions options = method.options().withStop(stop).withTolerance(1e-8);
          solve(method, c, leastSquares, options.withObserver(check), x);
          KrylovResult result = solve(method, c, leastSquares, options, x);
          check.accept(result);
          certified += result.bound() == Bound.CERTIFIED ? 1 : 0;
          if (result.converged() && !leastSquares && stop == Stop.RESIDUAL) {
            assertThat(distance(c.a.preMultiply(x), c.shortSide))
                .isLessThan(2e-8 * Dense.SPACE.norm(c.shortSide));
          }
        }
      }
    }
    assertThat(certified).isGreaterThan(4 * CASES.size());
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "SCHUR_CG")
  void leastNormSolutionsAreAsAccurateAsTheConditionAllows(Methods method) {
    for (Case c : CASES) {
      if (c.condition < 1e12) {
        double[] x = new double[c.leastNorm.length];
        solve(method, c, false, method.options().withTolerance(0), x);
        assertThat(distance(x, c.leastNorm))
            .isLessThan(1e-14 * Math.max(10, c.condition) * Dense.SPACE.norm(c.leastNorm));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void unitsChangeNeitherTheStatusNorTheIterations(Methods method) {
    for (Case c : CASES.subList(0, 40)) {
      for (Stop stop : List.of(Stop.RESIDUAL, Stop.PRIMAL_ERROR)) {
        KrylovOptions options = method.options().withStop(stop).withTolerance(1e-6);
        double[] x = new double[c.leastSquares.length];
        KrylovResult plain =
            method.create().leastSquares(LinearSystem.of(Dense.map(c.a)), c.longSide, options, x);
        for (double unit : new double[] {0x1p-60, 0x1p60}) {
          var system = LinearSystem.of(Dense.map(c.a.scalarMultiply(unit)));
          double[] b = new ArrayRealVector(c.longSide).mapDivide(unit).toArray();
          KrylovResult scaled = method.create().leastSquares(system, b, options, x);
          assertThat(scaled.status()).isEqualTo(plain.status());
          assertThat(scaled.iterations()).isEqualTo(plain.iterations());
        }
      }
    }
  }

  private static KrylovResult solve(
      Methods method, Case c, boolean leastSquares, KrylovOptions options, double[] x) {
    RealMatrix a = leastSquares ? c.a : c.a.transpose();
    LinearSystem system = LinearSystem.of(Dense.map(a)).withProvenSingularValue(c.sigma);
    return leastSquares
        ? method.create().leastSquares(system, c.longSide, options, x)
        : method
            .create()
            .leastNorm(system, c.shortSide, options, x, new double[c.shortSide.length]);
  }

  private static double distance(double[] x, double[] y) {
    return new ArrayRealVector(x).getDistance(new ArrayRealVector(y));
  }

  private static BigDecimal[][] exact(double[]... rows) {
    BigDecimal[][] exact = new BigDecimal[rows.length][rows[0].length];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < rows[i].length; j++) {
        exact[i][j] = new BigDecimal(rows[i][j]).round(DIGITS);
      }
    }
    return exact;
  }

  private static double[] rounded(BigDecimal[] x) {
    return IntStream.range(0, x.length).mapToDouble(i -> x[i].doubleValue()).toArray();
  }

  private static BigDecimal[] times(BigDecimal[][] rows, BigDecimal[] x) {
    BigDecimal[] product = new BigDecimal[rows.length];
    for (int i = 0; i < rows.length; i++) {
      product[i] = BigDecimal.ZERO;
      for (int j = 0; j < x.length; j++) {
        product[i] = product[i].add(rows[i][j].multiply(x[j]), DIGITS);
      }
    }
    return product;
  }

  /** Solves AᵀA x = b by Gauss–Jordan elimination, given A's columns. */
  private static BigDecimal[] solveNormal(BigDecimal[][] columns, BigDecimal[] b) {
    int m = b.length;
    BigDecimal[][] s = new BigDecimal[m][];
    for (int i = 0; i < m; i++) {
      s[i] = times(columns, columns[i]);
    }
    for (int k = 0; k < m; k++) {
      for (int i = 0; i < m; i++) {
        BigDecimal factor = i == k ? BigDecimal.ZERO : s[i][k].divide(s[k][k], DIGITS);
        for (int j = k; j < m; j++) {
          s[i][j] = s[i][j].subtract(factor.multiply(s[k][j]), DIGITS);
        }
        b[i] = b[i].subtract(factor.multiply(b[k]), DIGITS);
      }
    }
    for (int i = 0; i < m; i++) {
      b[i] = b[i].divide(s[i][i], DIGITS);
    }
    return b;
  }
}
