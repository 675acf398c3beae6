package fletcher.pde;

import static fletcher.pde.Forms.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.DerivativeCheck;
import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.internal.kink.SplitProblem;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import fletcher.core.run.Status;
import fletcher.krylov.space.Space;
import fletcher.pde.testing.ThreadRanks;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Absolute values of controls are minimized exactly, and other kinks are named. */
class KinksTest {
  private static final Mesh SQUARE =
      Mesh.rectangle(0, 1, 0, 1, 8, 8).withRegion("left", p -> p[0] < 0.5);

  private static Model on(Mesh mesh) {
    return Model.on(mesh, Space.ofThreads(1));
  }

  private static Model track(Model model, Expr source) {
    Field u = model.state("u").fixedOnBoundary(0);
    model.equation(grad(u).dot(grad(u.test())).minus(source.times(u.test())));
    Expr waves = sin(x().times(2 * Math.PI)).times(sin(y().times(2 * Math.PI)));
    return model.minimize(square(u.minus(waves.times(exp(x().times(2))).over(6))).times(0.5));
  }

  /** Stadler's first example, with the control in a unit of its own. */
  private static Model sparse(Model model, double unit) {
    Expr z = model.control("z").boundedBy(-30 * unit, 30 * unit).over(unit);
    return track(model, z).minimize(square(z).times(0.5e-5).plus(abs(z).times(1e-3)));
  }

  private static Result solved(Model model) {
    Result result = Fletcher.solve(model.problem());
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    return result;
  }

  @Test
  void aSparseControlReachesIpoptsMinimumInTheUsersVariables() {
    for (double unit : new double[] {1, 1e-9}) {
      Model model = sparse(on(Mesh.rectangle(0, 1, 0, 1, 16, 16)), unit);
      Result result = solved(model);
      assertThat(result.objective()).isCloseTo(0.018046025278, withinPercentage(1e-4));
      assertThat(result.adjointProducts()).isLessThan(1000);
      assertThat(result.x()).hasSize(15 * 15 + 17 * 17);
      assertThat(result.notices()).noneMatch(notice -> notice.contains("kink"));
      double[] z = model.fields().get(0).values(result.x());
      assertThat(Arrays.stream(z).filter(v -> Math.abs(v) < 1e-4 * unit).count()).isGreaterThan(60);
      try (Evaluation point = model.problem().evaluate(result.x())) {
        assertThat(point.objective()).isCloseTo(result.objective(), withinPercentage(1e-11));
      }
    }
  }

  /** Each cell minimizes (z − d)²/2 + k |z − c| on its own, which shrinks d towards c by k. */
  @Test
  void cellsAreShrunkTowardsTheirCorners() {
    Model model = on(Mesh.interval(0, 1, 5));
    Field z = model.control("z", Element.P0).boundedBy(-2, 3);
    Expr d = cellwise(new double[] {-5, -1, 0.6, 2, 9});
    Expr c = cellwise(new double[] {0, 1, 0.5, -1, 0});
    model.minimize(square(z.minus(d)).times(0.5).plus(abs(c.minus(z).times(2)).times(0.25)));
    Result result = solved(model);
    assertThat(result.x()).containsExactly(new double[] {-2, -0.5, 0.5, 1.5, 3}, within(1e-6));
    assertThat(result.boundMultipliers())
        .containsExactly(new double[] {2.5 / 5, 0, 0, 0, -5.5 / 5}, within(1e-6));
  }

  @Test
  void aHingeHoldsAParameterAtItsCorner() {
    Model model = on(Mesh.interval(0, 2, 3));
    Field k = model.parameter("k");
    model.minimize(square(k.minus(2)).plus(max(k.minus(1.5), constant(0)).times(4)));
    Result result = solved(model);
    assertThat(k.valueAt(result.x())).isCloseTo(1.5, within(1e-6));
    assertThat(result.objective()).isCloseTo(0.5, within(1e-6));
  }

  @Test
  void aSmoothedControlOnARegionMatchesTwoPartsWrittenOut() {
    BiFunction<Expr, Expr, Expr> cost =
        (z, size) -> square(grad(z)).times(1e-7).plus(size.times(x().plus(1)).times(5e-4));
    Model whole = on(SQUARE);
    Field z = whole.control("z", region("left"));
    track(whole, z).minimize(cost.apply(z, abs(z)));
    Model parts = on(SQUARE);
    Field p = parts.control("p", region("left")).boundedBy(0, 1000);
    Field m = parts.control("m", region("left")).boundedBy(0, 1000);
    track(parts, p.minus(m)).minimize(cost.apply(p.minus(m), p.plus(m)));
    assertThat(solved(whole).objective())
        .isCloseTo(solved(parts).objective(), withinPercentage(1e-4));
  }

