package fletcher.examples.nl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AmplProtocolTest {
  @TempDir Path folder;

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  void writesTheCountsThenMultipliersThenVariables() throws IOException {
    List<String> lines = solve(Samples.NEAREST, "");
    assertThat(lines.get(0)).startsWith("Fletcher: converged");
    assertThat(lines).containsSequence("", "Options", "3", "1", "1", "0", "1", "1", "2", "2");
    assertThat(lastValues(lines)).containsExactly(new double[] {2, 1, 1}, within(1e-6));
    assertThat(lines).endsWith("objno 0 0");
  }

  /** AMPL's multiplier is the derivative of the optimal value with respect to the bound. */
  @ParameterizedTest
  @CsvSource({
    "0;o0;o5;v0;n2;o5;v1;n2, 1 -2, -2, -1",
    "0;o0;o5;v0;n2;o5;v1;n2, 4 2, 2, 1",
    "1;o16;o0;o5;v0;n2;o5;v1;n2, 2 2, -2, 1",
    "1;o16;o0;o5;v0;n2;o5;v1;n2, 0 -9 -2, 2, -1"
  })
  void multipliersHaveAmplsSign(String objective, String bounds, double y, double x)
      throws IOException {
    List<String> lines = solve(Samples.constrained(objective, "o0;v0;v1", bounds), "");
    assertThat(lastValues(lines)).containsExactly(new double[] {y, x, x}, within(1e-6));
  }

  @Test
  void resultCodesFollowTheStatus() throws IOException {
    assertThat(solve(Samples.INFEASIBLE, "")).endsWith("objno 0 200");
    assertThat(solve(Samples.constrained("1;v0", "o1;v0;v1", "4 0"), "")).endsWith("objno 0 300");
    assertThat(solve(Samples.NEAREST, "max_iter 0")).endsWith("objno 0 400");
    assertThat(solve(Samples.minimizing("o43;o16;v0"), "")).endsWith("objno 0 501");
  }

  @Test
  void theCommandLineOverridesTheEnvironment() throws IOException {
    assertThat(solve(Samples.NEAREST, "max_iter=0 outlev=1", "max_iter=100")).endsWith("objno 0 0");
    assertThat(out.toString()).contains("start", "objective");
  }

  /** 3a − 4b on 1 ≤ a ≤ 5 and b ≤ 2, or its negative maximized. The signs are Ipopt's. */
  @ParameterizedTest
  @CsvSource({"0;o1;o2;n3;v0;o2;n4;v1, 1", "1;o1;o2;n4;v1;o2;n3;v0, -1"})
  void boundMultipliersComeBackAsSuffixes(String objective, int sign) throws IOException {
    solve(Samples.constrained(objective, "n0", "3").replace("b\n3\n3", "b\n0 1 5\n1 2"), "");
    List<String> lines = Files.readAllLines(folder.resolve("stub.sol"));
    assertThat(lines).containsSequence("objno 0 0", "suffix 4 1 13 0 0", "ipopt_zL_out");
    assertThat(suffix(lines, "ipopt_zL_out"))
        .containsExactly(new double[] {3 * sign}, within(1e-6));
    assertThat(suffix(lines, "ipopt_zU_out"))
        .containsExactly(new double[] {0, -4 * sign}, within(1e-6));
    assertThat(suffix(lines, "rc"))
        .containsExactly(new double[] {3 * sign, -4 * sign}, within(1e-6));
  }

  private static double[] suffix(List<String> lines, String name) {
    return lines.stream()
        .skip(lines.indexOf(name) + 1L)
        .takeWhile(line -> !line.startsWith("suffix"))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.indexOf(' '))))
        .toArray();
  }

  @Test
  void crossedBoundsAreInfeasibleAndNamed() throws IOException {
    List<String> lines = solve(Samples.NEAREST.replace("b\n3\n3", "b\n3\n0 3 2.5"), "");
    assertThat(lines.get(0)).contains("lower bound 3.0 of variable 1 is above its upper bound 2.5");
    assertThat(lines).endsWith("objno 0 200");
  }

  @Test
  void aVariablesScalingFactorGivesItsTypicalSize() throws IOException {
    String suffixes = Samples.lines("S4 1 scaling_factor;1 0.125;S5 1 scaling_factor;0 7.0");
    assertThat(Samples.read(Samples.NEAREST + suffixes).problem().variableScales().orElseThrow())
        .containsExactly(0, 8);
  }

  @Test
  void aScriptMayKeepIpoptsOptions() throws IOException {
    Path file = Files.writeString(folder.resolve("my options.opt"), "max_iter 0 # none\nsb yes\n");
    String environment = "linear_solver=ma57 output_file=\"a b.log\" max_cpu_time=1e3";
    assertThat(solve(Samples.NEAREST, environment, "option_file_name=" + file))
        .endsWith("objno 0 400");
    assertThat(out.toString()).contains("ignored: linear_solver, output_file, sb.", "dual");
    out.getBuffer().setLength(0);
    solve(Samples.NEAREST, "print_level=0");
    assertThat(out.toString()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "@, false, converged",
    "@.nl, false, converged",
    "-s @, true, converged",
    "@ wantsol=1, true, converged",
    "-e @.nl wantsol=10, false, _svar[2]"
  })
  void takesTheSolverLibrarysCalls(String call, boolean writes, String printed) throws IOException {
    Files.writeString(folder.resolve("stub.nl"), Samples.NEAREST);
    String[] words = call.split(" ", -1);
    Arrays.setAll(words, i -> words[i].replace("@", folder.resolve("stub").toString()));
    assertThat(run("", words)).isZero();
    assertThat(Files.exists(folder.resolve("stub.sol"))).isEqualTo(writes);
    assertThat(out.toString()).contains(printed);
    assertThat(AmplProtocol.isCall("solve"::equals, "solve", "stub.nl")).isFalse();
  }

  @Test
  void relaxesIntegersOnRequest() throws IOException {
    String text = Samples.NEAREST.replaceFirst(" 0 0 0 0 0", " 0 0 2 0 0");
    assertThat(solve(text, "", "relax_integers=1")).endsWith("objno 0 0");
  }

  @Test
  void repeatsTheBoundTolerance() throws IOException {
    assertThat(solve(Samples.NEAREST.replace("g3 1 1 0", "g3 1 3 0 0.125"), ""))
        .containsSequence("Options", "5", "1", "3", "0", "1", "1", "2", "2", "0.125");
  }

  @Test
  void answersABinaryFileInText() throws IOException {
    Path file = folder.resolve("a.b.nl");
    Files.write(file, Samples.everythingInBinary(ByteOrder.LITTLE_ENDIAN));
    assertThat(run("max_iter=1", file.toString(), "-AMPL")).isZero();
    assertThat(Files.readAllLines(folder.resolve("a.b.sol"))).contains("Options");
  }

  @ParameterizedTest
  @CsvSource({
    "speed=11, unknown option 'speed' in fletcher_options",
    "tol=nan, option tol in fletcher_options must be a positive number",
    "max_iter=1.5, option max_iter in fletcher_options must be a whole number",
    "time_limit=, option time_limit in fletcher_options has no value",
    "tol=1e-6, absent.nl: no such file"
  })
  void badInputGivesOneLineAndNoSolution(String options, String message) {
    assertThat(run(options, folder.resolve("absent").toString(), "-AMPL")).isEqualTo(2);
    assertThat(err.toString()).hasLineCount(1).contains(message);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void printsTheVersionAndTheOptions() {
    assertThat(run("", "-v")).isZero();
    assertThat(run("", "-=")).isZero();
    assertThat(run("", "-?")).isZero();
    assertThat(out.toString()).startsWith("Fletcher 1.2.3").contains("relax_integers", "usage:");
  }

  private List<String> solve(String text, String environment, String... options)
      throws IOException {
    Files.writeString(folder.resolve("stub.nl"), text);
    Stream<String> call = Stream.of(folder.resolve("stub").toString(), "-AMPL");
    assertThat(run(environment, Stream.concat(call, Stream.of(options)).toArray(String[]::new)))
        .isZero();
    return Files.readAllLines(folder.resolve("stub.sol")).stream()
        .takeWhile(line -> !line.startsWith("suffix"))
        .toList();
  }

  private int run(String environment, String... arguments) {
    assertThat(AmplProtocol.isCall("solve"::equals, arguments)).isTrue();
    return new AmplProtocol("1.2.3", environment, new PrintWriter(out), new PrintWriter(err))
        .run(arguments);
  }

  private static double[] lastValues(List<String> lines) {
    List<String> values = lines.subList(lines.size() - 4, lines.size() - 1);
    return values.stream().mapToDouble(Double::parseDouble).toArray();
  }
}
