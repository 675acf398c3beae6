package fletcher.examples.mpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.examples.testing.Cli;
import fletcher.examples.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommandsUnderMpiTest {
  private static final String BURGERS = "burgers --cells 200 --set amplitude=0.5";
  private static final String INVERSE = "inverse-poisson --cells 20 --set smoothing=1e-6";
  private static final String BOLTZMANN = "poisson-boltzmann --cells 47";
  private static final String CAVITY = "cavity --cells 4";
  private static final String FILE_MESH = "poisson-control --mesh @square.msh";
  private static final String BOUNDS =
      "poisson-control --cells 16 --control-min 0 --control-max 99";
  private static final String OBSERVATIONS =
      "inverse-poisson --cells 12 --observations @readings.csv --set alpha=1e-3 --set"
          + " smoothing=1e-3 --posterior 2";

  private static final Map<String, Outcome> ALONE = new HashMap<>();

  @TempDir static Path folder;

  @BeforeAll
  static void prepare() throws Exception {
    Mpirun.assumeInstalled(CommandsUnderMpiTest.class);
    writeMesh(74);
    Files.writeString(
        folder.resolve("readings.csv"), "x,y,value\n0,0,0.001\n0.5,0.5,-0.03\n-0.4,0.7,0.02\n");
  }

  /** Writes a square with displaced nodes, large enough for algebraic multigrid. */
  private static void writeMesh(int cells) throws IOException {
    int side = cells + 1;
    var random = new Random(1);
    var lines = new ArrayList<>(List.of("$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes"));
    lines.add("" + side * side);
    for (int node = 0; node < side * side; node++) {
      double x = 2 * (node % side + 0.3 * random.nextDouble()) / cells - 1;
      int row = node / side;
      double y = 2 * (row + 0.3 * random.nextDouble()) / cells - 1;
      lines.add((node + 1) + " " + x + " " + y + " 0");
    }
    lines.addAll(List.of("$EndNodes", "$Elements", "" + 2 * cells * cells));
    for (int cell = 0; cell < 2 * cells * cells; cell++) {
      int first = cell / 2 / cells * side + cell / 2 % cells + 1;
      int third = cell % 2 == 0 ? first + 1 : first + side;
      lines.add((cell + 1) + " 2 0 " + first + " " + (first + side + 1) + " " + third);
    }
    lines.add("$EndElements");
    Files.write(folder.resolve("square.msh"), lines);
  }

  /** Returns a solve's words, in which @name stands for a file in the folder. */
  private static String[] words(String solve) {
    return Arrays.stream(("solve " + solve + " --json --quiet --threads 1").split(" ", -1))
        .map(word -> word.startsWith("@") ? folder.resolve(word.substring(1)).toString() : word)
        .toArray(String[]::new);
  }

  private static Outcome launch(Mpirun mpirun, int ranks, String... solves) throws Exception {
    return mpirun.run(
        ranks,
        Commands.class,
        Stream.of(solves).map(s -> String.join("\t", words(s + " --mpi"))).toArray(String[]::new));
  }

  /** Runs the solves in one job, and returns what each printed. */
  private static List<Outcome> solve(Mpirun mpirun, int ranks, String... solves) throws Exception {
    Outcome job = launch(mpirun, ranks, solves);
    assertThat(job.code()).as(job.err()).isZero();
    assertThat(job.err()).isEmpty();
    List<Outcome> outcomes =
        Stream.of(job.out().strip().split(Commands.END, 0))
            .map(out -> new Outcome(0, out, ""))
            .toList();
    assertThat(outcomes).hasSameSizeAs(solves);
    for (Outcome outcome : outcomes) {
      assertThat(outcome.out()).containsOnlyOnce("\"status\"");
      assertThat(outcome.number("/mpi/ranks")).isEqualTo(ranks);
    }
    return outcomes;
  }

  private static void assertLikeOneProcess(Outcome shared, String solve) {
    Outcome alone = ALONE.computeIfAbsent(solve, key -> Cli.run("", (Object[]) words(key)));
    assertThat(shared.json().get("/status")).as(solve).isEqualTo("converged");
    assertThat(shared.number("/variables")).as(solve).isEqualTo(alone.number("/variables"));
    assertThat(shared.number("/objective"))
        .as(solve)
        .isCloseTo(alone.number("/objective"), withinPercentage(1e-4));
    if (solve.contains("--posterior")) {
      assertThat(shared.number("/posterior/eigenvalues/1"))
          .isCloseTo(alone.number("/posterior/eigenvalues/1"), withinPercentage(1e-2));
    }
    assertThat(shared.number("/products/Av"))
        .as(solve)
        .isLessThanOrEqualTo(1.25 * alone.number("/products/Av"));
  }

  private static List<Outcome> assertAllLikeOneProcess(Mpirun mpirun, int ranks, String... solves)
      throws Exception {
    List<Outcome> outcomes = solve(mpirun, ranks, solves);
    for (int i = 0; i < solves.length; i++) {
      assertLikeOneProcess(outcomes.get(i), solves[i]);
    }
    return outcomes;
  }

  @Test
  void fourRanksFindTheMinimaOfOneProcess() throws Exception {
    assertAllLikeOneProcess(Mpirun.SHARED_MEMORY, 4, BURGERS, INVERSE, BOLTZMANN, OBSERVATIONS);
  }

  @Test
  void threeRanksGoOnWhereTwoOverTcpStopped() throws Exception {
    String small = "poisson-boltzmann --cells 20";
    List<Outcome> two =
        solve(Mpirun.TCP, 2, BOLTZMANN, BOUNDS, small + " --iteration-limit 3 --out @run", CAVITY);
    assertLikeOneProcess(two.get(0), BOLTZMANN);
    assertLikeOneProcess(two.get(1), BOUNDS);
    assertLikeOneProcess(two.get(3), CAVITY);
    assertThat(two.get(2).json().get("/status")).isEqualTo("iteration_limit");
    assertThat(Files.readString(folder.resolve("run/solution.vtu")))
        .containsOnlyOnce("NumberOfPoints=\"441\" NumberOfCells=\"800\"");

    List<Outcome> three = solve(Mpirun.SHARED_MEMORY, 3, FILE_MESH, small + " --resume @run");
    assertLikeOneProcess(three.get(0), FILE_MESH);
    assertThat(three.get(0).out()).contains("algebraic multigrid");
    assertLikeOneProcess(three.get(1), small);
    assertThat(three.get(1).out()).doesNotContain("starts from the beginning");
  }

  @Test
  void aRefusedInputEndsTheJobWithItsCause() throws Exception {
    Files.writeString(folder.resolve("outside.csv"), "x,y,value\n0,0,0\n0,7,0\n");
    Outcome job = launch(Mpirun.SHARED_MEMORY, 2, "inverse-poisson --observations @outside.csv");
    assertThat(job.code()).isEqualTo(2);
    assertThat(job.err()).containsOnlyOnce("outside.csv, line 3");
  }
}
