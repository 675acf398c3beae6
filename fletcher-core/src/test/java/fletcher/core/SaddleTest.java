package fletcher.core;

import static fletcher.core.SmallProblem.maximize;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import fletcher.core.run.Status;
import fletcher.core.testing.Known;
import fletcher.core.testing.Posed;
import fletcher.core.testing.Rod;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A vanishing gradient is not yet a minimum. */
class SaddleTest {
  private static final double NONE = Double.POSITIVE_INFINITY;

  @ParameterizedTest
  @MethodSource("fletcher.core.testing.Known#stationaryStarts")
  void aStationaryStartIsLeftForTheMinimum(Known known) {
    known.assertSolvedInAnyUnits();
  }

  @Test
  void twoPointsThatStartInOnePlaceMoveApart() {
    Problem problem =
        maximize(x -> x[4], 0, 0, 0, 0, 0)
            .withRange(
                0,
                x -> x[0].subtract(x[2]).pow(2).add(x[1].subtract(x[3]).pow(2)).subtract(x[4]),
                NONE)
            .withBounds(new double[5], new double[] {1, 1, 1, 1, NONE});
    Known known = new Known("diagonal of a square", 2, problem);
    known.assertSolvedAs(new Posed(problem));
    known.assertSolvedAs(new Posed(problem).inRandomUnits(1));
  }

  @ParameterizedTest
  @CsvSource({"20, 21, false", "20, 21, true", "10, 30, false", "10, 30, true"})
  void aPlaneOfSymmetryIsLeftWithStateSolves(int from, int to, boolean cheap) {
    Rod rod = new Rod(200).withSquaredSource(from, to);
    rod.cheap = cheap;
    // In s = z² ≥ 0 the same problem has a price on s, and no symmetry.
    Rod unfolded = new Rod(200);
    Arrays.fill(unfolded.price, rod.m + from, rod.m + to, rod.weight[rod.m] / 2);
    Arrays.fill(unfolded.weight, rod.m + from, rod.m + to, 0);
    Arrays.fill(unfolded.lower, rod.m + from, rod.m + to, 0);
    Result result = Fletcher.solve(rod);
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(result.objective())
        .isCloseTo(Fletcher.solve(unfolded).objective(), withinPercentage(1e-3));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aMaximumInEveryControlIsLeftWithStateSolves(boolean cheap) {
    Rod rod = new Rod(200).withSquaredSource(0, 200);
    rod.cheap = cheap;
    Result result = Fletcher.solve(rod, Options.defaults().withIterationLimit(20));
    assertThat(result.objective()).isLessThan(rod.evaluate(rod.start()).objective() / 5);
  }

  @Test
  void growthThatSlowsButNeverEndsIsUnbounded() {
    Problem root =
        maximize(x -> x[0].sqrt(), 1, 1)
            .withRange(-NONE, x -> x[0].subtract(x[1].multiply(2)), 0)
            .withBounds(new double[] {0, 0}, new double[] {NONE, NONE});
    for (Posed posed : new Posed[] {new Posed(root), new Posed(root).inRandomUnits(1)}) {
      assertThat(Fletcher.solve(posed).status()).isEqualTo(Status.UNBOUNDED);
      assertThat(Fletcher.solve(posed.without(Posed.Part.ENTRIES)).status())
          .isEqualTo(Status.UNBOUNDED);
    }
  }

  @Test
  void suchGrowthEndsAtADistantBound() {
    Problem root = maximize(x -> x[0].sqrt(), 1).withBounds(new double[] {0}, new double[] {1e12});
    new Known("root", 1e6, root).assertSolvedInAnyUnits();
  }

  /** Every point of the circle is a minimum, and φ falls outside it while σ is small. */
  @Test
  void aFlatTangentIsNoWayDownThroughTheViolation() {
    for (double steepness : new double[] {1, 30, 1e3, 1e5}) {
      var problem =
          SmallProblem.minimize(
                  x -> {
                    var excess = x[0].pow(2).add(x[1].pow(2)).subtract(1);
                    return x[2].subtract(1).pow(2).add(1).add(excess.pow(2).multiply(steepness));
                  },
                  0.6,
                  0.8,
                  3)
              .withEquation(x -> x[0].pow(2).add(x[1].pow(2)).subtract(1));
      var result = Fletcher.solve(problem);
      assertThat(result.status()).isEqualTo(Status.CONVERGED);
      assertThat(result.x()).containsExactly(new double[] {0.6, 0.8, 1}, within(1e-6));
    }
  }
}
