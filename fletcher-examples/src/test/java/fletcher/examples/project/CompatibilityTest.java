package fletcher.examples.project;

import static fletcher.examples.project.Promise.EXISTS;
import static fletcher.examples.project.Promise.HAS;
import static fletcher.examples.project.Promise.NEEDS;
import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;

import fletcher.examples.cli.Main;
import fletcher.examples.problems.Catalog;
import fletcher.examples.problems.Example;
import fletcher.examples.testing.Processes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Holds the API and the flags to their records. With -Drecord it writes the records instead. */
public class CompatibilityTest {
  @Test
  void theExportedApiKeepsItsPromise() throws IOException {
    compare("api.txt", ExportedApi.lines());
  }

  @Test
  void exportedSignaturesShowNoInternalType() throws IOException {
    assertThat(ExportedApi.lines()).noneMatch(line -> line.contains(".internal."));
  }

  @Test
  void theCommandLineKeepsItsPromise() throws IOException {
    var lines = new TreeSet<String>();
    describe(Main.commandLine().getCommandSpec(), lines);
    for (Example example : Catalog.all()) {
      String name = "problem " + example.name();
      lines.add(name + EXISTS);
      example.parameters().forEach(parameter -> lines.add(name + HAS + parameter.name()));
    }
    compare("flags.txt", lines);
  }

  private static void describe(CommandSpec command, SortedSet<String> lines) {
    String name = command.qualifiedName();
    lines.add(name + EXISTS);
    for (OptionSpec option : command.options()) {
      for (String flag : option.names()) {
        describe(name, flag + (option.arity().min() > 0 ? " VALUE" : ""), option, lines);
      }
    }
    for (PositionalParamSpec parameter : command.positionalParameters()) {
      describe(name, "argument " + parameter.index(), parameter, lines);
    }
    command.subcommands().values().forEach(inner -> describe(inner.getCommandSpec(), lines));
  }

  private static void describe(String command, String label, ArgSpec arg, SortedSet<String> lines) {
    lines.add(command + HAS + label);
    if (arg.required()) {
      lines.add(command + NEEDS + label);
    }
    if (arg.completionCandidates() != null) {
      arg.completionCandidates().forEach(choice -> lines.add(command + HAS + label + " " + choice));
    }
  }

  private static void compare(String file, SortedSet<String> current) throws IOException {
    Path record = Processes.ROOT.resolve("compatibility").resolve(file);
    if (Boolean.getBoolean("record")) {
      Files.writeString(record, String.join("\n", current) + "\n");
    }
    assertThat(Promise.broken(Files.readAllLines(record), current))
        .as("incompatible changes since %s was recorded", record)
        .isEmpty();
  }

  public interface Released {
    int size();
  }

  public interface WithDefault {
    default int size() {
      return 0;
    }

    default void reset() {}
  }

  public interface WithAbstract {
    int size();

    void reset();
  }

  public interface WithParent extends Runnable {
    int size();
  }

  public interface WithLong {
    long size();
  }

  @Test
  void aDefaultMethodIsCompatibleButAnAbstractOneOrAnotherTypeIsNot() {
    assertThat(brokenBy(WithDefault.class)).isEmpty();
    assertThat(brokenBy(WithAbstract.class)).containsExactly("new demand: T needs void reset()");
    assertThat(brokenBy(WithParent.class)).containsExactly("new demand: T needs void run()");
    assertThat(brokenBy(WithLong.class)).contains("no longer true: T has int size()");
  }

  private static List<String> brokenBy(Class<?> next) {
    return Promise.broken(renamed(Released.class), renamed(next));
  }

  private static List<String> renamed(Class<?> type) {
    return ExportedApi.lines(type).stream()
        .map(line -> line.replace(type.getName(), "T"))
        .collect(toList());
  }
}
