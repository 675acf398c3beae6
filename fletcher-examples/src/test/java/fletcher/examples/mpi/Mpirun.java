package fletcher.examples.mpi;

import fletcher.examples.testing.Outcome;
import fletcher.examples.testing.Processes;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Assumptions;

/** Starts jobs on this machine alone. */
enum Mpirun {
  SHARED_MEMORY("--mca btl self,vader"),
  TCP("--mca btl self,tcp --mca btl_tcp_if_include lo");

  private static final String COMMAND =
      "mpirun --quiet --allow-run-as-root --oversubscribe --bind-to none --timeout 400"
          + " --mca pml ob1 --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1"
          + " --mca odls_base_sigkill_timeout 0 ";

  private final String transport;

  Mpirun(String transport) {
    this.transport = transport;
  }

  /** Skips the calling tests, and says so, on a machine without Open MPI. */
  static void assumeInstalled(Class<?> tests) throws IOException, InterruptedException {
    boolean onPath =
        Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, "mpirun")));
    if (!onPath
        || !Processes.run(new ProcessBuilder("mpirun", "--version")).out().contains("Open MPI")) {
      String reason = "Skipping " + tests.getSimpleName() + ": Open MPI is not installed";
      System.err.println(reason);
      Assumptions.abort(reason);
    }
  }

  Outcome run(int ranks, Class<?> program, String... arguments)
      throws IOException, InterruptedException {
    var command = new ArrayList<>(List.of((COMMAND + transport + " -np " + ranks).split(" ", -1)));
    command.addAll(
        Processes.java(
            "--enable-native-access=ALL-UNNAMED", "-cp", Processes.CLASS_PATH, program.getName()));
    command.addAll(List.of(arguments));
    return Processes.run(new ProcessBuilder(command));
  }
}
