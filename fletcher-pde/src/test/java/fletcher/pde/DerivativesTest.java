package fletcher.pde;

import static fletcher.pde.Forms.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.DerivativeCheck;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The derived operators against finite differences. */
class DerivativesTest {
  static Stream<Mesh> meshes() {
    return Stream.of(
        Models.box(1, 7),
        Models.box(2, 5),
        Models.box(3, 3),
        Models.unstructured(1, 7, 0.3),
        Models.unstructured(2, 5, 0.3),
        Models.unstructured(3, 3, 0.3));
  }

  @ParameterizedTest
  @MethodSource("meshes")
  void everyFeatureTogetherPassesTheCheck(Mesh mesh) {
    var check = DerivativeCheck.run(Models.everything(mesh, Space.ofThreads(1)).problem());
    assertThat(check.failures()).as(check.toString()).isEmpty();
    assertThat(check.checked())
        .contains(
            "hessian",
            "constraintCurvature",
            "jacobianEntries",
            "hessianEntries",
            "metric",
            "stateSolver");
  }

  static Stream<Mesh> coarseMeshes() {
    return Stream.of(Models.box(1, 5), Models.box(2, 3), Models.unstructured(3, 2, 0.3));
  }

  @ParameterizedTest
  @MethodSource("coarseMeshes")
  void everyElementTogetherPassesTheCheck(Mesh mesh) {
    var check = DerivativeCheck.run(Models.mixed(mesh, Space.ofThreads(1)).problem());
    assertThat(check.failures()).as(check.toString()).isEmpty();
    assertThat(check.checked()).contains("hessian", "hessianEntries", "metric", "stateSolver");
  }

  /** The first products at a point store no matrix, and later ones do. */
  @Test
  void productsAreTheSameWithAndWithoutAMatrix() {
    Problem problem = Models.mixed(Models.box(2, 3), Space.ofThreads(1)).problem();
    var random = new Random(14);
    double[] v = random.doubles(problem.variables()).toArray();
    double[] y = random.doubles(problem.constraints()).toArray();
    try (Evaluation point = problem.evaluate(problem.start())) {
      var hessian = point.hessian(0.7, y).orElseThrow();
      var products = new double[2][][];
      for (int round = 0; round < 50; round++) {
        double[][] out = {new double[y.length], new double[v.length], new double[v.length]};
        point.jacobianProduct(v, out[0]);
        point.adjointProduct(y, out[1]);
        hessian.apply(v, out[2]);
        products[Math.min(round, 1)] = out;
      }
      for (int k = 0; k < 3; k++) {
        assertThat(products[0][k])
            .containsExactly(products[1][k], within(1e-12))
            .isNotEqualTo(products[1][k]);
      }
    }
  }

  static Stream<Arguments> functions() {
    return Stream.of(
        row("sqrt", Forms::sqrt, Math::sqrt),
        row("exp", Forms::exp, Math::exp),
        row("log", Forms::log, Math::log),
        row("sin", Forms::sin, Math::sin),
        row("cos", Forms::cos, Math::cos),
        row("tan", Forms::tan, Math::tan),
        row("asin", Forms::asin, Math::asin),
        row("acos", Forms::acos, Math::acos),
        row("atan", Forms::atan, Math::atan),
        row("sinh", Forms::sinh, Math::sinh),
        row("cosh", Forms::cosh, Math::cosh),
        row("tanh", Forms::tanh, Math::tanh),
        row("abs", a -> abs(a.minus(2)), t -> 2 - t),
        row("max", a -> max(square(a), a.minus(1)), t -> t * t),
        row("min", a -> min(square(a), a.plus(1)), t -> t * t),
        row("over", a -> a.over(a.plus(1)).over(4), t -> t / (t + 1) / 4),
        row("whole power", a -> a.pow(-5), t -> Math.pow(t, -5)),
        row("power", a -> a.pow(2.5), t -> Math.pow(t, 2.5)),
        row("variable power", a -> a.pow(a), t -> Math.pow(t, t)));
  }

  private static Arguments row(String name, UnaryOperator<Expr> form, DoubleUnaryOperator plain) {
    return Arguments.of(name, form, plain);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("functions")
  void functionHasItsValueAndDerivatives(
      String name, UnaryOperator<Expr> form, DoubleUnaryOperator plain) {
    Model model = Model.on(Models.box(1, 14));
    model.minimize(form.apply(model.control("z").startAt(0.6)));
    assertThat(Models.objective(model))
        .isCloseTo(plain.applyAsDouble(0.6), withinPercentage(1e-12));
    Problem problem = model.problem();
    assertThat(DerivativeCheck.run(problem, problem.start()).failures()).as(name).isEmpty();
  }

  @Test
  void sinhKeepsItsDigitsNearZero() {
    for (double t : new double[] {1e-200, -1e-9, 0.03, -0.032, 30, -700}) {
      Model model = Model.on(Models.box(1, 1));
      model.minimize(sinh(model.parameter("t").startAt(t)));
      assertThat(Models.objective(model) / Math.sinh(t)).isCloseTo(1, withinPercentage(1e-12));
    }
  }

  @Test
  void openEvaluationsDoNotDisturbEachOther() {
    Problem problem = Models.everything(Models.box(2, 4), Space.ofThreads(1)).problem();
    double[] x = problem.start();
    double[] elsewhere = Arrays.stream(x).map(t -> t + 0.5).toArray();
    double[][] alone;
    try (Evaluation point = problem.evaluate(x)) {
      alone = Models.everyOutput(problem, point);
    }
    try (Evaluation point = problem.evaluate(x)) {
      point.jacobianProduct(x, new double[problem.constraints()]);
      for (int repeat = 0; repeat < 2; repeat++) {
        try (Evaluation other = problem.evaluate(elsewhere)) {
          assertThat(Models.everyOutput(problem, other)).isNotEqualTo(alone);
          assertThat(Models.everyOutput(problem, point)).isEqualTo(alone);
        }
      }
    }
  }
}
