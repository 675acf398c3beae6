package fletcher.core;

import static fletcher.core.SmallProblem.minimize;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.PointRefusedException;
import fletcher.core.problem.Problem;
import fletcher.core.run.Iteration;
import fletcher.core.run.Options;
import fletcher.core.run.Options.Hessian;
import fletcher.core.run.Options.Method;
import fletcher.core.run.Status;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The solver's options, limits and promises. */
class FletcherTest {
  private static final Options DEFAULTS = Options.defaults();

  /** Checks the first-order conditions with the problem's own functions. */
  private static void assertSolves(Problem problem, Result result) {
    assertThat(result.status()).as("%s", result).isEqualTo(Status.CONVERGED);
    double[] g = new double[problem.variables()];
    double[] ay = new double[g.length];
    double[] c = new double[problem.constraints()];
    try (Evaluation at = problem.evaluate(result.x())) {
      at.gradient(g);
      at.adjointProduct(result.multipliers(), ay);
      at.constraints(c);
      assertThat(result.objective()).isEqualTo(at.objective());
    }
    Arrays.setAll(ay, i -> ay[i] + result.boundMultipliers()[i]);
    assertThat(ay).containsExactly(g, within(1e-6));
    assertThat(c).containsExactly(new double[c.length], within(1e-6));
  }

