package fletcher.pde;

import static fletcher.pde.Forms.boundary;
import static fletcher.pde.Forms.constant;
import static fletcher.pde.Forms.cos;
import static fletcher.pde.Forms.div;
import static fletcher.pde.Forms.dt;
import static fletcher.pde.Forms.dx;
import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.nodal;
import static fletcher.pde.Forms.nodeAt;
import static fletcher.pde.Forms.region;
import static fletcher.pde.Forms.sin;
import static fletcher.pde.Forms.square;
import static fletcher.pde.Forms.t;
import static fletcher.pde.Forms.vector;
import static fletcher.pde.Forms.x;
import static fletcher.pde.Forms.y;
import static java.lang.Double.NEGATIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.DerivativeCheck;
import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.run.Status;
import fletcher.krylov.space.Space;
import fletcher.pde.testing.ThreadRanks;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Integrals, zero means, Dirichlet control and pointwise bounds, against independent solutions. */
class ConstraintsTest {
  private static final Space SERIAL = Space.ofThreads(1);
  private static final Mesh MESH = Models.unstructured(2, 5, 0.3);
  private static final double ALPHA = 1e-3;
  private static final double[] TARGET =
      IntStream.range(0, MESH.nodeCount())
          .mapToDouble(i -> Math.sin(4 * MESH.coordinate(i, 0)) + MESH.coordinate(i, 1))
          .toArray();

  /** −Δu = z with u = 0 on the boundary, as a model and as a dense program. */
  private record Poisson(Model model, Field u, Field z, DenseProgram dense) {
    static Poisson create() {
      Model model = Model.on(MESH, SERIAL);
      Field u = model.state("u").fixedOnBoundary(0);
      Field z = model.control("z");
      model.equation(grad(u).dot(grad(u.test())).minus(z.times(u.test())));
      model.minimize(square(u.minus(nodal(TARGET))).plus(square(z).times(ALPHA)).over(2));
      var dense = new DenseProgram(MESH);
      dense.track(TARGET, ALPHA, dense.mass);
      for (int i = 0; i < dense.nodes; i++) {
        boolean isFixed = dense.isOnBoundary(i);
        double[] onU = isFixed ? dense.unit(i) : dense.stiffness[i];
        dense.require(1, onU, isFixed ? 0 : -1, dense.mass[i], 0, 0);
      }
      return new Poisson(model, u, z, dense);
    }
  }