  private static Model heated(boolean writtenOut) {
    Model model = on(Mesh.interval(0, 1, 6)).timeSteps(0.5, 4);
    Field u = model.state("u").fixedOnBoundary(0).initially(constant(0));
    Field p = model.control("p").varyingInTime().boundedBy(writtenOut ? 0 : -50, 50);
    Expr m = writtenOut ? model.control("m").varyingInTime().boundedBy(0, 50) : constant(0);
    model.equation(dt(u).minus(p.minus(m)).times(u.test()).plus(dx(u).times(dx(u.test()))));
    model.minimize(square(u.minus(x().minus(t()).minus(0.3))).plus(square(p.minus(m)).over(1e4)));
    return model.minimize((writtenOut ? p.plus(m) : abs(p)).times(5e-3));
  }

  @Test
  void aControlInTimeMatchesTwoPartsWrittenOut() {
    Model model = heated(false);
    assertThat(solved(model).objective())
        .isCloseTo(solved(heated(true)).objective(), withinPercentage(1e-4));
    assertThat(model.notices()).isEmpty();
  }

  @Test
  void theSplitProblemHasRightDerivativesEntriesAndMetric() {
    Model model = on(SQUARE);
    Field z = model.control("z").boundedBy(x().minus(0.6), constant(2));
    track(model, sin(z)).minimize(square(grad(z)).plus(z.pow(4)).plus(abs(z)));
    SplitProblem split = SplitProblem.of(model.problem()).orElseThrow();
    double[] x = split.split(z.replacedIn(model.problem().start(), x().minus(0.3)), 0.1);
    assertThat(DerivativeCheck.run(split, x).failures()).isEmpty();
  }

  @Test
  void aSolveResumesAndRestartsInTheUsersVariables(@TempDir Path folder) {
    Problem problem = sparse(on(SQUARE), 1).problem();
    Result whole = Fletcher.solve(problem);
    Path file = folder.resolve("checkpoint");
    Fletcher.solve(problem, Options.defaults().withIterationLimit(5).withCheckpoint(file));
    for (Options options :
        List.of(Options.defaults().withResume(file), Options.defaults().withStart(whole.x()))) {
      Result again = Fletcher.solve(problem, options);
      assertThat(again.status()).isEqualTo(Status.CONVERGED);
      assertThat(again.objective()).isCloseTo(whole.objective(), withinPercentage(1e-4));
    }
    assertThatThrownBy(() -> Fletcher.solve(problem, Options.defaults().withStart(new double[3])))
        .hasMessageContaining("length 3");
  }

  @Test
  void ranksReachTheSameMinimum() {
    double alone = solved(sparse(on(SQUARE), 1)).objective();
    for (Result result : ThreadRanks.run(2, space -> solved(sparse(Model.on(SQUARE, space), 1)))) {
      assertThat(result.objective()).isCloseTo(alone, withinPercentage(1e-4));
    }
  }

  private static List<String> noticesOf(BiFunction<Expr, Expr, Expr> reaction, boolean asCost) {
    Model model = on(SQUARE);
    Field u = model.state("u");
    Field z = model.control("z");
    Expr term = reaction.apply(u, z);
    model.equation(u.minus(z).plus(asCost ? constant(0) : term).times(u.test()));
    model.minimize(asCost ? term : square(z)).problem();
    return model.notices();
  }

  @Test
  void otherKinksAreNamedBeforeTheSolve() {
    assertThat(noticesOf((u, z) -> abs(u.minus(x())), true))
        .singleElement()
        .asString()
        .contains("objective has a kink", "state \"u\"");
    assertThat(noticesOf((u, z) -> abs(dx(z)), true)).singleElement().asString().contains("\"z\"");
    assertThat(noticesOf((u, z) -> abs(z).plus(abs(z.minus(1))), true)).hasSize(1);
    assertThat(noticesOf((u, z) -> max(u, constant(0.3)), false))
        .singleElement()
        .asString()
        .contains("constraint has a kink");
  }

  @Test
  void aSolveThatIsCaughtOnAKinkEndsSoonAndSaysSo() {
    Model model = on(SQUARE);
    Field u = model.state("u").fixedOnBoundary(0);
    Field z = model.control("z");
    model.equation(grad(u).dot(grad(u.test())).minus(z.times(u.test())));
    Expr target = sin(x().times(Math.PI)).times(sin(y().times(Math.PI)));
    Result result =
        Fletcher.solve(model.minimize(abs(u.minus(target)).plus(square(z).over(2e4))).problem());
    assertThat(result.status()).isEqualTo(Status.STALLED);
    assertThat(result.message()).contains("kink");
    assertThat(result.iterations()).isLessThan(200);
  }

  @Test
  void whatIsDifferentiableIsNotNamed() {
    assertThat(noticesOf((u, z) -> u.times(abs(u)), false)).isEmpty();
    assertThat(noticesOf((u, z) -> square(max(u.minus(0.3), constant(0))), true)).isEmpty();
    assertThat(noticesOf((u, z) -> abs(z).pow(3).plus(abs(z)).plus(abs(x())), true)).isEmpty();
  }
}
