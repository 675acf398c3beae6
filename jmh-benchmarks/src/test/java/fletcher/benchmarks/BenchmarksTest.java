package fletcher.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls each benchmark once on a small mesh, so that none breaks unnoticed. */
class BenchmarksTest {
  @ParameterizedTest
  @EnumSource
  void kernelCountsItsBytes(Kernel kernel) {
    var benchmark = new KernelBenchmark();
    benchmark.kernel = kernel;
    benchmark.prepare(workload("poisson-boltzmann"));
    var traffic = new KernelBenchmark.Traffic();
    benchmark.call(traffic);
    assertThat(traffic.bytes).isGreaterThanOrEqualTo(15 * 15 * Double.BYTES);
  }

  @ParameterizedTest
  @EnumSource
  void krylovMethodIteratesAndConverges(KrylovBenchmark.Method method) {
    assertThat(krylovSolve(method, "poisson-boltzmann").steps).isBetween(1L, 100L);
  }

  @Test
  void aStateSolverAloneIsEnoughToPrecondition() {
    Calls calls = krylovSolve(KrylovBenchmark.Method.LSQR, "semilinear");
    assertThat(calls.steps).isBetween(1L, 20L);
    assertThat(calls.stateSolves).isGreaterThanOrEqualTo(2 * calls.steps);
    assertThat(Kernel.PRECONDITIONER.prepare(workload("semilinear")).doubles()).isEqualTo(512);
  }

  private static Calls krylovSolve(KrylovBenchmark.Method method, String problem) {
    var benchmark = new KrylovBenchmark();
    benchmark.method = method;
    benchmark.prepare(workload(problem));
    var calls = new Calls();
    benchmark.solve(new KrylovBenchmark.Work(), calls);
    return calls;
  }

  @ParameterizedTest
  @ValueSource(strings = {"poisson-boltzmann", "cubic"})
  void solveCountsItsProducts(String problem) {
    var work = new SolveBenchmark.Work();
    var cost = new SolveBenchmark().solve(workload(problem), work, new Calls());
    assertThat(work.products).isPositive().isEqualTo(cost.adjointProducts());
  }

  @ParameterizedTest
  @ValueSource(strings = {"lnlq", "newton-cg"})
  void aLooserToleranceTakesFewerStateSolves(String method) {
    var benchmark = new SolveBenchmark();
    benchmark.method = method;
    Calls[] calls = {new Calls(), new Calls()};
    benchmark.solve(workload("semilinear"), new SolveBenchmark.Work(), calls[0]);
    benchmark.tolerance = "1e-2";
    benchmark.solve(workload("semilinear"), new SolveBenchmark.Work(), calls[1]);
    assertThat(calls[1].stateSolves).isPositive().isLessThan(calls[0].stateSolves);
  }

  @Test
  void aClassThatIsNoProblemIsNamed() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> workload("java.util.ArrayList").build())
        .withMessageContaining("ArrayList must be a public Problem");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> workload("Rod").build())
        .withMessageContaining("Rod is not on the CLASSPATH");
  }

  @Test
  void aSweepHasAColumnForEachSettingThatVaries(@TempDir Path folder) throws IOException {
    var report = new SweepReport(List.of(row("8", "1"), row("16", "1"), row("8", "2")));
    report.writeCsv(folder.resolve("study.csv"));
    assertThat(Files.readAllLines(folder.resolve("study.csv")))
        .startsWith(
            "problem,cells,method,tolerance,threads,ms,deviation,iterations,Av,Hv,state solves",
            "\"a,b\",8,,,1,1.500,,2,3,4,5");
  }

  private static SweepReport.Row row(String cells, String threads) {
    var setting = Map.of("problem", "a,b", "cells", cells, "threads", threads, "hessian", "B2");
    return new SweepReport.Row(setting, 1.5, Double.NaN, 2, 3, 4, 5);
  }

  @Test
  void penaltyGradientIsTakenAtANewPointEachTime() {
    var benchmark = new PenaltyBenchmark();
    benchmark.eta = 1e-3;
    benchmark.prepare(workload("poisson-boltzmann"));
    assertThat(benchmark.gradient()).isNotEqualTo(benchmark.gradient());
    assertThat(benchmark.b2Product()).hasSize(15 * 15 + 17 * 17);
  }

  private static Workload workload(String problem) {
    var workload = new Workload();
    workload.problem = problem;
    workload.cells = 16;
    workload.threads = 1;
    return workload;
  }
}
