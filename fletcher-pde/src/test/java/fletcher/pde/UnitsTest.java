package fletcher.pde;

import static fletcher.pde.Forms.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The derived metric and preconditioner are the same in any units. */
class UnitsTest {
  /** What the objective holds, which decides the rule that weighs each field. */
  enum Objective {
    TRACKING,
    SMOOTHED,
    NO_CONTROL_COST,
    LINEAR_IN_THE_STATE,
    NO_STATE,
    LINEAR_IN_THE_CONTROLS
  }

  /** The factors by which the fields u, w, z and k, the two equations and f are multiplied. */
  private static Problem problem(Objective objective, double... unit) {
    Model model = Model.on(Models.box(2, 4), Space.ofThreads(1));
    Field first = model.state("u").fixedOnBoundary(0);
    Field second = model.state("w", Element.P2).fixedOnBoundary(0);
    Expr z = model.control("z").boundedBy(-unit[2], 2 * unit[2]).over(unit[2]);
    Expr k = model.parameter("k").startAt(3 * unit[3]).over(unit[3]);
    Expr u = first.over(unit[0]);
    Expr w = second.over(unit[1]);
    Expr v = first.test().times(unit[4]);
    Expr q = second.test().times(unit[5]);
    model.equation(grad(u).dot(grad(v)).times(k).minus(z.plus(1).times(v)));
    model.equation(grad(w).dot(grad(q)).minus(square(u).times(q)));
    Expr f =
        switch (objective) {
          case TRACKING -> square(u.minus(1)).plus(square(z).times(1e-4));
          case SMOOTHED -> square(u.minus(1)).plus(square(grad(z)).times(1e-4));
          case NO_CONTROL_COST -> square(w.minus(1));
          case LINEAR_IN_THE_STATE -> u.plus(square(z));
          case NO_STATE -> square(z);
          case LINEAR_IN_THE_CONTROLS -> z.plus(k);
        };
    return model.minimize(f.times(unit[6])).problem();
  }

  @ParameterizedTest
  @EnumSource(Objective.class)
  void weightsHaveTheUnitsOfTheObjectiveOverTheFieldSquared(Objective objective) {
    var random = new Random(objective.name().hashCode());
    double[] unit = random.doubles(7, -9, 9).map(power -> Math.pow(10, power)).toArray();
    Problem plain = problem(objective, 1, 1, 1, 1, 1, 1, 1);
    Problem scaled = problem(objective, unit);
    Metric plainMetric = plain.metric().orElseThrow();
    Metric scaledMetric = scaled.metric().orElseThrow();
    int[] ends = {9, 9 + 49, 9 + 49 + 25, plain.variables()};
    for (int i = 0, field = 0; i < plain.variables(); field += ++i == ends[field] ? 1 : 0) {
      assertThat(scaledMetric.diagonal()[i] * unit[field] * unit[field] / unit[6])
          .as("field " + field)
          .isCloseTo(plainMetric.diagonal()[i], withinPercentage(1e-5));
    }
    // P⁻¹ ≈ (J W⁻¹Jᵀ)⁻¹ gives rᵀP⁻¹r the units of f, when r has those of the equations.
    double[] r = random.doubles(plain.constraints()).toArray();
    var scaledR = new double[r.length];
    Arrays.setAll(scaledR, i -> r[i] * unit[i < ends[0] ? 4 : 5]);
    assertThat(energy(scaled, scaledMetric, scaledR) / unit[6])
        .isCloseTo(energy(plain, plainMetric, r), withinPercentage(1e-5));
  }

  private static double energy(Problem problem, Metric metric, double[] r) {
    try (Evaluation point = problem.evaluate(problem.start())) {
      var out = new double[r.length];
      point.preconditioner(metric).orElseThrow().apply(r, out);
      return problem.space().dot(r, out);
    }
  }
}
