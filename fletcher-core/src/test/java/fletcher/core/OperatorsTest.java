package fletcher.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.run.Status;
import fletcher.core.testing.Layers;
import fletcher.core.testing.Lorenz;
import fletcher.core.testing.Plate;
import fletcher.core.testing.Posed;
import fletcher.core.testing.Posed.Part;
import fletcher.core.testing.Runaway;
import fletcher.core.testing.Tracking;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Hand-written PDE operators reach their minima within a budget of state solves. */
class OperatorsTest {
  private static final double PLATE_15 = 0.281063806434;
  private static final double BOUNDED_PLATE_31 = 0.507084192841;
  private static final double LORENZ_100 = 101.222952777;

  /** These are 1.25 times the solves of a textbook reduced-space Newton-CG. */
  private static final int PLATE_SOLVES = 86;

  private static final int LORENZ_SOLVES = 385;

  /** Factors of the state, the control, c and f. */
  private static final double[][] UNITS = {
    {1, 1e8, 1, 1e3},
    {1e-8, 1, 1, 1},
    {1e-9, 1e11, 1e6, 1e-6},
    {1e11, 1e-9, 1e-6, 1e6}
  };

  private static Result solves(Posed problem, double minimum, long mostSolves) {
    Result result = Fletcher.solve(problem);
    assertThat(result.status()).as("%s", result).isEqualTo(Status.CONVERGED);
    assertThat(problem.plain(result.objective())).isCloseTo(minimum, withinPercentage(1e-3));
    assertThat(result.stateSolves()).isEqualTo(problem.solves()).isLessThanOrEqualTo(mostSolves);
    return result;
  }

  /**
   * Makes z = 100 sin(πx) sin(2πy), clipped to ±60, the best control: the data follow from the
   * optimality conditions. Returns that solution.
   */
  private static double[] manufacture(Plate plate) {
    int m = plate.m;
    double[] x = new double[plate.n];
    double[] y = new double[m];
    for (int p = 0; p < m; p++) {
      double wanted = 100 * Math.sin(Math.PI * plate.x(p)) * Math.sin(2 * Math.PI * plate.y(p));
      y[p] = -1e-4 * wanted;
      x[m + p] = Math.max(-60, Math.min(wanted, 60));
    }
    double[] solution = Fletcher.solveState(plate, x).x();
    double[] jty = new double[plate.n];
    plate.evaluate(solution).adjointProduct(y, jty);
    for (int p = 0; p < m; p++) {
      plate.target[p] = solution[p] - jty[p] / plate.weight[p];
    }
    plate.withControlBetween(-60, 60);
    return solution;
  }

  static Stream<List<Part>> missingParts() {
    return Stream.of(
        List.of(),
        List.of(Part.HESSIAN),
        List.of(Part.METRIC),
        List.of(Part.METRIC, Part.HESSIAN),
        List.of(Part.METRIC_FACTOR),
        List.of(Part.METRIC_FACTOR, Part.HESSIAN));
  }

  private static Stream<Posed> inOddUnits(Tracking problem, List<Part> missing) {
    return Arrays.stream(UNITS)
        .map(u -> new Posed(problem).inUnits(u[0], u[1], u[2], u[3]))
        .map(posed -> posed.without(missing.toArray(Part[]::new)));
  }

  @ParameterizedTest(name = "without {0}")
  @MethodSource("missingParts")
  void unitsChangeNeitherTheMinimumNorTheBudget(List<Part> missing) {
    inOddUnits(new Plate(15), missing).forEach(posed -> solves(posed, PLATE_15, PLATE_SOLVES));
  }

  @ParameterizedTest(name = "without {0}")
  @MethodSource("missingParts")
  void boundsGiveAManufacturedSolutionInAnyUnits(List<Part> missing) {
    Plate plate = new Plate(7);
    double[] solution = manufacture(plate);
    for (Posed posed : inOddUnits(plate, missing).toList()) {
      Result result = solves(posed, plate.evaluate(solution).objective(), 200);
      assertThat(posed.plain(result.x())).containsExactly(solution, within(0.01));
    }
  }

