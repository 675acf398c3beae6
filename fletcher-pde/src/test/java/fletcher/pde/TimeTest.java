package fletcher.pde;

import static fletcher.pde.Element.P0;
import static fletcher.pde.Element.P1;
import static fletcher.pde.Element.P2;
import static fletcher.pde.Forms.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.DerivativeCheck;
import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.core.run.Status;
import fletcher.krylov.space.Space;
import fletcher.pde.testing.ThreadRanks;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Time steps and experiments against known solutions, rates and finite differences. */
class TimeTest {
  private static final Space ONE = Space.ofThreads(1);

  private static Model line(int cells) {
    return Model.on(Mesh.interval(0, 1, cells), ONE);
  }

  private static double[] uneven(int steps) {
    return IntStream.rangeClosed(0, steps)
        .mapToDouble(k -> (double) k / steps)
        .map(s -> s + 0.5 * s * (1 - s))
        .toArray();
  }

  private static Result converged(Result result) {
    assertThat(result.status()).as(result.message()).isEqualTo(Status.CONVERGED);
    return result;
  }

  private static double[] stateOf(Model model) {
    return converged(Fletcher.solveState(model.problem(), model.problem().start())).x();
  }

  private static Result minimumOf(Model model) {
    return converged(Fletcher.solve(model.problem()));
  }

  /** The solution is quadratic in space, so P2 leaves only the error in time. */
  @ParameterizedTest
  @CsvSource({"false, false, 1", "false, true, 1", "true, false, 2", "true, true, 2"})
  void aNonlinearEquationConvergesAtItsOrder(boolean midpoint, boolean isUneven, int order) {
    var errors = new double[2];
    for (int level = 0; level < 2; level++) {
      int steps = 16 << level;
      Model model = isUneven ? line(2).times(uneven(steps)) : line(2).timeSteps(1, steps);
      if (midpoint) {
        model.crankNicolson();
      }
      Expr shape = square(x()).plus(1);
      Expr exact = shape.times(cos(t().times(2)));
      Expr diffusion = t().plus(1).over(20);
      Expr source =
          shape
              .times(sin(t().times(2)).times(-2))
              .minus(diffusion.times(cos(t().times(2))).times(2))
              .plus(exact.pow(3));
      Field u = model.state("u", P2).fixedOnBoundary(exact).initially(exact);
      model.equation(dt(u).plus(u.pow(3)).minus(source).times(u.test()));
      model.equation(diffusion.times(dx(u)).times(dx(u.test())));
      errors[level] = u.valueAt(stateOf(model), 0.5) - 1.25 * Math.cos(2);
    }
    assertThat(Math.log(errors[0] / errors[1]) / Math.log(2)).isCloseTo(order, within(0.1));
  }

  /** With u' = z and u(0) = 1, the least ½∫u² + z² is tanh(1)/2, at u = cosh(1 − t)/cosh 1. */
  @ParameterizedTest
  @CsvSource({"false, 1", "true, 2"})
  void aRegulatorConvergesAtItsOrder(boolean midpoint, int order) {
    var errors = new double[2];
    for (int level = 0; level < 2; level++) {
      Model model = line(1).times(uneven(16 << level));
      if (midpoint) {
        model.crankNicolson();
      }
      Field u = model.state("u", P0).initially(1);
      Field z = model.parameter("z").varyingInTime();
      model.equation(dt(u).minus(z).times(u.test()));
      model.minimize(square(u).plus(square(z)).over(2));
      Result result = minimumOf(model);
      errors[level] = result.objective() - Math.tanh(1) / 2;
      assertThat(model.snapshot(result.x()).atTime(0.4).valueAt(u, 0.5))
          .isCloseTo(Math.cosh(0.6) / Math.cosh(1), within(0.02));
    }
    assertThat(Math.log(errors[0] / errors[1]) / Math.log(2)).isCloseTo(order, within(0.1));
  }

  @Test
  void theDerivativeOfAnExpressionConservesIt() {
    Model model = line(6).timeSteps(1, 3).quadratureDegree(3);
    Field u = model.state("u").initially(x());
    Expr enthalpy = u.plus(u.pow(3)).times(interpolate(t().plus(1)));
    model.equation(dt(enthalpy).times(u.test()).plus(dx(u).times(dx(u.test()))));
    model.minimizeAtEnd(enthalpy);
    try (Evaluation point = model.problem().evaluate(stateOf(model))) {
      assertThat(point.objective()).isCloseTo(0.75, within(1e-7));
    }
  }

  @Test
  void aBoundThatVariesInTimeAndABudgetBothHold() {
    Model model = line(2).timeSteps(2, 4);
    Field u = model.state("u").initially(0);
    Field z = model.parameter("z").varyingInTime().boundedBy(constant(0), t());
    model.equation(dt(u).minus(z).times(u.test()));
    model.minimize(square(z).over(2)).minimizeAtEnd(u.times(-10));
    Integral budget = model.integral("budget", z).atMost(2);
    Result result = minimumOf(model);
    FieldSnapshot end = model.snapshot(result.x());
    assertThat(
            IntStream.rangeClosed(1, 4).mapToDouble(k -> end.atTime(k / 2.0).valueAt(z)).toArray())
        .containsExactly(new double[] {0.5, 1, 1.25, 1.25}, within(1e-4));
    assertThat(budget.multiplier(result)).isCloseTo(-8.75, within(1e-4));
  }

