package fletcher.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.problem.Problem;
import fletcher.core.run.Status;
import fletcher.core.testing.Known;
import fletcher.core.testing.Posed;
import fletcher.core.testing.Posed.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Neither units nor large prices change what a small problem's solve returns. */
class UnitsTest {
  private static final int POSINGS = 3;

  static Stream<List<Part>> missingParts() {
    return Stream.of(List.of(), List.of(Part.ENTRIES), List.of(Part.ENTRIES, Part.HESSIAN));
  }

  @ParameterizedTest(name = "without {0}")
  @MethodSource("missingParts")
  void inRandomUnitsNearlyAllAreSolvedAndNoneFalsely(List<Part> missing) {
    List<String> unsolved = new ArrayList<>();
    long seed = 1000L * missing.size();
    for (Known known : Known.minima()) {
      for (int k = 0; k < POSINGS; k++) {
        Posed posed =
            new Posed(known.problem()).inRandomUnits(++seed).without(missing.toArray(Part[]::new));
        Result result = Fletcher.solve(posed);
        String run = known + " with seed " + seed + ": " + result;
        if (result.status() == Status.CONVERGED) {
          assertThat(posed.plain(result.objective())).as(run).matches(known::isMetBy);
        } else {
          unsolved.add(run);
        }
      }
    }
    assertThat(unsolved).hasSizeLessThanOrEqualTo(POSINGS * Known.minima().size() / 20);
  }

  @ParameterizedTest
  @MethodSource("fletcher.core.testing.Known#inSiUnits")
  void numbersFarFromOneAreSolved(Known known) {
    known.assertSolvedInAnyUnits();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e8, 1e9, 1e10})
  void aLargePriceExcusesNoOtherDerivative(double price) {
    Known.priced(price).forEach(Known::assertSolvedInAnyUnits);
  }

  @Test
  void differencesStandInForAHessianAcrossManyMagnitudes() {
    List.of(
            new Known(
                "steep start",
                2,
                SmallProblem.minimize(x -> x[0].cosh().multiply(2).add(x[1].pow(2)), 60, 5)),
            new Known(
                "Brown's badly scaled function",
                0,
                SmallProblem.minimize(
                    x ->
                        x[0].subtract(1e6)
                            .pow(2)
                            .add(x[1].subtract(2e-6).pow(2))
                            .add(x[0].multiply(x[1]).subtract(2).pow(2)),
                    1,
                    1)))
        .forEach(k -> k.assertSolvedAs(new Posed(k.problem()).without(Part.HESSIAN)));
  }

  @Test
  void givenScalesMakeTheStepsTheSameWhereTheStartShowsNoUnits() {
    // At zero, f and its first two derivatives show nothing of the second variable's size.
    Problem problem =
        SmallProblem.minimize(
            x -> x[0].subtract(1).pow(2).add(x[0].pow(3).multiply(x[1]).subtract(2).pow(2)), 0, 0);
    Known known = new Known("hidden factor", 0, problem);
    int steps = known.assertSolvedAs(new Posed(problem).withScales(1, 1)).iterations();
    for (int seed = 1; seed <= 5; seed++) {
      Posed posed = new Posed(problem).inRandomUnits(seed).withScales(1, 1);
      Result result = known.assertSolvedAs(posed);
      assertThat(posed.plain(result.x())).containsExactly(new double[] {1, 2}, within(1e-5));
      assertThat(result.iterations()).isCloseTo(steps, within(2));
    }
  }
}
