package fletcher.examples.gallery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.DerivativeCheck;
import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.run.Status;
import fletcher.pde.Field;
import fletcher.pde.Mesh;
import fletcher.pde.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each example on a small mesh: its derivatives, its convergence and the physics of its answer. */
class GalleryTest {
  private static Result solve(Model model) {
    assertThat(DerivativeCheck.run(model.problem()).failures()).isEmpty();
    Result result = Fletcher.solve(model.problem());
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    return result;
  }

  @Test
  void thePlateLosesTheHeatThatEntersThroughItsHole(@TempDir Path folder) throws IOException {
    Model model = HeatedPlate.model(Mesh.read(Path.of("meshes", "plate.msh")));
    Result result = solve(model);
    double[] x = result.x();
    Field temperature = model.fields().get(0);
    double[] flux = model.fields().get(1).values(x);

    // The hole has 27 equal edges on a circle of radius 0.3.
    double gained = Arrays.stream(flux).sum() * 0.6 * Math.sin(Math.PI / 27);
    double lost = 0;
    for (int i = 0; i < 200; i++) {
      double s = -1 + (i + 0.5) / 100;
      for (double[] point : new double[][] {{s, -1}, {s, 1}, {-1, s}, {1, s}}) {
        lost += 0.5 * temperature.valueAt(x, point) / 100;
      }
    }
    assertThat(gained).isCloseTo(lost, within(1e-3)).isGreaterThan(3);

    model.write(result, folder);
    assertThat(Files.readString(folder.resolve("solution.vtu")))
        .contains("\"temperature\"", "\"flux\"");
    assertThat(Files.readAllLines(folder.resolve("history.csv")))
        .hasSize(1 + result.history().size())
        .last()
        .asString()
        .startsWith(result.iterations() + ",accepted," + result.objective() + ",");
  }

  @Test
  void theCantileverSpendsItsMaterialOnChordsAndIsFarStifferThanAGreyOne() {
    Model model = Cantilever.model(8);
    Result result = Fletcher.solve(model.problem());
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    double grey = Fletcher.solveState(model.problem(), model.problem().start()).objective();
    assertThat(result.objective()).isLessThan(grey / 3);
    assertThat(model.integrals().get("fill").value(result.x())).isCloseTo(0.4, within(1e-6));
    Field density = model.fields().get(0);
    assertThat(density.valueAt(result.x(), 0.125, 0)).isGreaterThan(0.99);
    assertThat(density.valueAt(result.x(), 2, 1)).isLessThan(0.01);
  }

  @Test
  void theReagentIsInjectedUpstreamOfTheSpot() {
    Model model = Reactor.model(20);
    double[] x = solve(model).x();
    Field injection = model.fields().get(2);
    assertThat(model.fields().get(1).valueAt(x, 0.6, 0.5)).isBetween(0.7, 1.0);
    assertThat(injection.valueAt(x, 0.5, 0.5)).isGreaterThan(5);
    assertThat(injection.valueAt(x, 0.8, 0.5)).isBetween(0.0, 1e-3);
  }

  @Test
  void theLidSlidesAgainstTheVortex() {
    Model model = Vortex.model(4, 4);
    var start = model.snapshot(solve(model).x()).atTime(0);
    double speed = start.valueAt(model.fields().get(0));
    double flowBelowLid = start.valueAt(model.fields().get(1), 0.5, 0.75);
    assertThat(flowBelowLid).isCloseTo(-0.9375, within(1e-12));
    assertThat(speed).isGreaterThan(0.1);
  }

  @Test
  void theSampleReachesItsTemperatureWithoutBeingHeatedItself() {
    Model model = Furnace.model(4);
    double[] x = solve(model).x();
    assertThat(model.fields().get(0).valueAt(x, 0, 0.5, 0.5)).isCloseTo(1, within(0.05));
    assertThat(model.fields().get(1).valueAt(x, 0, 0.5, 0.5)).isZero();
  }
}
