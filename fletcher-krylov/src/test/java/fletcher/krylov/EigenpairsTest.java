package fletcher.krylov;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.krylov.space.Operator;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class EigenpairsTest {
  private static final KrylovOptions OPTIONS =
      KrylovOptions.defaults().withTolerance(1e-7).withAbsoluteTolerance(1e-9);

  @Test
  void pairsAreThoseThatThePencilWasBuiltFrom() {
    for (int seed = 0; seed < 60; seed++) {
      var random = new Random(seed);
      int n = 1 + random.nextInt(50);
      int count = 1 + random.nextInt(n + 3);
      double[] spectrum = new double[n];
      for (int k = 0; k < n; k++) {
        // Repeated values, both signs and a null space.
        double size = 1e3 * Math.pow(0.6, k - k % (1 + seed % 3));
        spectrum[k] = seed % 2 == 0 && k > n / 2 ? 0 : seed % 6 == 3 && k % 3 == 1 ? -size : size;
      }
      RealMatrix g = Dense.conditioned(random, n, n, 100);
      RealMatrix r = g.multiply(g.transpose());
      RealMatrix h =
          g.multiply(MatrixUtils.createRealDiagonalMatrix(spectrum)).multiply(g.transpose());
      Eigenpairs pairs =
          Eigenpairs.largest(
              Dense.SPACE,
              starts(n),
              Dense.operator(h),
              Dense.operator(Dense.inverse(r)),
              count,
              OPTIONS);
      assertThat(pairs.status()).isEqualTo(KrylovStatus.CONVERGED);
      double[] expected =
          Arrays.stream(spectrum, 0, Math.min(n, count))
              .boxed()
              .sorted(Comparator.reverseOrder())
              .mapToDouble(value -> value)
              .toArray();
      assertThat(pairs.values()).containsExactly(expected, within(1e-7));
      for (int k = 0; k < expected.length; k++) {
        var weighted = new ArrayRealVector(r.operate(pairs.vector(k)));
        assertThat(h.operate(pairs.vector(k)))
            .containsExactly(weighted.mapMultiply(expected[k]).toArray(), within(1e-4));
        for (int j = 0; j <= k; j++) {
          assertThat(weighted.dotProduct(new ArrayRealVector(pairs.vector(j))))
              .isCloseTo(j == k ? 1 : 0, within(1e-9));
        }
      }
    }
  }

  @Test
  void productsDependOnTheCountAndNotOnTheSize() {
    int[] products =
        IntStream.of(200, 5000)
            .map(n -> diagonal(n, k -> 1 / Math.pow(k + 1, 2), 1).products())
            .toArray();
    assertThat(products[0]).isLessThan(60);
    assertThat(products[1]).isCloseTo(products[0], within(10));
  }

  @Test
  void aMultipleOfTheMetricAndFailuresAreRecognized() {
    assertThat(diagonal(100, k -> 6, 2).values())
        .hasSize(10)
        .containsOnly(new double[] {3}, within(1e-12));
    assertThat(diagonal(100, k -> 0, 1).values()).hasSize(10).containsOnly(0);
    assertThat(diagonal(100, k -> 1, -1).status()).isEqualTo(KrylovStatus.INDEFINITE_METRIC);
    assertThat(diagonal(100, k -> Double.NaN, 1).status()).isEqualTo(KrylovStatus.NOT_FINITE);
    assertThat(diagonal(5000, k -> k, 1).status()).isEqualTo(KrylovStatus.ITERATION_LIMIT);
  }

  private static IntFunction<double[]> starts(int n) {
    var random = new SplittableRandom(0);
    return k -> random.doubles(n, -1, 1).toArray();
  }

  private static Eigenpairs diagonal(int n, IntToDoubleFunction entry, double metric) {
    Operator h = (v, out) -> Arrays.setAll(out, k -> entry.applyAsDouble(k) * v[k]);
    Operator inverse = (v, out) -> Arrays.setAll(out, k -> v[k] / metric);
    return Eigenpairs.largest(Dense.SPACE, starts(n), h, inverse, 10, OPTIONS);
  }
}
