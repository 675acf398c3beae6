package fletcher.pde;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import fletcher.core.run.Status;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A checkpoint names its model by a hash of the simplified forms, which must therefore not move.
 */
class ReleasedCheckpointsTest {
  static Stream<String> names() {
    return ReleasedModels.ALL.keySet().stream().sorted();
  }

  @ParameterizedTest
  @MethodSource("names")
  void aCheckpointOfTheFirstReleaseResumes(String name) {
    Problem problem = ReleasedModels.ALL.get(name).get().problem();
    Path file = Path.of("..", "compatibility", "format-1", "models", name + ".bin");
    Result resumed = Fletcher.solve(problem, Options.defaults().withResume(file));
    assertThat(resumed.status()).isEqualTo(Status.CONVERGED);
    assertThat(resumed.objective())
        .isCloseTo(Fletcher.solve(problem).objective(), withinPercentage(1e-3));
  }
}
