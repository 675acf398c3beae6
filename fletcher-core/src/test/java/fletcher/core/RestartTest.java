package fletcher.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.problem.Problem;
import fletcher.core.run.Iteration;
import fletcher.core.run.Options;
import fletcher.core.run.Status;
import fletcher.core.testing.Known;
import fletcher.core.testing.Lorenz;
import fletcher.core.testing.Plate;
import fletcher.core.testing.Tracking;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A solve that was interrupted or finished gives the next one a head start. */
class RestartTest {
  private static final Options DEFAULTS = Options.defaults();

  @AfterEach
  void clearTheFlag() {
    Thread.interrupted();
  }

  @Test
  void anInterruptKeepsTheBestPointTheFlagAndACheckpoint(@TempDir Path folder) {
    Plate plate = new Plate(15);
    Path file = folder.resolve("checkpoint");
    Options interrupting =
        DEFAULTS.withListener(
            line -> {
              if (line.number() == 2) {
                Thread.currentThread().interrupt();
              }
              return true;
            });
    Result cut = Fletcher.solve(plate, interrupting.withCheckpoint(file));
    assertThat(Thread.interrupted()).isTrue();
    assertThat(cut.status()).isEqualTo(Status.STOPPED);
    assertThat(cut.message()).contains("interrupted");
    assertThat(cut.x()).isEqualTo(Fletcher.solve(plate, DEFAULTS.withIterationLimit(2)).x());
    assertThat(cut.objective()).isLessThan(cut.history().get(0).objective());
    assertThat(folder.toFile().list()).containsExactly("checkpoint");

    Result resumed = Fletcher.solve(plate, DEFAULTS.withResume(file));
    assertThat(resumed.status()).isEqualTo(Status.CONVERGED);
    assertThat(resumed.objective()).isCloseTo(0.281063806434, withinPercentage(1e-3));
    assertThat(resumed.history()).startsWith(cut.history().toArray(Iteration[]::new));
  }

  @Test
  void anInterruptBeforeTheSolveReturnsTheStart() {
    Plate plate = new Plate(7);
    Thread.currentThread().interrupt();
    Result result = Fletcher.solve(plate);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(result.status()).isEqualTo(Status.STOPPED);
    assertThat(result.x()).isEqualTo(plate.start());
  }

  private static void assertHalvesTheSteps(Result earlier, Problem problem) {
    Result cold = Fletcher.solve(problem);
    Options warm = DEFAULTS.withStart(earlier.x());
    for (Options options : new Options[] {warm, warm.withStartMultipliers(earlier.multipliers())}) {
      Result result = Fletcher.solve(problem, options);
      assertThat(result.status()).isEqualTo(Status.CONVERGED);
      assertThat(result.objective()).isCloseTo(cold.objective(), withinPercentage(1e-3));
      assertThat(result.iterations()).isLessThanOrEqualTo(cold.iterations() / 2);
    }
  }

  @Test
  void aWarmStartFromASolutionWithBoundsHalvesTheSteps() {
    Stream.concat(
            Known.minima().stream().map(Known::problem),
            Stream.of(new Lorenz(10).withControlBetween(-3, 7)))
        .filter(p -> p.variableBounds().isPresent() || p.constraintBounds().isPresent())
        .forEach(problem -> assertHalvesTheSteps(Fletcher.solve(problem), problem));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWarmStartWithBoundsHalvesTheStepsEvenAfterAChangeOfData(boolean cheap) {
    Tracking plate = new Plate(15).withControlBetween(-30, 50);
    plate.cheap = cheap;
    Result first = Fletcher.solve(plate);
    assertHalvesTheSteps(first, plate);
    Arrays.setAll(plate.target, i -> 1.01 * plate.target[i]);
    assertHalvesTheSteps(first, plate);
  }
}