  @Test
  void withoutAMetricEveryVariableMayHaveItsOwnUnit() {
    Result plain = Fletcher.solve(new Lorenz(10));
    for (int seed = 1; seed <= 2; seed++) {
      Part[] missing = {Part.METRIC, seed == 1 ? Part.HESSIAN : Part.ENTRIES};
      solves(new Posed(new Plate(15)).inRandomUnits(seed).without(missing), PLATE_15, PLATE_SOLVES);
      Posed lorenz = new Posed(new Lorenz(10)).inRandomUnits(seed).without(missing);
      solves(lorenz, plain.objective(), 2 * plain.stateSolves());
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 300})
  void coefficientsAreRecoveredWhereverTheStateHasItsOrigin(double rim) {
    Layers layers = new Layers(rim);
    for (Posed posed :
        List.of(
            new Posed(layers),
            new Posed(layers).inUnits(1e-7, 1e9, 1e4, 1e-5).without(Part.METRIC),
            new Posed(layers).inRandomUnits(1).without(Part.METRIC, Part.HESSIAN))) {
      Result result = Fletcher.solve(posed);
      assertThat(result.status()).as("%s", result).isEqualTo(Status.CONVERGED);
      assertThat(posed.plain(result.x())).containsExactly(layers.target, within(1e-5));
    }
  }

  @Test
  void cheapSolvesServeAsAPreconditioner() {
    Plate plate = new Plate(15);
    plate.cheap = true;
    for (Posed posed : inOddUnits(plate, List.of(Part.METRIC)).toList()) {
      assertThat(solves(posed, PLATE_15, 500).certified()).isTrue();
    }
  }

  @Test
  void boundsWithoutAMetricKeepTheBudgetOnAFinerMesh() {
    Posed plate = new Posed(new Plate(31).withControlBetween(-30, 50));
    solves(plate.without(Part.METRIC), BOUNDED_PLATE_31, 200);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e3, 1e9, 1e20})
  void boundsThatAreNotActiveCostLittle(double bound) {
    solves(new Posed(new Plate(15).withControlBetween(-bound, bound)), PLATE_15, PLATE_SOLVES);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e3, 1e6, 1e9})
  void aPricedZoneActsAsOneThatIsShut(double price) {
    Plate shut = new Plate(11);
    Plate priced = new Plate(11);
    shut.withControlBetween(0, Double.POSITIVE_INFINITY);
    priced.withControlBetween(0, Double.POSITIVE_INFINITY);
    for (int p = 0; p < shut.m; p++) {
      if (shut.x(p) < 0.25) {
        shut.upper[shut.m + p] = 0;
        priced.price[shut.m + p] = price * shut.weight[p];
      }
    }
    double minimum = Fletcher.solve(shut).objective();
    solves(new Posed(priced), minimum, 200);
    solves(new Posed(priced).without(Part.METRIC), minimum, 200);
  }

  @Test
  void timeStepsMeetTheirBudgetEvenFromAStartThatIsNoTrajectory() {
    solves(new Posed(new Lorenz(100)), LORENZ_100, LORENZ_SOLVES);
    solves(new Posed(new Lorenz(100).fromNoTrajectory()), LORENZ_100, 2 * LORENZ_SOLVES);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theStateMayLieAnywhereInX(boolean cheap) {
    Plate plate = new Plate(15);
    plate.cheap = cheap;
    long budget = solves(new Posed(plate), PLATE_15, 500).stateSolves() * 11 / 10;
    int m = plate.m;
    solves(new Posed(plate).reordered(i -> 2 * m - 1 - i), PLATE_15, budget);
    Posed interleaved = new Posed(plate).reordered(i -> i < m ? 2 * i + 1 : 2 * (i - m));
    solves(interleaved.without(Part.METRIC), PLATE_15, budget);
  }

  @ParameterizedTest
  @CsvSource({"1e-6, 86", "1e-2, 172"})
  void anInnerIterationNeedsNoOption(double tolerance, int budget) {
    solves(new Posed(new Plate(15).solvedByCg(tolerance)), PLATE_15, budget);
  }

  @Test
  void noticesNameWhatIsMissingAndNothingElse() {
    assertThat(solves(new Posed(new Plate(15)), PLATE_15, PLATE_SOLVES).notices()).isEmpty();
    assertThat(notices(Part.HESSIAN)).singleElement().asString().contains("Evaluation.hessian");
    assertThat(notices(Part.STATE_SOLVER))
        .singleElement()
        .asString()
        .contains("Evaluation.stateSolver");
    assertThat(notices(Part.STATE_SOLVER, Part.METRIC))
        .hasSize(2)
        .anyMatch(notice -> notice.contains("Problem.metric"));
  }

  private static List<String> notices(Part... missing) {
    return solves(new Posed(new Plate(15)).without(missing), PLATE_15, PLATE_SOLVES).notices();
  }

  @Test
  void aStateThatBlowsUpWithoutItsControlIsNotCalledInfeasible() {
    var fullSpace = new Runaway(200);
    fullSpace.cheap = true;
    Result result = Fletcher.solve(new Runaway(200));
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(result.objective())
        .isCloseTo(Fletcher.solve(fullSpace).objective(), withinPercentage(1e-3));
  }
}
