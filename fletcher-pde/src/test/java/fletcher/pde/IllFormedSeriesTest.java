package fletcher.pde;

import static fletcher.pde.Forms.*;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import fletcher.krylov.space.Space;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each mistake in time steps or experiments is named. */
class IllFormedSeriesTest {
  private static final Observations SENSOR = Observations.of(new double[][] {{0.5}}, new double[1]);

  private static Arguments row(String message, BiConsumer<Model, Field> mistake) {
    return arguments(message, mistake);
  }

  /** Gives a state a time derivative and an initial condition. */
  private static Model timed(Model model, Field u) {
    return model.timeSteps(1, 2).equation(dt(u.initially(0)).times(u.test()));
  }

  static Stream<Arguments> mistakes() {
    return Stream.of(
        row("time step 2 must be positive", (m, u) -> m.times(0, 1, 1)),
        row("time step 1 must be positive", (m, u) -> m.times(Double.NaN, 1)),
        row("end must be positive", (m, u) -> m.timeSteps(-1, 2)),
        row("steps must be at least 1", (m, u) -> m.timeSteps(1, 0)),
        row("at most 1000000", (m, u) -> m.timeSteps(1, Integer.MAX_VALUE)),
        row("experiments must be at least 1", (m, u) -> m.experiments(0)),
        row("no initial condition", (m, u) -> m.timeSteps(1, 2).equation(dt(u).times(u.test()))),
        row(
            "no term holds its time derivative",
            (m, u) -> m.timeSteps(1, 2).minimize(u.initially(0))),
        row("has no time steps", (m, u) -> m.equation(dt(u).times(u.test()))),
        row("t(), but has no time steps", (m, u) -> u.fixedOnBoundary(t())),
        row("t(), but has no time steps", (m, u) -> m.experiments(2).minimize(u.times(t()))),
        row("a cost at the end, but has no time steps", (m, u) -> m.minimizeAtEnd(u)),
        row("has no experiments", (m, u) -> timed(m, u).minimize(u.times(experiment()))),
        row("second derivative in time", (m, u) -> timed(m, u).minimize(dt(dt(u)))),
        row("jumps from step", (m, u) -> timed(m, u).minimize(dt(m.control("z").varyingInTime()))),
        row("must not hold t()", (m, u) -> timed(m, u).minimize(m.control("z").startAt(t()))),
        row(
            "must be data, or else a P1 control",
            (m, u) -> timed(m, u).minimize(u.initially(m.control("z").times(2)))),
        row("at t = 1.5, outside the interval", (m, u) -> timed(m, u).fit(u, SENSOR.atTimes(1.5))),
        row("times must be finite", (m, u) -> SENSOR.atTimes(Double.NaN)),
        row("have no times", (m, u) -> timed(m, u).fit(u, SENSOR)),
        row("name none", (m, u) -> m.experiments(2).fit(u, SENSOR)),
        row("numbered from 0 to 1", (m, u) -> m.experiments(2).fit(u, SENSOR.inExperiments(2))),
        row(
            "not finite at the node [0.0] at t = 1.0",
            (m, u) -> timed(m, u).minimize(u.fixedOnBoundary(log(constant(1).minus(t()))))));
  }

  private static void build(int cells, BiConsumer<Model, Field> rest) {
    Model model = Model.on(Mesh.interval(0, 1, cells), Space.ofThreads(1));
    Field u = model.state("u");
    rest.accept(model.equation(u.times(u.test())), u);
    model.problem();
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("mistakes")
  void aMistakeIsNamed(String message, BiConsumer<Model, Field> mistake) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> build(2, mistake))
        .withMessageContaining(message);
  }

  @Test
  void aRunBeyondTheHeapIsRefusedWithItsSize() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> build(9999, (m, u) -> m.timeSteps(1, 1_000_000)))
        .withMessageContainingAll("1000000 time steps", "10,000,000,000 variables", "MB of heap");
  }

  @Test
  void onlyAModelInTimeMindsAColumnOfDates(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("log.csv"), "time,x,value\n12:30,0.5,1\n");
    Observations logged = Observations.read(file, 1);
    build(2, (m, u) -> m.fit(u, logged));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> build(2, (m, u) -> timed(m, u).fit(u, logged)))
        .withMessageContainingAll("log.csv", "line 2", "12:30");
  }
}