  @ParameterizedTest
  @EnumSource(Hessian.class)
  void everyHessianConvergesWithAndWithoutItsCompanions(Hessian hessian) {
    Variant problem = new Variant(Samples.curved(1));
    Options options = DEFAULTS.withHessian(hessian);
    assertSolves(problem, Fletcher.solve(problem, options));
    assertSolves(problem, Fletcher.solve(problem, options.withQuadraticPenalty(2)));
    assertSolves(problem, Fletcher.solve(problem, options.withRegularization(0.1)));
    assertSolves(problem, Fletcher.solve(problem, options.withPenalty(10)));
    problem.metric = Metric.ofDiagonal(new double[] {1, 3, 0.5, 2, 4});
    assertSolves(problem, Fletcher.solve(problem, options));
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void everyMethodConverges(Method method) {
    Problem problem = Samples.curved(1);
    assertSolves(problem, Fletcher.solve(problem, DEFAULTS.withMethod(method)));
  }

  @ParameterizedTest
  @EnumSource(Hessian.class)
  void explicitConstraintsHoldAtEveryPointAfterTheStart(Hessian hessian) {
    Variant problem = new Variant(Samples.curvedAndLinear());
    double[] start = problem.start();
    problem.guard =
        x -> {
          if (!Arrays.equals(x, start)) {
            assertThat(x[0] - x[1] + 2 * x[2] + x[4]).isCloseTo(1, within(1e-12));
          }
        };
    assertSolves(problem, Fletcher.solve(problem, DEFAULTS.withHessian(hessian)));
  }

  @ParameterizedTest
  @EnumSource(names = {"SPLIT", "B1", "B2"})
  void convergenceIsQuadraticWithTightSolves(Hessian hessian) {
    Options tight = DEFAULTS.withHessian(hessian).withPenalty(5).withTolerance(1e-13);
    List<Double> errors =
        Fletcher.solve(Samples.curved(1), tight).history().stream()
            .map(line -> Math.hypot(line.primal(), line.dual()))
            .filter(error -> error < 1e-1)
            .toList();
    assertThat(errors).hasSizeBetween(3, 6);
    for (int k = 1; k < errors.size(); k++) {
      assertThat(errors.get(k)).isLessThan(20 * Math.pow(errors.get(k - 1), 2) + 1e-13);
    }
  }

  @Test
  void theBalancedRuleLowersAnExcessivePenalty() {
    Options options =
        DEFAULTS
            .withHessian(Hessian.B2)
            .withPenalty(1e5)
            .withPenaltyRule(Options.PenaltyRule.BALANCED);
    Result result = Fletcher.solve(Samples.curved(1), options);
    assertSolves(Samples.curved(1), result);
    assertThat(result.penalty()).isLessThan(1e4);
  }

  @Test
  void algorithm3LowersDeltaNoFasterThanItsSquare() {
    List<Iteration> history =
        Fletcher.solve(Samples.curved(1), DEFAULTS.withPenalty(10).withRegularization(0.1))
            .history();
    for (int k = 1; k < history.size(); k++) {
      double before = history.get(k - 1).regularization();
      assertThat(history.get(k).regularization()).isBetween(before * before, before);
    }
    assertThat(history.get(history.size() - 1).regularization()).isLessThan(1e-3);
  }

  @Property(tries = 25, seed = "11")
  void randomBoundsGiveAKarushKuhnTuckerPoint(@ForAll long seed, @ForAll boolean entries) {
    Random random = new Random(seed);
    double[] target = random.doubles(6, -3, 3).toArray();
    double[] lower = random.doubles(6, -1.5, -0.1).toArray();
    double[] upper = random.doubles(6, 0.1, 1.5).toArray();
    Problem bounded =
        minimize(
                x -> {
                  var sum = Samples.squares(x);
                  for (int i = 0; i < x.length; i++) {
                    sum = sum.subtract(x[i].multiply(2 * target[i]));
                  }
                  return sum;
                },
                random.doubles(6, -2, 2).toArray())
            .withEquation(x -> x[0].sinh().add(x[1]).subtract(x[2].multiply(x[3])))
            .withBounds(lower, upper);
    Result result = Fletcher.solve(entries ? bounded : new Variant(bounded));
    assertSolves(bounded, result);
    for (int i = 0; i < 6; i++) {
      double z = result.boundMultipliers()[i];
      assertThat(result.x()[i]).isBetween(lower[i], upper[i]);
      assertThat(z * (result.x()[i] - (z > 0 ? lower[i] : upper[i]))).isLessThan(1e-7);
    }
  }

  @Test
  void countsEveryProductAndClosesEveryEvaluation() {
    Variant problem = new Variant(Samples.curved(1));
    Result result = Fletcher.solve(problem);
    assertThat(result.adjointProducts()).isEqualTo(problem.adjoints);
    assertThat(result.jacobianProducts()).isEqualTo(problem.jacobians);
    assertThat(result.hessianProducts()).isEqualTo(problem.hessians).isPositive();
    assertThat(problem.open).isZero();

    Options failing =
        DEFAULTS.withListener(
            line -> {
              throw new IllegalArgumentException("from the listener");
            });
    assertRefused(problem, failing, "from the listener");
    assertThat(problem.open).isZero();
  }

  @Test
  void aMissingHessianIsReplacedAloud() {
    Variant problem = new Variant(Samples.curved(1));
    problem.hessian = false;
    Result result = Fletcher.solve(problem);
    assertSolves(problem, result);
    assertThat(result.hessianProducts()).isZero();
    assertThat(result.notices())
        .singleElement()
        .asString()
        .contains("no Hessian", "Evaluation.hessian");
  }

  @Test
  void limitsAndTheListenerEndTheRunWithAStatus() {
    Problem problem = Samples.curved(1);
    Result limited = Fletcher.solve(problem, DEFAULTS.withIterationLimit(1));
    assertThat(limited.status()).isEqualTo(Status.ITERATION_LIMIT);
    assertThat(limited.iterations()).isOne();
    assertThat(Fletcher.solve(problem, DEFAULTS.withTimeLimit(Duration.ZERO)).status())
        .isEqualTo(Status.TIME_LIMIT);
    Result stopped = Fletcher.solve(problem, DEFAULTS.withListener(line -> line.number() < 2));
    assertThat(stopped.status()).isEqualTo(Status.STOPPED);
    assertThat(stopped.iterations()).isEqualTo(2);
  }

  @Test
  void aWarmStartAtTheSolutionTakesNoStepAndKeepsTheArrays() {
    Problem problem = Samples.curved(1);
    Result first = Fletcher.solve(problem, DEFAULTS.withTolerance(1e-11));
    double[] x = first.x();
    double[] y = first.multipliers();
    Result again = Fletcher.solve(problem, DEFAULTS.withStart(x).withStartMultipliers(y));
    assertThat(again.status()).isEqualTo(Status.CONVERGED);
    assertThat(again.iterations()).isZero();
    assertThat(x).isEqualTo(first.x());
    assertThat(y).isEqualTo(first.multipliers());
  }

  @Test
  void aResumedRunDoesNotRepeatItsSteps(@TempDir Path folder) {
    Problem problem = Samples.curved(1);
    Path file = folder.resolve("checkpoint");
    Result first = Fletcher.solve(problem, DEFAULTS.withCheckpoint(file).withIterationLimit(2));
    Result resumed = Fletcher.solve(problem, DEFAULTS.withResume(file));
    assertSolves(problem, resumed);
    assertThat(resumed.history()).startsWith(first.history().toArray(Iteration[]::new));
    assertThat(resumed.history().get(first.history().size()).number()).isEqualTo(2);
    assertThat(resumed.iterations()).isEqualTo(Fletcher.solve(problem).iterations());
  }

  @Test
  void nanOrARefusalAtATrialRejectsTheStep() {
    Problem logarithm = minimize(x -> x[0].multiply(10).subtract(x[0].log()), 0.9);
    Result result = Fletcher.solve(logarithm);
    assertThat(result.history()).anyMatch(line -> line.kind() == Iteration.Kind.REJECTED);
    assertThat(result.x()[0]).isCloseTo(0.1, within(1e-7));

    Variant refusing = new Variant(logarithm);
    refusing.guard =
        x -> {
          if (x[0] <= 0) {
            throw new PointRefusedException("x must be positive");
          }
        };
    assertThat(Fletcher.solve(refusing).x()[0]).isCloseTo(0.1, within(1e-7));
    assertThat(Fletcher.solve(refusing, DEFAULTS.withStart(new double[] {-1})).message())
        .contains("x must be positive");
  }

  @Test
  void nanAtTheStartSaysWhereItCameFrom() {
    assertFails(minimize(x -> x[0].log(), -1), "objective()");

    assertFails(minimize(x -> x[0], -1).withEquation(x -> x[0].sqrt()), "constraints()");
  }

  private static void assertFails(Problem problem, String source) {
    Result result = Fletcher.solve(problem);
    assertThat(result.status()).isEqualTo(Status.EVALUATION_ERROR);
    assertThat(result.message()).contains("At the start", source);
    assertThat(result.x()).isEqualTo(problem.start());
  }

  @Test
  void anIndefinitePreconditionerIsAStatus() {
    Variant problem = new Variant(Samples.curved(1));
    problem.preconditioner = (in, out) -> Arrays.setAll(out, i -> -in[i]);
    assertThat(Fletcher.solve(problem).status()).isEqualTo(Status.LINEAR_SOLVE_FAILED);
  }

  @Test
  void optionsThatCannotWorkAreRefusedWithTheReason() {
    Variant problem = new Variant(Samples.curved(1));
    problem.curvature = false;
    assertRefused(problem, DEFAULTS.withHessian(Hessian.B1), "B1 needs S");
    assertRefused(problem, DEFAULTS.withInnerStop(Options.InnerStop.ERROR), "singular value");
    assertRefused(problem, DEFAULTS.withMethod(Method.LDL), "entries");
    assertRefused(problem, DEFAULTS.withSplitSolves(false), "fixed penalty");
    assertRefused(problem, DEFAULTS.withStart(new double[2]), "start has length 2");
    assertRefused(problem, DEFAULTS.withStartMultipliers(new double[7]), "startMultipliers");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DEFAULTS.withTolerance(Double.NaN))
        .withMessageStartingWith("tolerance");
  }

  private static void assertRefused(Problem problem, Options options, String reason) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Fletcher.solve(problem, options))
        .withMessageContaining(reason);
  }
}