  /** The cheap control makes u follow its target, as far as the bound lets it. */
  @ParameterizedTest
  @ValueSource(doubles = {0.5, Double.POSITIVE_INFINITY})
  void aCheapControlOrABoundOnTheStateTakesFewProducts(double limit) {
    Model model = line(32).timeSteps(1, 8);
    Field u = model.state("u").fixedOnBoundary(0).initially(0);
    if (Double.isFinite(limit)) {
      u.boundedBy(-1, limit);
    }
    Field z = model.control("z").varyingInTime();
    model.equation(dt(u).minus(z).times(u.test()).plus(dx(u).times(dx(u.test())).times(0.1)));
    Expr target = sin(x().times(Math.PI)).times(t());
    model.minimize(square(u.minus(target)).plus(square(z).times(1e-7)));
    Result result = minimumOf(model);
    assertThat(u.valueAt(result.x(), 0.5)).isCloseTo(Math.min(limit, 1), within(2e-3));
    assertThat(result.adjointProducts()).isLessThan(600);
  }

  /** The readings lie at the start, between two steps and at the end. */
  @Test
  void anInitialConditionIsFoundFromATable(@TempDir Path folder) throws IOException {
    Model truth = line(3).timeSteps(1, 4);
    Field exact = diffusing(truth, sin(x().times(3)));
    FieldSnapshot known = truth.snapshot(stateOf(truth));
    var table = new StringBuilder("T [s];x;value\n");
    double[][] readings = {{0, 0.2}, {0.1, 0.3}, {0.25, 0.7}, {0.6, 1}, {1, 0.5}};
    for (double[] at : readings) {
      double value = known.atTime(at[0]).valueAt(exact, at[1]);
      table.append((at[0] + ";" + at[1] + ";" + value + "\n").replace('.', ','));
    }
    Model model = line(3).timeSteps(1, 4);
    Field m = model.control("m");
    Path file = Files.writeString(folder.resolve("data.csv"), table);
    model.fit(diffusing(model, m), Observations.read(file, 1));
    assertThat(m.values(minimumOf(model).x()))
        .containsExactly(known.atTime(0).values(exact), within(1e-5));
  }

