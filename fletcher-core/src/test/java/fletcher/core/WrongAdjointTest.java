package fletcher.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.problem.Problem;
import fletcher.core.run.Status;
import fletcher.core.testing.Lorenz;
import fletcher.core.testing.Miswired;
import fletcher.core.testing.Miswired.Flaw;
import fletcher.core.testing.Plate;
import fletcher.core.testing.Posed;
import fletcher.core.testing.Rod;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The solver's own dot-product test tells wrong adjoints from inexact ones. */
@ParameterizedClass(name = "{0}")
@MethodSource("problems")
class WrongAdjointTest {
  private final Problem problem;

  WrongAdjointTest(Problem problem) {
    this.problem = problem;
  }

  static Stream<Named<Problem>> problems() {
    Problem small =
        SmallProblem.minimize(x -> x[0].subtract(2).pow(2).add(x[1].pow(2).divide(10)), 0.5, 0.5)
            .withEquation(x -> x[0].pow(3).add(x[0]).subtract(x[1]));
    return Stream.of(
        Named.of("two variables", small),
        Named.of("time steps", new Lorenz(10)),
        Named.of("plate in odd units", new Posed(new Plate(9)).inUnits(1e-6, 1e-3, 1e6, 1e-4)),
        Named.of("rod whose stiffness drowns its other terms", new Rod(2000)));
  }

  private static void assertCaught(Problem wrong) {
    Result result = Fletcher.solve(wrong);
    assertThat(result.status()).as("%s", result).isEqualTo(Status.EVALUATION_ERROR);
    assertThat(result.message()).contains(" adjoint ", "DerivativeCheck", "operatorError");
  }

  private void assertSolved(Problem inexact) {
    Result result = Fletcher.solve(inexact);
    assertThat(result.status()).as("%s", result).isEqualTo(Status.CONVERGED);
    assertThat(result.objective())
        .isCloseTo(Fletcher.solve(problem).objective(), withinPercentage(1e-3));
  }

  @ParameterizedTest
  @EnumSource(from = "WRONG_SIGN", to = "FROZEN_WITH_SOLVE")
  void aMistakeEndsTheSolve(Flaw flaw) {
    assertCaught(new Miswired(problem, flaw));
  }

  @ParameterizedTest
  @EnumSource(from = "FORWARD_DIFFERENCES", to = "FROZEN_SOLVE")
  void inexactOperatorsStillFindTheMinimum(Flaw flaw) {
    assertSolved(new Miswired(problem, flaw));
  }

  @Test
  void aDeclaredErrorIsAllowedAndHidesNoLargerOne() {
    assertSolved(new Miswired(problem, Flaw.SLIGHTLY_OFF, 1e-5));
    assertCaught(new Miswired(problem, Flaw.WRONG_SIGN, 1e-5));
  }
}
