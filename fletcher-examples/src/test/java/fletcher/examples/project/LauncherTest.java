package fletcher.examples.project;

import static org.assertj.core.api.Assertions.assertThat;

import fletcher.examples.launch.Launcher;
import fletcher.examples.testing.Outcome;
import fletcher.examples.testing.Processes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs the launchers in a skeleton checkout, with stand-ins for Maven and for the solver's JVM. */
@EnabledOnOs(OS.LINUX)
class LauncherTest {
  private static final String START_SCRIPT = "fletcher-examples/src/main/sh/fletcher";
  private static final String HOME = "fletcher-examples/target/launcher/fletcher/fletcher";

  private static final String MAVEN =
      """
      echo built >>builds
      [ ! -e broken ] || { echo 'does not compile'; exit 1; }
      home=fletcher-examples/target/launcher/fletcher/fletcher
      mkdir -p $home/bin $home/lib
      cp fletcher-examples/src/main/sh/fletcher $home/bin
      cp "$JAVA_HOME/one.jar" $home/lib
      """;

  private static final String JAVA =
      """
      case "$*" in *launch.Launcher*) echo planned >>"$JAVA_HOME/plans"; exec "$REAL_JAVA" "$@";; esac
      printf '%s\\n' "$@"
      case "$*" in *refuse*) echo 'the cause' >&2; exit 2;; esac
      """;

  @TempDir Path folder;
  private Path checkout;

  @BeforeEach
  void makeCheckout() throws IOException {
    checkout = folder.resolve("a checkout");
    for (String file : List.of("fletcher", "pom.xml", "fletcher-examples/pom.xml", START_SCRIPT)) {
      Files.createDirectories(checkout.resolve(file).getParent());
      Files.copy(
          Processes.ROOT.resolve(file), checkout.resolve(file), StandardCopyOption.COPY_ATTRIBUTES);
    }
    Files.createSymbolicLink(folder.resolve("link"), checkout.resolve("fletcher"));
    tool("mvn", MAVEN);
    tool("java", JAVA);
    Files.setLastModifiedTime(folder.resolve("bin/java"), FileTime.fromMillis(0));
    try (var jar = new JarOutputStream(Files.newOutputStream(folder.resolve("one.jar")))) {
      for (String name : List.of("Launcher", "Launcher$Saving", "JvmFlags", "ClassArchive")) {
        jar.putNextEntry(new JarEntry("fletcher/examples/launch/" + name + ".class"));
        try (InputStream bytes = Launcher.class.getResourceAsStream(name + ".class")) {
          bytes.transferTo(jar);
        }
      }
    }
  }

  private void tool(String name, String body) throws IOException {
    Path file = Files.createDirectories(folder.resolve("bin")).resolve(name);
    Files.writeString(file, "#!/bin/sh\n" + body);
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
  }

  private ProcessBuilder launcher(String javaOptions, String argument) {
    var builder = new ProcessBuilder("./link", argument).directory(folder.toFile());
    builder.environment().clear();
    builder.environment().put("PATH", folder.resolve("bin") + ":" + System.getenv("PATH"));
    builder.environment().put("JAVA_HOME", folder.toString());
    builder.environment().put("REAL_JAVA", Processes.java().get(0));
    builder.environment().put("JAVA_OPTS", javaOptions);
    return builder;
  }

  @Test
  void severalStartsBuildOnceAndAChangedSourceBuildsAgain() throws Exception {
    var ranks = new ArrayList<Process>();
    for (int rank = 0; rank < 3; rank++) {
      ranks.add(launcher("", "list").start());
    }
    for (Process rank : ranks) {
      assertThat(Processes.exitCode(rank)).isZero();
    }
    assertThat(checkout.resolve("builds")).hasContent("built");
    Files.setLastModifiedTime(checkout.resolve(HOME + "/../../stamp"), FileTime.fromMillis(0));
    Processes.run(launcher("", "list"));
    Processes.run(launcher("", "list"));
    assertThat(checkout.resolve("builds")).hasContent("built\nbuilt");
  }

  @Test
  void theVersionNeedsNoBuild() throws Exception {
    assertThat(Processes.run(launcher("", "-v")).out()).matches("Fletcher \\d+\\.\\d+\\.\\S+\n");
    assertThat(checkout.resolve("builds")).doesNotExist();
  }

  @Test
  void anAwkwardPathWorksOrSaysWhyNot() throws Exception {
    ProcessBuilder builder = launcher("", "list");
    builder.environment().put("LC_ALL", "C");
    // The shell makes the name, which this JVM's own locale may not allow.
    String script =
        "name=$(printf 'caf\\303\\251'); mv 'a checkout' $name; $name/fletcher list; mv $name a:b;"
            + " a:b/fletcher list";
    Outcome outcome = Processes.run(builder.command("sh", "-c", script));
    assertThat(outcome.out()).contains("caf\u00e9/" + HOME + "/lib/one.jar").endsWith("list\n");
    assertThat(outcome.err()).hasLineCount(1).contains("colon");
    assertThat(outcome.code()).isEqualTo(2);
  }

  /** The jar lacks the main class, so the JVM itself fails. */
  @Test
  void withoutAShellTheLauncherRunsTheJvmAndPassesOnItsEnd() throws Exception {
    String jar = folder.resolve("one.jar").toString();
    Outcome outcome =
        Processes.run(
            folder, Processes.java("-cp", jar, Launcher.class.getName(), "run", ".", "-v"));
    assertThat(outcome.code()).isEqualTo(1);
    assertThat(outcome.err()).contains("fletcher.examples.cli.Main");
  }

  @Test
  void aFailedBuildShowsItsLog() throws Exception {
    Files.createFile(checkout.resolve("broken"));
    Outcome outcome = Processes.run(launcher("", "list"));
    assertThat(outcome.code()).isEqualTo(2);
    assertThat(outcome.out()).isEmpty();
    assertThat(outcome.err()).contains("does not compile");
  }

  @Test
  void theUsersFlagsComeLastAndTheirCollectorReplacesOurs() throws Exception {
    assertThat(Processes.run(launcher("-Xmx1g  -Da=*", "two words")).out().lines())
        .contains("-XX:+UseSerialGC", "-XX:MaxRAMPercentage=70")
        .endsWith("-Xmx1g", "-Da=*", "fletcher.examples.cli.Main", "two words");
    assertThat(Processes.run(launcher("-XX:+UseZGC", "list")).out()).doesNotContain("Serial");
  }

  @Test
  void anErrorStaysOneLine() throws Exception {
    Process process = launcher("", "refuse").start();
    assertThat(process.errorReader().lines()).containsExactly("the cause");
    assertThat(Processes.exitCode(process)).isEqualTo(2);
    assertThat(folder.resolve("plans")).as("the build's plan serves again").hasContent("planned");
  }
}