  private static Field diffusing(Model model, Expr initial) {
    Field u = model.state("u").fixedOn(boundary("left"), t()).initially(initial);
    model.equation(dt(u).times(u.test()).plus(dx(u).times(dx(u.test())).times(0.05)));
    return u;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aControlledBoundaryValueActsLikeAGivenOne(boolean midpoint) {
    var ends = new double[2][];
    for (int controlled = 0; controlled < 2; controlled++) {
      Model model = midpoint ? line(5).times(uneven(3)).crankNicolson() : line(5).times(uneven(3));
      Field u = model.state("u").initially(x().plus(1));
      Expr level = controlled == 1 ? model.parameter("g").startAt(2) : constant(2);
      u.fixedOn(boundary("left"), level.times(cos(t())));
      model.equation(dt(u).times(u.test()).plus(u.times(dx(u)).times(dx(u.test()))));
      ends[controlled] = u.values(stateOf(model));
    }
    assertThat(ends[1]).containsExactly(ends[0], within(1e-7));
  }

  @Test
  void experimentsAreOneStateEach() {
    var minima = new double[2];
    for (int repeated = 0; repeated < 2; repeated++) {
      Model model = repeated == 1 ? line(8).experiments(3) : line(8);
      Field m = model.control("m");
      model.minimize(square(m).plus(square(dx(m))).times(1e-3));
      for (int k = 0; k < (repeated == 1 ? 1 : 3); k++) {
        Expr number = repeated == 1 ? experiment() : constant(k);
        Expr source = repeated == 1 ? inEachExperiment(TimeTest::wave, P1) : interpolate(wave(k));
        Field u = model.state("u" + k).fixedOnBoundary(number.times(x()));
        model.equation(exp(m).times(dx(u)).times(dx(u.test())).minus(source.times(u.test())));
        model.minimize(square(u.minus(square(x()).times(number))).over(repeated == 1 ? 1 : 3));
        if (repeated == 1 || k == 2) {
          var sensor = Observations.of(new double[][] {{0.3}}, new double[] {0.4});
          model.fit(u, sensor.inExperiments(2), 0.1);
        }
      }
      minima[repeated] = minimumOf(model).objective();
    }
    assertThat(minima[1]).isCloseTo(minima[0], withinPercentage(1e-5));
  }

  private static Expr wave(int k) {
    return sin(x().times(k + 1));
  }

  /** Coupled states of several elements, with every kind of control, cost and constraint. */
  static Model everything(Space space, boolean midpoint) {
    Model model = Model.on(Models.box(2, 3), space).times(0.5, 0.6, 0.9, 1).experiments(2);
    if (midpoint) {
      model.crankNicolson();
    }
    Field m = model.control("m").startAt(x().over(3));
    Field z = model.control("z").varyingInTime().startAt(t().times(y()));
    Field g = model.parameter("g").varyingInTime().startAt(t());
    Field u = model.state("u").fixedOn(boundary("left"), t().plus(experiment())).initially(m);
    u.fixedOn(boundary("right"), g.times(y()));
    Field w = model.state("w", P2).initially(experiment().times(x()));
    Field p = model.state("p").withZeroMean();
    Expr data = atEachTime(time -> function((x, y, depth) -> Math.sin(time + x)), P1);
    model.equation(dt(u.plus(u.pow(3))).minus(z.times(w)).plus(p).times(u.test()));
    model.equation(exp(m).times(grad(u).dot(grad(u.test()))));
    model.equation(dt(w).plus(u.times(dx(w))).minus(data).times(w.test()));
    model.equation(grad(p).dot(grad(p.test())).minus(u.times(p.test())));
    model.minimize(square(u.minus(data)).plus(square(z)).plus(square(grad(z))).plus(square(g)));
    model.minimize(square(m).plus(square(grad(m)))).minimizeAtEnd(w.pow(4).times(t()), boundary());
    model.integral("mass", u.times(w)).equalTo(0);
    double[][] points = {{0.1, 0.2}, {0.9, 0.6}, {0.5, 0.95}};
    model.fit(
        u, Observations.of(points, new double[3]).atTimes(0.55, 0.7, 1).inExperiments(0, 1, 1));
    return model;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyFeatureTogetherPassesTheCheck(boolean midpoint) {
    var check = DerivativeCheck.run(everything(ONE, midpoint).problem());
    assertThat(check.failures()).as(check.toString()).isEmpty();
    assertThat(check.checked()).contains("hessian", "constraintCurvature", "metric", "stateSolver");
  }

  private record Solved(String identity, double objective, double value, long[] indices) {
    static Solved on(Space space, Path folder) {
      Model model = everything(space, true);
      Problem problem = model.problem();
      Result result = minimumOf(model);
      try {
        model.write(result, folder);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      FieldSnapshot middle = model.snapshot(result.x()).atTime(0.7).inExperiment(1);
      return new Solved(
          problem.identity(),
          result.objective(),
          middle.valueAt(model.fields().get(3), 0.9, 0.4),
          problem.globalIndices().orElseThrow());
    }
  }

  @Test
  void ranksFindTheSameMinimumAndWriteEachFrame(@TempDir Path folder) throws Exception {
    Solved whole = Solved.on(ONE, folder.resolve("one"));
    List<Solved> shares = ThreadRanks.run(2, space -> Solved.on(space, folder));
    for (Solved share : shares) {
      assertThat(share.identity).isEqualTo(whole.identity);
      assertThat(share.objective).isCloseTo(whole.objective, withinPercentage(1e-5));
      assertThat(share.value).isCloseTo(whole.value, within(1e-5));
    }
    assertThat(shares.stream().flatMapToLong(s -> Arrays.stream(s.indices)).sorted().toArray())
        .isEqualTo(Arrays.stream(whole.indices).sorted().toArray());
    for (String reel : List.of("solution.pvd", "solution-experiment-1.pvd")) {
      var frames =
          DocumentBuilderFactory.newInstance()
              .newDocumentBuilder()
              .parse(folder.resolve(reel).toFile())
              .getElementsByTagName("DataSet");
      assertThat(frames.getLength()).isEqualTo(4);
      var third = frames.item(2).getAttributes();
      assertThat(third.getNamedItem("timestep").getNodeValue()).isEqualTo("0.9");
      String file = third.getNamedItem("file").getNodeValue();
      assertThat(folder.resolve(file)).hasSize(Files.size(folder.resolve("one").resolve(file)));
    }
  }

  @Test
  void aFrozenStateKeepsItsHistoryOnAnotherMesh() {
    Model first = line(2).timeSteps(1, 2).experiments(2);
    Field u = first.state("u").initially(0);
    first.equation(dt(u).minus(x().times(experiment().plus(1))).times(u.test()));
    Model second = line(3).timeSteps(1, 5).experiments(2).crankNicolson();
    second.minimize(u.frozenAt(stateOf(first)).plus(square(second.parameter("unused"))));
    assertThat(Models.objective(second)).isCloseTo(1.5 / 4, within(1e-9));
    Model steady = line(3);
    Expr instant = first.snapshot(stateOf(first)).atTime(0.25).inExperiment(1).frozen(u);
    steady.minimize(instant.plus(square(steady.parameter("unused"))));
    assertThat(Models.objective(steady)).isCloseTo(0.25, within(1e-9));
  }
}
