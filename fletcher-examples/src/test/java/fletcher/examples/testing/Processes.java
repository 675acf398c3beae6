package fletcher.examples.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs programs as processes of their own, for what cannot be seen from inside one JVM. */
public final class Processes {
  /** The project's top folder. */
  public static final Path ROOT = root();

  /** The tests' own class path. */
  public static final String CLASS_PATH = System.getProperty("java.class.path");

  /** Only a hang should reach this, even on a machine that is ten times overloaded. */
  private static final int PATIENCE_SECONDS = 420;

  private Processes() {}

  private static Path root() {
    Path here = Path.of("").toAbsolutePath();
    return Files.isDirectory(here.resolve("fletcher-core")) ? here : here.getParent();
  }

  /** Returns the command that starts the tests' Java runtime with the given arguments. */
  public static List<String> java(String... arguments) {
    var command = new ArrayList<String>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    // These processes are too short for the second compiler to pay.
    command.addAll(
        List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Djava.awt.headless=true"));
    command.addAll(List.of(arguments));
    return command;
  }

  /** Runs a command in a folder until it ends. */
  public static Outcome run(Path folder, List<String> command)
      throws IOException, InterruptedException {
    return run(new ProcessBuilder(command).directory(folder.toFile()));
  }

  /** Runs a process until it ends. */
  public static Outcome run(ProcessBuilder builder) throws IOException, InterruptedException {
    Path out = Files.createTempFile("fletcher", ".out");
    Path err = Files.createTempFile("fletcher", ".err");
    Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      return new Outcome(exitCode(process), Files.readString(out), Files.readString(err));
    } finally {
      Files.delete(out);
      Files.delete(err);
    }
  }

  /** Waits for a process to end, and ends it if it hangs. */
  public static int exitCode(Process process) throws InterruptedException {
    if (!process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
      process.destroyForcibly();
      throw new AssertionError("still running after " + PATIENCE_SECONDS + " s: " + process.info());
    }
    return process.exitValue();
  }
}
