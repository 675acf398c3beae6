package fletcher.examples.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.problem.Problem;
import fletcher.core.run.Iteration;
import fletcher.core.run.Options;
import fletcher.core.run.Status;
import fletcher.examples.problems.Catalog;
import fletcher.examples.problems.Setup;
import fletcher.examples.testing.Cli;
import fletcher.examples.testing.Outcome;
import fletcher.examples.testing.Processes;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@DisabledOnOs(OS.WINDOWS)
class LongRunTest {
  private static final String SOLVE = "solve poisson-boltzmann --no-coarse-start --json";
  private static final double MINIMUM = 1.0976036688e+01;

  /** The run that the fixtures come from, stopped by --iteration-limit 4. */
  private static final String FIXTURE_SOLVE = "solve burgers --cells 32 --set amplitude=0.5 --json";

  private static final Path FIXTURES = Processes.ROOT.resolve("compatibility/format-1");

  @TempDir Path folder;

  /**
   * The command line, which holds its solve after the second accepted step until it has taken a
   * signal. So the signal is never late, however slowly the test runs.
   */
  static final class HeldSolve {
    public static void main(String[] args) {
      var signalled = new Semaphore(0);
      var err =
          new PrintWriter(System.err, true, UTF_8) {
            private int accepted;

            @Override
            public void println(String line) {
              super.println(line);
              if (line.equals(SolveCommand.STOPPING)) {
                signalled.release();
              } else if (line.contains("accepted") && ++accepted == 2) {
                super.println("held");
                signalled.acquireUninterruptibly();
              }
            }
          };
      System.exit(Main.run(args, new PrintWriter(System.out, true, UTF_8), err));
    }
  }

  private int interrupt(Consumer<ProcessHandle> signal) throws Exception {
    List<String> command = Processes.java("-cp", Processes.CLASS_PATH, HeldSolve.class.getName());
    command.addAll(List.of((SOLVE + " --out").split(" ", -1)));
    command.add(folder.toString());
    Process process =
        new ProcessBuilder(command).redirectOutput(ProcessBuilder.Redirect.DISCARD).start();
    try (BufferedReader progress = process.errorReader()) {
      assertThat(progress.lines().anyMatch("held"::equals)).isTrue();
      signal.accept(process.toHandle());
      return Processes.exitCode(process);
    }
  }

  private void assertResumesToTheMinimum() {
    Outcome resumed = Cli.run(SOLVE + " --resume", folder);
    assertThat(resumed.code()).as(resumed.err()).isZero();
    assertThat(resumed.number("/objective")).isCloseTo(MINIMUM, withinPercentage(1e-4));
    assertThat(resumed.err()).doesNotContainPattern("(?m)^ +0 +1 +(accepted|rejected)");
  }

  @Test
  void aKilledRunResumesWithoutRepeatingItself() throws Exception {
    assertThat(interrupt(ProcessHandle::destroyForcibly)).isEqualTo(128 + 9);
    assertResumesToTheMinimum();
  }

  @Test
  void aSignalLeavesThePointSoFar() throws Exception {
    assertThat(interrupt(ProcessHandle::destroy)).isEqualTo(1);
    assertThat(Outcome.flatten(Files.readString(folder.resolve("result.json"))))
        .containsEntry("/status", "stopped");
    assertThat(folder.resolve("solution.vtu")).isNotEmptyFile();
    assertResumesToTheMinimum();
  }

  /** The first run ends in the opening state solve, or after a step. */
  @ParameterizedTest
  @ValueSource(strings = {FIXTURE_SOLVE, "solve poisson-control --cells 8 --control-max 50 --json"})
  void aResumedRunContinuesTheHistoryAndTheCounts(String solve) throws IOException {
    Outcome first = Cli.run(solve + " --iteration-limit 3 --out", folder);
    List<String> before = Files.readAllLines(folder.resolve("history.csv"));
    Files.createFile(folder.resolve("checkpoint.bin.part"));
    Outcome second = Cli.run(solve + " --out", folder, "--resume", folder);
    List<String> after = Files.readAllLines(folder.resolve("history.csv"));
    assertThat(second.code()).isZero();
    assertThat(after)
        .startsWith(before.toArray(String[]::new))
        .hasSizeGreaterThan(before.size() + 1);
    assertThat(after.stream().skip(1).map(row -> Long.valueOf(row.split(",", -1)[8])).toList())
        .isSorted();
    assertThat(after.get(after.size() - 1)).startsWith((int) second.number("/iterations") + ",");
    for (String key : List.of("/evaluations", "/products/Hv", "/products/Av", "/seconds")) {
      assertThat(second.number(key)).as(key).isGreaterThan(first.number(key));
    }
    assertThat(folder.toFile().list()).noneMatch(name -> name.endsWith(".part"));
  }

  @Test
  void aRunStoppedOnACoarserMeshResumesThere() {
    Problem problem =
        Catalog.named("poisson-boltzmann").build(Setup.defaults().withCells(48)).problem();
    Path file = OutputFolder.checkpoint(folder);
    Options options = Options.defaults().withCheckpoint(file);
    Result stopped = Fletcher.solve(problem, options.withListener(step -> step.number() < 2));
    assertThat(stopped.coarse().orElseThrow().status()).isEqualTo(Status.STOPPED);
    var steps = new ArrayList<Iteration>();
    Result resumed = Fletcher.solve(problem, options.withResume(file).withListener(steps::add));
    assertThat(List.of(steps.get(0).level(), steps.get(0).number())).containsExactly(1, 2);
    assertThat(resumed.status()).isEqualTo(Status.CONVERGED);
    assertThat(resumed.objective())
        .isCloseTo(Fletcher.solve(problem).objective(), withinPercentage(1e-4));
  }

  @Test
  void aRunKilledBeforeItsFirstCheckpointStartsAnewAndSaysSo() {
    Outcome outcome = Cli.run(FIXTURE_SOLVE + " --resume", folder);
    assertThat(outcome.code()).isZero();
    assertThat(outcome.err()).contains("starts from the beginning");
  }

  @Test
  void aCheckpointOfFormat1StillResumes() {
    Outcome resumed = Cli.run(FIXTURE_SOLVE + " --resume", FIXTURES);
    assertThat(resumed.code()).as(resumed.err()).isZero();
    assertThat(resumed.err()).doesNotContain("starts from the beginning");
    assertThat(resumed.number("/objective"))
        .isCloseTo(Cli.run(FIXTURE_SOLVE).number("/objective"), withinPercentage(1e-4));
  }

  @Test
  void theResultFileKeepsEveryKeyOfFormat1() throws IOException {
    Map<String, Object> recorded =
        Outcome.flatten(Files.readString(FIXTURES.resolve("result.json")));
    Map<String, Object> current = Cli.run(FIXTURE_SOLVE + " --iteration-limit 4").json();
    assertThat(current)
        .containsEntry("/format", 1.0)
        .containsEntry("/status", recorded.get("/status"));
    recorded.forEach((key, value) -> assertThat(current.get(key)).as(key).hasSameClassAs(value));
  }
}