  private static Result solve(Model model) {
    Result result = Fletcher.solve(model.problem());
    assertThat(result.status()).as(result.toString()).isEqualTo(Status.CONVERGED);
    assertThat(result.notices()).noneMatch(n -> n.contains("violated") || n.contains("singular"));
    return result;
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-6, 1e6})
  void integralsAndTheirMultipliersAreThoseOfTheDenseProgram(double unit) {
    Poisson p = Poisson.create();
    Integral mean = p.model.integral("mean", p.u.times(unit)).equalTo(0.1 * unit);
    Integral rim = p.model.integral("rim", p.z, boundary()).atLeast(3).atMost(9);
    Integral loose = p.model.integral("loose", p.z.times(unit)).atMost(100 * unit);
    double[] area = DenseProgram.rowSums(p.dense.mass);
    int meanRow = p.dense.require(1, area, 0, area, 0.1, 0.1);
    int rimRow = p.dense.require(0, area, 1, DenseProgram.rowSums(p.dense.boundaryMass), 3, 9);
    double[][] exact = p.dense.solve();

    Result result = solve(p.model);
    assertThat(p.z.values(result.x())).containsExactly(exact[1], within(1e-4));
    assertThat(mean.value(result.x()) / unit).isCloseTo(0.1, within(1e-8));
    assertThat(mean.multiplier(result) * unit).isCloseTo(p.dense.multiplier(meanRow), within(1e-6));
    assertThat(p.dense.multiplier(rimRow)).isGreaterThan(1e-5);
    assertThat(rim.multiplier(result)).isCloseTo(p.dense.multiplier(rimRow), within(1e-8));
    assertThat(loose.multiplier(result) * unit).isCloseTo(0, within(1e-8));
    assertThat(p.model.integrals().keySet()).containsExactly("mean", "rim", "loose");
  }

  /** The least ∫ x·z with ∫ z² ≤ 1 on a region is at z = −x/‖x‖. */
  @Test
  void aNonlinearIntegralOverARegionNeedsNoState() {
    Model model = Model.on(Models.box(1, 8).withRegion("half", p -> p[0] > 0.5), SERIAL);
    Field z = model.control("z", region("half"));
    model.minimize(x().times(z));
    Integral energy = model.integral("energy", square(z), region("half")).atMost(1);
    Result result = solve(model);
    double norm = Math.sqrt(7.0 / 24);
    assertThat(result.objective()).isCloseTo(-norm, within(1e-7));
    assertThat(energy.multiplier(result)).isCloseTo(-norm / 2, within(1e-6));
  }

  @Test
  void tenIntegralsAtMostDoubleTheProducts() {
    Model model = Models.semilinear(24, 1e-4, 0, 1);
    for (int k = 0; k < 10; k++) {
      Expr wave =
          cos(x().times(Math.PI * (k % 3))).times(cos(y().times(Math.PI * Math.floorDiv(k, 3))));
      model.integral("moment " + k, model.fields().get(k % 2).times(wave)).equalTo(0.01);
    }
    Result with = solve(model);
    Result without = solve(Models.semilinear(24, 1e-4, 0, 1));
    assertThat(with.adjointProducts() + with.jacobianProducts())
        .isLessThanOrEqualTo(2 * (without.adjointProducts() + without.jacobianProducts()));
  }

  @Test
  void aMixedBoundHoldsAtEveryNode() {
    Poisson p = Poisson.create();
    Field w = p.model.pointwise("w", p.u.plus(p.z.times(0.01))).boundedBy(0.02, 0.4);
    for (int i = 0; i < p.dense.nodes; i++) {
      p.dense.require(1, p.dense.unit(i), 0.01, p.dense.unit(i), 0.02, 0.4);
    }
    double[] x = solve(p.model).x();
    assertThat(p.z.values(x)).containsExactly(p.dense.solve()[1], within(1e-3));
    var range = Arrays.stream(w.values(x)).summaryStatistics();
    assertThat(range.getMin()).isCloseTo(0.02, within(1e-6));
    assertThat(range.getMax()).isCloseTo(0.4, within(1e-6));
  }

  /** The highest function with u(0) = 0 and a slope of at most 2 is 2x. */
  @Test
  void aGradientIsBoundedInEachCell() {
    Model model = Model.on(Models.unstructured(1, 6, 0.3), SERIAL);
    Field u = model.control("u").fixedOn(boundary("left"), 0);
    model.minimize(square(u.minus(5)));
    Field slope = model.pointwise("slope", square(grad(u))).boundedBy(NEGATIVE_INFINITY, 4);
    double[] x = solve(model).x();
    assertThat(u.valueAt(x, 0.8)).isCloseTo(1.6, within(1e-6));
    assertThat(slope.values(x)).hasSize(6);
  }

  @Test
  void aDirichletControlIsThatOfTheDenseProgram() {
    Model model = Model.on(MESH, SERIAL);
    Field z = model.control("z", boundary()).boundedBy(-0.2, 1.2);
    Field u = model.state("u").fixedOnBoundary(z);
    model.equation(grad(u).dot(grad(u.test())));
    model.minimize(square(u.minus(nodal(TARGET)))).minimize(square(z).times(ALPHA), boundary());
    var dense = new DenseProgram(MESH);
    dense.track(TARGET, ALPHA, dense.boundaryMass);
    for (int i = 0; i < dense.nodes; i++) {
      double[] unit = dense.unit(i);
      boolean isRim = dense.isOnBoundary(i);
      dense.require(1, isRim ? unit : dense.stiffness[i], isRim ? -1 : 0, unit, 0, 0);
      dense.require(0, unit, 1, unit, isRim ? -0.2 : 0, isRim ? 1.2 : 0);
    }
    double[][] exact = dense.solve();
    double[] x = solve(model).x();
    assertThat(u.values(x)).containsExactly(exact[0], within(1e-5));
    assertThat(z.values(x)).containsExactly(exact[1], within(1e-5));
    assertThat(u.valueAt(x, 0, 0.37)).isCloseTo(z.valueAt(x, 0, 0.37), within(1e-7));
  }

  /** 3 (x² − y²) is harmonic and quadratic, and one reading beside the boundary gives the 3. */
  @Test
  void aParameterScalesTheBoundaryValuesOfAQuadraticState() {
    Model model = Model.on(Models.box(2, 3), SERIAL);
    Field gain = model.parameter("gain").startAt(1);
    Expr saddle = square(x()).minus(square(y()));
    Field u = model.state("u", Element.P2).fixedOnBoundary(square(gain).times(saddle));
    u.fixedOn(boundary("top"), saddle.times(3));
    model.equation(grad(u).dot(grad(u.test())));
    model.fit(u, Observations.of(new double[][] {{0.9, 0.1}}, new double[] {2.4}));
    double[] x = solve(model).x();
    assertThat(gain.valueAt(x)).isCloseTo(Math.sqrt(3), within(1e-7));
    assertThat(u.valueAt(x, 0.2, 0.9)).isCloseTo(3 * (0.04 - 0.81), within(1e-7));
  }

  /** −u'' + λ = 5 with the fluxes 0 and 2 has λ = 7 and u = x² − ⅓. */
  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-12, 1e12})
  void aZeroMeanMakesANeumannProblemRegularWhateverItsSource(double unit) {
    Model model = Model.on(Models.box(2, 3), SERIAL);
    Field u = model.state("u", Element.P2).withZeroMean();
    Expr v = u.test().times(unit);
    model.equation(grad(u).dot(grad(v)).minus(v.times(5))).equation(v.times(-2), boundary("right"));
    Result result = Fletcher.solveState(model.problem(), model.problem().start());
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(u.valueAt(result.x(), 0.7, 0.4)).isCloseTo(0.49 - 1.0 / 3, within(1e-7));
  }

  /** A fluid at rest under the force (1, 0) has the pressure x plus a constant. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aPressureHasAZeroMeanOrIsNamedAsSingular(boolean centred) {
    Model model = Model.on(Models.box(2, 3), SERIAL);
    VectorField u = model.vectorState("u", Element.P2).fixedOnBoundary(0);
    Field p = centred ? model.state("p").withZeroMean() : model.state("p");
    Field force = model.parameter("force");
    VectorExpr v = u.test();
    model.equation(grad(u).inner(grad(v)).minus(vector(force, constant(0)).dot(v)));
    model.equation(p.times(div(v)).plus(p.test().times(div(u))).negated());
    model.minimize(square(u).plus(square(force.minus(1))));
    if (centred) {
      assertThat(p.valueAt(solve(model).x(), 0.9, 0.3)).isCloseTo(0.4, within(1e-7));
    } else {
      assertThat(Fletcher.solve(model.problem()).notices())
          .anyMatch(notice -> notice.matches("The equation of .p. is singular.*withZeroMean.*"));
    }
  }

  @Test
  void constraintsThatCannotHoldAreInfeasibleAndTheWorstIsNamed() {
    Poisson p = Poisson.create();
    p.z.boundedBy(0, 1);
    p.model.integral("mean", p.u).atMost(1);
    p.model.integral("budget", p.z).atLeast(2);
    Result result = Fletcher.solve(p.model.problem());
    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(result.notices())
        .anyMatch(n -> n.matches(".*violated most is the integral .budget.*at least 2.00000."));

    p = Poisson.create();
    p.z.boundedBy(0, 1);
    p.model.pointwise("w", p.u.plus(p.z.times(0.01))).boundedBy(0.05, 1);
    result = Fletcher.solve(p.model.problem());
    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(result.notices()).anyMatch(n -> n.matches(".*violated most is that on .w.*"));
  }

  private static Model allKinds(Mesh mesh, Space space, boolean inTime) {
    Model model = Model.on(mesh.withRegion("core", p -> p[0] > 0.4), space);
    Field z = model.control("z", boundary("left")).startAt(0.3);
    Field u = model.state("u").fixedOn(boundary("left"), sin(z)).fixedOn(boundary("right"), 0);
    Field s = model.state("s").withZeroMean();
    Expr v = u.test();
    model.equation(grad(u).dot(grad(v)).plus(u.pow(3).plus(s).times(v)));
    model.equation(grad(s).dot(grad(s.test())).plus(dx(s).minus(u).times(s.test())));
    model.minimize(square(u.minus(1)).plus(square(s)));
    model.minimize(square(z).times(0.1), boundary("left"));
    model.pointwise("product", u.times(s.plus(1)), region("core")).boundedBy(-1, 0.3);
    model.integral("energy", square(u).plus(square(grad(s)))).atMost(0.05);
    model.integral("tilt", z.times(y().minus(0.5)), boundary("left")).equalTo(0.02);
    if (inTime) {
      model.timeSteps(1, 3).crankNicolson().equation(dt(u).times(v));
      u.initially(0);
      z.varyingInTime();
    }
    Observations reading = Observations.of(new double[][] {{0.05, 0.5}}, new double[] {1});
    return model.fit(u, inTime ? reading.atTimes(1) : reading);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void allKindsTogetherHaveExactDerivativesAndOneMinimumOnAnyNumberOfRanks(boolean inTime) {
    Model model = allKinds(MESH, SERIAL, inTime);
    var check = DerivativeCheck.run(model.problem());
    assertThat(check.failures()).as(check.toString()).isEmpty();
    assertThat(check.checked()).contains("hessian", "stateSolver");
    double[] whole = summary(model);
    assertThat(whole[1]).isCloseTo(0.05, within(1e-6));
    for (double[] shared : ThreadRanks.run(2, space -> summary(allKinds(MESH, space, inTime)))) {
      assertThat(shared).containsExactly(whole, within(1e-5));
    }
  }

  private static double[] summary(Model model) {
    Result result = solve(model);
    Integral energy = model.integrals().get("energy");
    return new double[] {result.objective(), energy.value(result.x()), energy.multiplier(result)};
  }

  /** u = t + x²/2 solves the heat equation, and both schemes and P2 hold it exactly. */
  @Test
  void aBoundaryValueIsRecoveredInTimeAndAnIntegralRunsOverTime() {
    Model model = Model.on(Models.box(1, 3), SERIAL).timeSteps(2, 4);
    Expr exact = t().plus(square(x()).over(2));
    Field z = model.parameter("z").varyingInTime();
    Field u = model.state("u", Element.P2).fixedOn(boundary("right"), z);
    u.initially(square(x()).over(2));
    model.equation(dt(u).times(u.test()).plus(grad(u).dot(grad(u.test()))));
    model.minimize(square(u.minus(exact)));
    Integral total = model.integral("total", z);
    double[] x = solve(model).x();
    assertThat(model.snapshot(x).atTime(1.5).valueAt(u, 1)).isCloseTo(2, within(1e-6));
    assertThat(total.value(x)).isCloseTo(0.5 * (1 + 1.5 + 2 + 2.5), within(1e-6));
  }

  @Test
  void misuseIsNamed() {
    Poisson p = Poisson.create();
    Integral mean = p.model.integral("mean", p.u).atMost(1);
    Field foreign = Poisson.create().z;
    assertRefused(() -> mean.atLeast(2), "no value of integral \"mean\"");
    assertRefused(() -> mean.equalTo(Double.NaN), "no value of integral \"mean\"");
    assertRefused(() -> p.model.integral("mean", p.z), "already has an integral");
    assertRefused(p.u::withZeroMean, "both Dirichlet values and a zero mean");
    assertRefused(p.z::withZeroMean, "use integral");
    assertRefused(() -> p.z.fixedOnBoundary(p.u), "only a state can");
    assertRefused(() -> p.u.fixedOn(nodeAt(0, 0), p.z), "on a boundary or a region");
    assertRefused(() -> p.u.fixedOnBoundary(foreign), "of another model");
    assertRefused(() -> p.model.pointwise("w", p.u).test(), "has its equation already");
    p.model.integral("area", constant(1));
    assertRefused(p.model::problem, "integral \"area\" holds no state and no control");
  }

  private static void assertRefused(Runnable action, String words) {
    assertThatIllegalArgumentException().isThrownBy(action::run).withMessageContaining(words);
  }
}
