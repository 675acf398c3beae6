package fletcher.examples.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.examples.testing.Cli;
import fletcher.examples.testing.Outcome;
import fletcher.examples.testing.Pictures;
import fletcher.examples.testing.Processes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.Model.OptionSpec;

class CommandsTest {
  @TempDir Path folder;

  @Test
  void listNamesEachProblemAndParameter() {
    assertThat(Cli.run("list").out())
        .contains("burgers", "inverse-poisson", "poisson-boltzmann", "poisson-control")
        .contains("hs061", "mss1", "--cells 512", "nu=0.08");
  }

  @Test
  void helpAndTheManualDescribeEveryFlag() throws IOException {
    assertThat(Cli.run("--help").out()).contains("solve", "check", "study", "list", "-AMPL");
    String help = Cli.run("solve --help").out();
    String manual = Files.readString(Processes.ROOT.resolve("docs/command-line.md"));
    for (OptionSpec option :
        Main.commandLine().getSubcommands().get("solve").getCommandSpec().options()) {
      assertThat(help).contains(option.longestName());
      assertThat(manual).contains(option.longestName());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "burgers --cells 20", "inverse-poisson --cells 8",
            "poisson-boltzmann --cells 4 --dimension 3",
        "poisson-control --cells 8 --control-min 0", "hs061", "mss1"
      })
  void everyBundledProblemPassesTheDerivativeCheck(String problem) {
    Outcome outcome = Cli.run("check " + problem);
    assertThat(outcome.code()).as(outcome.out() + outcome.err()).isZero();
  }

  @Test
  void progressGoesToStandardErrorAndTheSummaryToStandardOutput() {
    Outcome outcome = Cli.run("solve hs061");
    assertThat(outcome.code()).isZero();
    assertThat(outcome.out()).contains("converged", "-1.43646142").doesNotContain("accepted");
    assertThat(outcome.err()).contains("objective", "start", "accepted");
    assertThat(Cli.run("solve hs061 --quiet").err()).isEmpty();
  }

  @Test
  void aLimitIsAStatusWithExitCode1() {
    Outcome outcome = Cli.run("solve burgers --iteration-limit 1 --json");
    assertThat(outcome.code()).isEqualTo(1);
    assertThat(outcome.json()).containsEntry("/status", "iteration_limit");
    assertThat(Cli.run("solve burgers --time-limit 0 --json").json())
        .containsEntry("/status", "time_limit");
  }

  @Test
  void anIllPosedSetupCarriesANotice() {
    String refined = "solve inverse-poisson --cells 40 --iteration-limit 1";
    assertThat(Cli.run(refined).err()).contains("ill-posed");
    assertThat(Cli.run(refined + " --json").out()).contains("ill-posed");
    assertThat(Cli.run(refined + " --set smoothing=1e-6").err()).doesNotContain("ill-posed");
    assertThat(Cli.run(refined + " --control-min 0.5").err()).doesNotContain("ill-posed");
  }

  @Test
  void thePublishedRunLowersDeltaBySquaring() {
    Outcome outcome = Cli.run("solve hs061 --published --json");
    assertThat(outcome.number("/deltaHistory/0/delta")).isEqualTo(0.1);
    assertThat(outcome.number("/deltaHistory/1/delta")).isBetween(0.0099, 0.1);
  }

  @Test
  void observationsReplaceTheTarget() throws IOException {
    Path file = Files.writeString(folder.resolve("one.csv"), "x,y,value\n0,0,3\n");
    // With the control fixed, the odd source leaves u = 0 at the centre, so f is about 3² / 2.
    Outcome outcome =
        Cli.run(
            "solve poisson-control --cells 32 --control-min 0 --control-max 0 --json"
                + " --observations",
            file);
    assertThat(outcome.number("/objective")).isCloseTo(4.5, within(1e-2));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "burgers",
        "poisson-boltzmann --cells 12",
        "poisson-control --cells 4 --dimension 3"
      })
  void outWritesTheSolutionItsPicturesAndTheHistory(String problem) throws IOException {
    Path out = folder.resolve("new folder/run");
    Outcome outcome = Cli.run("solve " + problem + " --json --out", out);
    assertThat(out.toFile().list())
        .filteredOn(name -> !name.endsWith(".png"))
        .containsExactlyInAnyOrder("checkpoint.bin", "solution.vtu", "history.csv", "result.json");
    assertThat(out.resolve("result.json")).hasContent(outcome.out());
    Pictures.assertDrawnOrExcused(out.resolve("solution.png"), outcome.err());
    Pictures.assertDrawnOrExcused(out.resolve("convergence.png"), outcome.err());
    assertThat(Files.readAllLines(out.resolve("history.csv")))
        .hasSizeGreaterThan((int) outcome.number("/iterations"));
  }

  @Test
  void aProblemWithoutAMeshKeepsItsSolutionInTheResultFile() throws IOException {
    Cli.run("solve hs061 --out", folder);
    Map<String, Object> result = Outcome.flatten(Files.readString(folder.resolve("result.json")));
    assertThat((Double) result.get("/x/0")).isCloseTo(5.32677014, within(1e-6));
  }

  @Test
  void aLocaleWithDecimalCommasAndADotlessIChangesNoFile() throws Exception {
    String solve = "solve inverse-poisson --cells 8 --hessian HYBRID --iteration-limit 2 --out";
    Cli.run(solve, folder.resolve("own"));
    ProcessBuilder turkish =
        Cli.process(List.of("-Duser.language=tr"), solve, folder.resolve("tr"));
    turkish.environment().remove("DISPLAY");
    Outcome outcome = Processes.run(turkish);
    assertThat(outcome.out()).as(outcome.err()).contains("iteration_limit");
    assertThat(outcome.out() + outcome.err()).doesNotContainPattern("\\d,\\d");
    for (String file : List.of("solution.vtu", "solution.png", "convergence.png")) {
      if (!Pictures.isExcused(file, outcome.err())) {
        assertThat(folder.resolve("tr").resolve(file))
            .hasSameBinaryContentAs(folder.resolve("own").resolve(file));
      }
    }
    assertThat(textWithoutTimes("tr")).isEqualTo(textWithoutTimes("own"));
  }

  private String textWithoutTimes(String run) throws IOException {
    String json = Files.readString(folder.resolve(run).resolve("result.json"));
    String csv = Files.readString(folder.resolve(run).resolve("history.csv"));
    return json.replaceAll("\"seconds\" ?: [-.0-9E]+", "") + csv.replaceAll("(?m),[-.0-9eE]+$", "");
  }
}
