package fletcher.pde;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.core.run.Status;
import fletcher.krylov.space.Space;
import fletcher.pde.testing.ThreadRanks;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Threads and ranks change nothing but rounding. */
class ParallelModelTest {
  private record Share(String identity, long[] indices, double[][] outputs, double pointValue) {
    static Share of(Mesh mesh, Space space) {
      return of(Models.everything(mesh, space));
    }

    static Share of(Model model) {
      Mesh mesh = model.mesh();
      Problem problem = model.problem();
      double[] x = problem.start();
      try (Evaluation point = problem.evaluate(x)) {
        double[][] outputs = Arrays.copyOf(Models.everyOutput(problem, point), 8);
        outputs[7] = problem.metric().orElseThrow().diagonal();
        double[] where = Arrays.copyOf(new double[] {0.55, 0.45, 0.5}, mesh.dimension());
        return new Share(
            problem.identity(),
            problem.globalIndices().orElseThrow(),
            outputs,
            model.fields().get(1).valueAt(x, where));
      }
    }

    void assertPartOf(Share whole) {
      assertThat(identity).isEqualTo(whole.identity);
      assertThat(pointValue).isCloseTo(whole.pointValue, within(1e-14));
      for (int k = 0; k < outputs.length; k++) {
        double[] all = whole.outputs[k];
        double[] own = outputs[k];
        double error =
            IntStream.range(0, own.length)
                .mapToDouble(i -> Math.abs(own[i] - all[all.length == 1 ? 0 : (int) indices[i]]))
                .reduce(0, Math::max);
        double size = Arrays.stream(all).map(Math::abs).max().orElseThrow();
        assertThat(error).as("output " + k).isBetween(0.0, 1e-12 * size);
      }
    }
  }

  static Stream<Mesh> smallMeshes() {
    return Stream.of(
        Models.box(1, 9), Models.box(2, 7), Models.box(3, 4), Models.unstructured(2, 7, 0.3));
  }

  static Stream<Mesh> meshesOfManyBatches() {
    return Stream.of(
        Models.box(1, 3001), Mesh.rectangle(0, 1, 0, 1, 613, 7), Models.unstructured(2, 45, 0.3));
  }

  @ParameterizedTest
  @MethodSource("smallMeshes")
  void ranksShareTheOneProcessProblem(Mesh mesh) {
    Share whole = Share.of(mesh, Space.ofThreads(1));
    List<Share> shares = ThreadRanks.run(3, space -> Share.of(mesh, space));
    shares.forEach(share -> share.assertPartOf(whole));
    assertThat(shares.stream().mapToInt(share -> share.indices.length).sum())
        .isEqualTo(whole.indices.length);
  }

  @Test
  void ranksShareEveryElement() {
    for (Mesh mesh : List.of(Models.box(2, 4), Models.unstructured(2, 5, 0.3))) {
      Share whole = Share.of(Models.mixed(mesh, Space.ofThreads(1)));
      ThreadRanks.run(3, space -> Share.of(Models.mixed(mesh, space)))
          .forEach(share -> share.assertPartOf(whole));
    }
  }

  @Test
  void ranksAgreeOnADefaultStartAndOnAnUntrackedState() {
    double whole = coupledMinimum(Space.ofThreads(1));
    for (double minimum : ThreadRanks.run(3, ParallelModelTest::coupledMinimum)) {
      assertThat(minimum).isCloseTo(whole, within(1e-6 * whole));
    }
  }

  /** Only the first rank holds fixed nodes, and log t is not defined at 0. */
  private static double coupledMinimum(Space space) {
    Model model = Model.on(Mesh.rectangle(0, 1, 0, 1, 6, 9), space);
    Field t = model.state("t").fixedOn(Forms.boundary("bottom"), 2);
    Field w = model.state("w").fixedOn(Forms.boundary("bottom"), 0);
    Field z = model.control("z").startAt(1);
    model.equation(Forms.grad(w).dot(Forms.grad(w.test())).minus(z.times(w.test())));
    model.equation(Forms.grad(t).dot(Forms.grad(t.test())));
    model.equation(Forms.log(t).minus(Forms.square(w)).times(t.test()));
    model.minimize(Forms.square(t.minus(3)).plus(Forms.square(z).times(1e-3)));
    Result result = Fletcher.solve(model.problem());
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    return result.objective();
  }

  @ParameterizedTest
  @MethodSource("meshesOfManyBatches")
  void threadsAgreeWithOneAndRepeatTheirBits(Mesh mesh) {
    Share threaded = Share.of(mesh, Space.ofThreads(3));
    threaded.assertPartOf(Share.of(mesh, Space.ofThreads(1)));
    assertThat(Share.of(mesh, Space.ofThreads(3)).outputs).isEqualTo(threaded.outputs);
  }

  @Test
  void ranksFindTheSameMinimum() {
    double alone = minimum(Space.ofThreads(1));
    for (double shared : ThreadRanks.run(2, ParallelModelTest::minimum)) {
      assertThat(shared).isCloseTo(alone, within(1e-7 * alone));
    }
  }

  @Test
  void oneProblemGivesTheSameBitsAgainAndInTwoSolvesAtOnce() throws Exception {
    Problem problem = Models.semilinear(20, 1e-4, 1e-6, 1).problem();
    double[] alone = Fletcher.solve(problem).x();
    var other = new FutureTask<>(() -> Fletcher.solve(problem).x());
    new Thread(other).start();
    assertThat(Fletcher.solve(problem).x()).isEqualTo(alone);
    assertThat(other.get()).isEqualTo(alone);
  }

  private static double minimum(Space space) {
    Result result = Fletcher.solve(Models.everything(Models.box(2, 6), space).problem());
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    return result.objective();
  }

  @Test
  void aFaultOnOneRankIsRefusedOnAll() {
    ThreadRanks.run(
        3,
        space -> {
          Model model = Model.on(Models.box(1, 9), space);
          model.minimize(Forms.square(model.control("z").startAt(Forms.log(Forms.x()))));
          return assertThatIllegalArgumentException()
              .isThrownBy(model::problem)
              .withMessageContaining("the start of control \"z\" is not finite");
        });
  }
}
