package fletcher.examples.project;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import fletcher.core.Fletcher;
import fletcher.examples.testing.Outcome;
import fletcher.examples.testing.Processes;
import fletcher.krylov.space.Space;
import fletcher.pde.Mesh;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Compiles and runs the programs in the README and the manual, and follows their links. */
class ManualTest {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```java\\R(.*?)^```");
  private static final Pattern CLASS =
      Pattern.compile("(?m)^public (?:final )?(?:class|record) (\\w+)");
  private static final Pattern LINK = Pattern.compile("]\\(([^)#:\\s]+)(?:#[^)]*)?\\)");

  /** The libraries' optional dependency, which their users need not have. */
  private static final String JNA = "jna-jpms";

  @TempDir Path folder;

  record Program(String name, String source) {
    boolean usesMpi() {
      return source.contains("Mpi.world()");
    }
  }

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Processes.ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of(Processes.ROOT.resolve("README.md")),
              docs.filter(file -> file.toString().endsWith(".md")).sorted())
          .toList();
    }
  }

  static List<Program> programs() throws IOException {
    var programs = new ArrayList<Program>();
    for (Path page : pages()) {
      for (Matcher block = BLOCK.matcher(Files.readString(page)); block.find(); ) {
        Matcher name = CLASS.matcher(block.group(1));
        assertThat(name.find()).as("a public class in each java block of %s", page).isTrue();
        programs.add(new Program(name.group(1), block.group(1)));
      }
    }
    return programs;
  }

  private Outcome run(List<Program> programs, String path) throws Exception {
    assertThat(programs).isNotEmpty();
    var arguments = new ArrayList<>(List.of("-cp", path));
    List<String> command =
        Processes.java("-cp", path + File.pathSeparator + ".", Programs.class.getName());
    for (Program program : programs) {
      arguments.add(write(program.name() + ".java", program.source()));
      command.add(program.name());
    }
    compile(arguments.toArray(String[]::new));
    return Processes.run(folder, command);
  }

  private static List<Program> programs(Predicate<Program> chosen) throws IOException {
    return programs().stream().filter(chosen).toList();
  }

  @Test
  void theProgramsCompileAndRunWithoutJna() throws Exception {
    List<Program> programs = programs(program -> !program.usesMpi());
    Outcome outcome = run(programs, pathWithout(JNA));
    assertSolved(outcome);
    assertThat(outcome.out()).contains(Programs.HEADING + programs.get(programs.size() - 1).name());
  }

  @Test
  void theProgramsForMpiCompileAndRun() throws Exception {
    Outcome outcome = run(programs(Program::usesMpi), Processes.CLASS_PATH);
    assumeFalse(outcome.err().contains("cannot load Open MPI"), "Open MPI is not installed");
    assertSolved(outcome);
  }

  @Test
  void theReadmesWeakFormTakesAtMost25Lines() throws IOException {
    assertThat(programs().get(0).source().lines().filter(l -> !l.startsWith("import ")))
        .hasSizeLessThanOrEqualTo(25);
  }

  @Test
  void handWrittenOperatorsNeedNoPdeLibraryAndTheirProductsStayFlat() throws Exception {
    String out =
        run(programs(p -> p.name().equals("HeatedRod")), pathWithout("fletcher-pde")).out();
    List<Double> products =
        Pattern.compile("(\\d+) Av: CONVERGED")
            .matcher(out)
            .results()
            .map(match -> Double.valueOf(match.group(1)))
            .toList();
    assertThat(products).as(out).hasSize(2);
    assertThat(products.get(1)).isLessThanOrEqualTo(1.5 * products.get(0));
  }

  @Test
  void theReadmesWeakFormRunsOnTheModulePath() throws Exception {
    Program program = programs().get(0);
    String modules =
        Stream.concat(
                Stream.of(Space.class, Fletcher.class, Mesh.class)
                    .map(type -> ExportedApi.location(type).toString()),
                entries()
                    .filter(
                        Pattern.compile("(commons-|ejml-|J[LT]|xchart|jspecify)[^/\\\\]*jar$")
                            .asPredicate()))
            .collect(Collectors.joining(File.pathSeparator));
    compile(
        "--module-path",
        modules,
        write("module-info.java", "module outside { requires fletcher.pde; }"),
        write(program.name() + ".java", "package outside;" + program.source()));
    assertSolved(
        Processes.run(
            folder,
            Processes.java(
                "--module-path",
                modules + File.pathSeparator + folder,
                "--module",
                "outside/outside." + program.name())));
  }

  @ParameterizedTest
  @MethodSource("pages")
  void linksLeadToFiles(Path page) throws IOException {
    String prose = Files.readString(page).replaceAll("(?s)```.*?```|`[^`]*`", "");
    for (Matcher link = LINK.matcher(prose); link.find(); ) {
      assertThat(page.resolveSibling(link.group(1))).exists();
    }
  }

  private static void assertSolved(Outcome outcome) {
    assertThat(outcome.code()).as(outcome.err()).isZero();
    assertThat(outcome.out()).doesNotContain("NaN", "STALLED", "_LIMIT", "_FAILED", "_ERROR");
  }

  private static Stream<String> entries() {
    return Stream.of(Processes.CLASS_PATH.split(File.pathSeparator));
  }

  private static String pathWithout(String artifact) {
    return entries()
        .filter(entry -> !entry.contains(artifact))
        .collect(Collectors.joining(File.pathSeparator));
  }

  private String write(String file, String source) throws IOException {
    return Files.writeString(folder.resolve(file), source).toString();
  }

  private void compile(String... arguments) {
    var messages = new ByteArrayOutputStream();
    String[] all =
        Stream.concat(
                Stream.of("-encoding", "UTF-8", "-proc:none", "-d", folder.toString()),
                Stream.of(arguments))
            .toArray(String[]::new);
    int code = ToolProvider.getSystemJavaCompiler().run(null, messages, messages, all);
    assertThat(code).as(messages.toString(StandardCharsets.UTF_8)).isZero();
  }
}
