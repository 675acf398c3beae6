package fletcher.examples.cli;

import static org.assertj.core.api.Assertions.assertThat;

import fletcher.examples.testing.Cli;
import fletcher.examples.testing.Outcome;
import fletcher.examples.testing.Processes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BadInputTest {
  @TempDir Path folder;

  private static void assertRefused(Outcome outcome, String... causes) {
    assertThat(outcome.code()).as(outcome.err()).isEqualTo(2);
    assertThat(outcome.out()).isEmpty();
    assertThat(outcome.err()).hasLineCount(1).contains(causes).doesNotContain("Exception");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ''                                             | solve
          optimize                                       | optimize
          solve                                          | PROBLEM
          study                                          | study
          solve lava --json                              | burgers, inverse-poisson, poisson-boltzmann
          check lava                                     | unknown problem 'lava'
          solve burgers --colour                         | --colour
          solve burgers --cells 0                        | --cells
          solve burgers --cells 1                        | --cells 1 leaves no node
          solve burgers --cells -4                       | --cells
          solve burgers --cells 2.5                      | --cells
          solve burgers --cells many                     | --cells
          solve burgers --cells 99999999999999999999     | JAVA_OPTS=-Xmx
          solve poisson-boltzmann --cells 100000         | JAVA_OPTS=-Xmx
          solve burgers --set beta=1                     | alpha, smoothing, nu, amplitude
          solve poisson-boltzmann --set nu=1             | unknown parameter 'nu'
          solve burgers --set alpha                      | NAME=VALUE
          solve burgers --set alpha=1,5                  | not a number
          solve burgers --set alpha=0                    | above 0
          solve burgers --set smoothing=-1               | at least 0
          solve burgers --set amplitude=NaN              | amplitude
          solve burgers --set nu=Infinity                | finite
          solve burgers --dimension 3                    | --dimension does not apply
          solve burgers --mesh plate.msh                 | --mesh does not apply
          solve poisson-control --dimension 4            | 2 or 3
          solve poisson-control --mesh a.msh --cells 4   | --cells cannot go with --mesh
          solve poisson-control --mesh missing.msh       | missing.msh
          solve poisson-control --observations no.csv    | no.csv
          solve burgers --control-min 2 --control-max 1  | --control-min 2.0 is above
          solve burgers --control-max NaN                | --control-max
          solve burgers --control-min 0 --published      | no bounds
          solve burgers --threads 0                      | --threads
          solve burgers --eta 2                          | --eta
          solve burgers --sigma NaN                      | --sigma
          solve burgers --time-limit -1                  | --time-limit
          solve burgers --krylov gmres                   | lsqr, lslq, craig, lnlq, fgmres
          solve burgers --direct ldl --krylov lsqr       | --direct
          solve burgers --relax-integers                 | --relax-integers
          solve burgers --resume nowhere                 | --resume nowhere
          solve burgers --resume pom.xml                 | it is a file
          solve hs061 --cells 4                          | --cells does not apply to hs061
          solve hs061 --set alpha=1                      | --set does not apply to hs061
          solve hs061 --krylov lnlq --stop error         | error
          solve missing.nl                               | missing.nl
          """)
  void oneLineNamesTheCause(String command, String cause) {
    assertRefused(Cli.run(command), cause);
  }

  @Test
  void aNameWithALineEndStaysOnOneLine() {
    assertRefused(Cli.run("solve", "heat\nequation"), "heat equation");
  }

  @Test
  void anUnwritableFolderIsFoundBeforeTheSolve() throws IOException {
    Path file = Files.createFile(folder.resolve("file"));
    assertRefused(Cli.run("solve burgers --out", file), "--out " + file);
    assertRefused(Cli.run("solve burgers --out", file.resolve("below")), "--out " + file);
    Files.createDirectory(folder.resolve("solution.vtu"));
    assertRefused(Cli.run("solve burgers --out", folder), "solution.vtu");
  }

  @Test
  void anObservationOutsideTheMeshIsNamedByItsLine() throws IOException {
    Path file = Files.writeString(folder.resolve("a.csv"), "x,y,value\n0,0,1\n3,0,1\n");
    assertRefused(Cli.run("solve inverse-poisson --observations", file), "a.csv", "line 3");
  }

  @Test
  void aForeignOrDamagedCheckpointIsRefused() throws IOException {
    assertThat(Cli.run("solve burgers --cells 16 --out", folder).code()).isZero();
    Path checkpoint = OutputFolder.checkpoint(folder);
    assertRefused(Cli.run("solve burgers --cells 16 --set nu=1 --resume", folder), "checkpoint");
    byte[] bytes = Files.readAllBytes(checkpoint);
    bytes[bytes.length / 2] ^= 1;
    Files.write(checkpoint, bytes);
    assertRefused(Cli.run("solve burgers --cells 16 --resume", folder), checkpoint.toString());
  }

  @Test
  void missingMpiNamesItsPackage() throws Exception {
    List<String> flags =
        List.of(
            "--enable-native-access=ALL-UNNAMED",
            "-Dfletcher.mpi.library=" + folder.resolve("none.so"));
    assertRefused(Processes.run(Cli.process(flags, "solve burgers --mpi")), "openmpi-bin");
  }
}
