package fletcher.core.internal.factor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import fletcher.core.problem.SparseMatrix;
import fletcher.core.testing.Matrices;
import fletcher.krylov.space.Space;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SparseFactorsTest {
  private final Random random = new Random(1);

  @Test
  void matricesWithoutADiagonalAreSolvedInAnyUnits() {
    for (int trial = 0; trial < 100; trial++) {
      int n = 1 + random.nextInt(150);
      List<double[]> rows =
          Arrays.stream(Matrices.randomFullRank(random, n, n)).collect(Collectors.toList());
      Collections.shuffle(rows, random);
      SparseMatrix a = Matrices.sparse(n, rows.toArray(double[][]::new));
      assertSolves(a, units(n, -6, 6), units(n, -11, 9), 1e-8);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1, 0, 1, 1, sparse LDLT",
    "1e-9, 0, 1, 1, sparse LDLT",
    "0.01, 1, 1, 1, sparse LU",
    "1e-4, 1, 1, 1, sparse LU",
    "0.01, 1, 1e6, 1e11, sparse LU",
    "0.01, 1, 1e-6, 1e-9, sparse LU"
  })
  void saddlePointsAreSolvedInAnyUnits(
      double viscosity, double wind, double equation, double pressure, String method) {
    SparseMatrix a = Flow.matrix(12, viscosity, wind, true);
    double[] rows = units(a.rows(), 0, 0);
    double[] columns = rows.clone();
    Arrays.fill(rows, 2 * 23 * 23, a.rows(), equation);
    Arrays.fill(columns, 2 * 23 * 23, a.rows(), pressure);
    double tolerance = 1e-9 / Math.min(1, 1e3 * viscosity);
    assertThat(assertSolves(a, rows, columns, tolerance).description()).isEqualTo(method);
  }

  @ParameterizedTest
  @CsvSource({"1, 0.1", "1, 5", "3, 5"})
  void narrowBandsAreFactoredAsTheyAre(int band, double beside) {
    int n = 200;
    var matrix = new Matrices(n, n);
    for (int i = 0; i < n; i++) {
      matrix.add(i, i, 0.3);
      if (i >= band) {
        matrix.add(i, i - band, beside);
        matrix.add(i - band, i, -beside);
      }
    }
    assertThat(assertSolves(matrix.build(), units(n, -6, 6), units(n, -3, 3), 1e-9).description())
        .isEqualTo("band LU");
  }

  @Test
  void equationsInAnotherOrderCauseNoFill() {
    SparseMatrix a = Matrices.laplacian(30);
    List<Integer> numbers = IntStream.range(0, a.rows()).boxed().collect(Collectors.toList());
    Collections.shuffle(numbers, random);
    int[] columns = IntStream.of(a.columnIndices()).map(numbers::get).toArray();
    var shuffled = SparseMatrix.ofRows(a.rows(), a.rowStarts(), columns, a.values());
    assertThat(assertSolves(shuffled, units(900, -6, 6), units(900, -6, 6), 1e-10).entries())
        .isEqualTo(analysed(a).entries());
  }

  @Test
  void growthUnderStrongConvectionIsRefinedAway() {
    SparseMatrix a = Matrices.laplacian(60);
    for (int i = 0; i < a.rows(); i++) {
      for (int k = a.rowStarts()[i]; k < a.rowStarts()[i + 1]; k++) {
        int step = a.columnIndices()[k] - i;
        a.values()[k] =
            4e-3 * a.values()[k] + Integer.signum(step) * (Math.abs(step) == 1 ? 1 : 0.7);
      }
    }
    assertSolves(a, units(a.rows(), 0, 0), units(a.rows(), 0, 0), 1e-10);
  }

  @Test
  void singularAndNonFiniteMatricesAreRefused() {
    for (double wind : new double[] {0, 1}) {
      SparseMatrix unpinned = Flow.matrix(6, 0.1, wind, false);
      assertThat(analysed(unpinned).factor(unpinned.values())).isFalse();
      SparseMatrix a = Flow.matrix(6, 0.1, wind, true);
      SparseFactors factors = analysed(a);
      double[] values = a.values().clone();
      values[40] = Double.NaN;
      assertThat(factors.factor(values)).isFalse();
      assertThat(factors.factor(new double[values.length])).isFalse();
      assertThat(factors.factor(a.values())).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({"1e-9, 0", "1e-3, 1"})
  void branchesPassOnTheirDelayedPivotsAndCopiesKeepTheirOwnFactors(double viscosity, double wind) {
    SparseMatrix a = Flow.matrix(24, viscosity, wind, true);
    assertThat(Analysis.of(a, () -> {}).tree(() -> {}).branches.list).hasSizeGreaterThan(3);
    double[] ones = units(a.rows(), 0, 0);
    SparseFactors first = assertSolves(a, ones, ones, 1e-3);
    double[] b = Matrices.randomVector(random, a.rows());
    double[][] x = new double[2][b.length];
    first.solve(false, b, x[0]);
    assertThat(first.copy().factor(Flow.matrix(24, 1, wind, true).values())).isTrue();
    first.solve(false, b, x[1]);
    assertThat(x[1]).isEqualTo(x[0]);
  }

  @Test
  void threadsChangeNoDigitAndNothingIsAllocatedAgain() {
    SparseMatrix a = Flow.matrix(24, 0.01, 1, true);
    double[] b = Matrices.randomVector(random, a.rows());
    double[][] x = new double[2][b.length];
    var shared = new SparseFactors(a, Space.ofThreads(3), () -> {});
    assertThat(shared.factor(a.values())).isTrue();
    shared.solve(true, b, x[0]);
    SparseFactors alone = analysed(a);
    alone.factor(a.values());
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    alone.factor(a.values());
    alone.solve(true, b, x[1]);
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(4096);
    assertThat(x[1]).isEqualTo(x[0]);
  }

  @Test
  void aCheckThatThrowsEndsTheWorkAndLeavesTheObjectUsable() {
    SparseMatrix a = Flow.matrix(24, 0.01, 1, true);
    int[] left = {Integer.MAX_VALUE};
    Runnable check =
        () -> {
          if (--left[0] == 0) {
            throw new CancellationException();
          }
        };
    var factors = new SparseFactors(a, Space.ofThreads(1), check);
    assertThat(factors.factor(a.values())).isTrue();
    left[0] = 5;
    assertThatThrownBy(() -> factors.factor(a.values())).isInstanceOf(CancellationException.class);
    assertThat(factors.factor(a.values())).isTrue();
    left[0] = 3;
    assertThatThrownBy(() -> new SparseFactors(a, Space.ofThreads(1), check))
        .isInstanceOf(CancellationException.class);
  }

  private double[] units(int n, double least, double most) {
    return random.doubles(n).map(t -> Math.pow(10, least + t * (most - least))).toArray();
  }

  private static SparseFactors analysed(SparseMatrix a) {
    return new SparseFactors(a, Space.ofThreads(1), () -> {});
  }

  /** Solves with R A C and its transpose, and judges the errors in the units of A. */
  private SparseFactors assertSolves(SparseMatrix a, double[] r, double[] c, double tolerance) {
    double[] values = a.values().clone();
    for (int i = 0; i < a.rows(); i++) {
      for (int k = a.rowStarts()[i]; k < a.rowStarts()[i + 1]; k++) {
        values[k] *= r[i] * c[a.columnIndices()[k]];
      }
    }
    SparseFactors factors = analysed(a).copy();
    assertThat(factors.factor(values)).isTrue();
    double[] expected = Matrices.randomVector(random, a.rows());
    double[] x = times(r, Matrices.times(a, expected));
    factors.solve(false, x, x);
    assertThat(Matrices.distance(times(c, x), expected)).isLessThan(tolerance);
    factors.solve(true, times(c, Matrices.transposeTimes(a, expected)), x);
    assertThat(Matrices.distance(times(r, x), expected)).isLessThan(tolerance);
    return factors;
  }

  private static double[] times(double[] factors, double[] x) {
    return IntStream.range(0, x.length).mapToDouble(i -> factors[i] * x[i]).toArray();
  }
}
