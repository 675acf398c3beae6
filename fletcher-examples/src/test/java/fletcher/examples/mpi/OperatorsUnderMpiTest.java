package fletcher.examples.mpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.Result;
import fletcher.examples.testing.Cli;
import fletcher.examples.testing.Outcome;
import fletcher.examples.testing.Processes;
import fletcher.krylov.space.Space;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OperatorsUnderMpiTest {
  @BeforeAll
  static void needsMpi() throws Exception {
    Mpirun.assumeInstalled(OperatorsUnderMpiTest.class);
  }

  @Test
  void everyRankDecidesAsOneProcessDoes() throws Exception {
    String[] names = {"PLAIN", "BOUNDS", "REFUSED_POINT", "LISTENER_STOP", "TIME_LIMIT"};
    String[] statuses = {"CONVERGED", "CONVERGED", "CONVERGED", "STOPPED", "TIME_LIMIT"};

    Outcome job = Mpirun.SHARED_MEMORY.run(3, Scenario.class, names);

    assertThat(job.code()).as(job.err()).isZero();
    for (int i = 0; i < names.length; i++) {
      String name = names[i];
      List<String> lines = job.out().lines().filter(line -> line.startsWith(name)).toList();
      assertThat(lines).hasSize(3).containsOnly(lines.get(0));
      String[] words = lines.get(0).split(" ", -1);
      Result alone = Scenario.valueOf(name).solve(Space.ofThreads(1));
      assertThat(words[1]).isEqualTo(statuses[i]).isEqualTo(alone.status().name());
      assertThat(Double.parseDouble(words[3])).isCloseTo(alone.objective(), withinPercentage(1e-4));
    }
  }

  @Test
  void aProgramThatStartedMpiStaysInChargeOfIt() throws Exception {
    Outcome job = Mpirun.SHARED_MEMORY.run(2, Host.class);
    assertThat(job.code()).as(job.err()).isZero();
    assertThat(job.out().lines())
        .hasSize(2)
        .allSatisfy(
            line ->
                assertThat(line)
                    .startsWith("CONVERGED, own message 42.0, own handler true")
                    .contains("only the thread that", "has been finalized"));
  }

  @Test
  void ranksThatEachSolveTheWholeProblemSaySo() throws Exception {
    ProcessBuilder rank = Cli.process(List.of(), "solve hs061 --quiet");
    rank.environment().put("OMPI_COMM_WORLD_SIZE", "2");
    assertThat(Processes.run(rank).out()).contains("one of 2 ranks", "--mpi");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "EXCEPTION | 1 | rank 1: java.lang.IllegalStateException: a bug in the user",
        "EARLY_EXIT | 1 | rank 1 has ended while others wait for it",
        "SUDDEN_DEATH | 137 | ''"
      })
  void theFailureOfOneRankEndsTheJob(String scenario, int code, String cause) throws Exception {
    Outcome job = Mpirun.SHARED_MEMORY.run(2, Scenario.class, scenario);
    assertThat(job.code()).as(job.err()).isEqualTo(code);
    assertThat(job.err()).contains(cause);
    assertThat(job.out()).isEmpty();
  }
}
