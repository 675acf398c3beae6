package fletcher.examples.problems;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.examples.testing.Cli;
import fletcher.examples.testing.Outcome;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The minima here come from other programs: Ipopt, ROL, dolfin-adjoint and a penalty solver in
 * Python.
 */
class ReferenceMinimaTest {
  private static final Map<String, Outcome> SOLVED = new HashMap<>();

  private static Outcome solve(String problem) {
    Outcome outcome =
        SOLVED.computeIfAbsent(problem, p -> Cli.run("solve " + p + " --json --quiet"));
    assertThat(outcome.code()).as(outcome.out() + outcome.err()).isZero();
    assertThat(outcome.json()).containsEntry("/status", "converged");
    return outcome;
  }

  private static void assertMinimum(Outcome outcome, double minimum, double tolerance) {
    assertThat(outcome.number("/objective"))
        .isCloseTo(minimum, within(Math.max(tolerance * Math.abs(minimum), 1e-12)));
  }

  @ParameterizedTest
  @CsvSource({
    "burgers, 2.37565e-15, 1024, 511, 70",
    "inverse-poisson, 1.8744751980e-04, 2050, 961, 370",
    "poisson-boltzmann, 1.0976036688e+01, 20002, 9801, 120"
  })
  void thePapersProblemsTakeFewProducts(
      String problem, double minimum, double variables, double constraints, double products) {
    Outcome outcome = solve(problem);
    assertMinimum(outcome, minimum, 1e-6);
    assertThat(outcome.json())
        .containsEntry("/variables", variables)
        .containsEntry("/constraints", constraints);
    assertThat(outcome.number("/iterations")).isLessThanOrEqualTo(15);
    assertThat(outcome.number("/products/Av")).isLessThanOrEqualTo(products);
  }

  @ParameterizedTest
  @CsvSource({
    "burgers --set amplitude=0.5, 9.3972334842e-03, --cells 131072, 9.3973036105e-03",
    "inverse-poisson --set smoothing=1e-6, 1.9534047172e-04, --cells 128, 1.9511773186e-04",
    "poisson-boltzmann, 1.0976036688e+01, --cells 400, 1.1077505814e+01",
    "poisson-boltzmann, 1.0976036688e+01, --set alpha=1e-8, 9.6319997640e-01"
  })
  void productsHardlyGrowWithTheMeshOrAsAlphaShrinks(
      String problem, double minimum, String change, double changedMinimum) {
    Outcome easy = solve(problem);
    Outcome hard = solve(problem + " " + change);
    assertMinimum(easy, minimum, 1e-6);
    assertMinimum(hard, changedMinimum, 1e-6);
    assertThat(hard.number("/products/Av")).isLessThanOrEqualTo(1.5 * easy.number("/products/Av"));
  }

  @ParameterizedTest
  @CsvSource({
    "poisson-boltzmann --set alpha=1e-2, 3.5411573935e+01, 1e-6",
    "poisson-boltzmann --set alpha=1e-6, 3.2344879595e+00, 1e-6",
    "poisson-boltzmann --dimension 3 --cells 16, 3.4735233729e+01, 1e-6",
    "poisson-control, 7.5417850235e+00, 1e-6",
    "poisson-boltzmann --control-min 0 --control-max 100, 1.2385155519e+01, 1e-5",
    "inverse-poisson --control-min 0.5, 1.8830604712e-04, 1e-5",
    "inverse-poisson --published, 1.8744751980e-04, 1e-2",
    "cavity --cells 16 --set convection=0, 5.344157715e-03, 1e-6",
    "heat-sink --cells 16 --set volume=0.2 --set smoothing=1e-3, 1.489951327e+00, 1e-6",
    "heat --cells 8, 4.382699552e-03, 1e-6",
    "heat --cells 12 --set steps=10 --set nu=0.02 --set reaction=50 --set terminal=1,"
        + " 5.697013401e-03, 1e-6",
    "tomography --cells 8, 1.309517599e-05, 1e-6",
    "hs061, -143.646142, 1e-8",
    "hs061 --published, -143.646142, 1e-8"
  })
  void otherSetupsReachTheirMinima(String problem, double minimum, double tolerance) {
    assertMinimum(solve(problem), minimum, tolerance);
  }

  @ParameterizedTest
  @CsvSource({"cavity, 5.461208144e-03", "elasticity, 4.743722899e-05"})
  void mixedElementsTakeFewProductsAlsoOnAFinerMesh(String problem, double minimum) {
    Outcome coarse = solve(problem + " --cells 16");
    assertMinimum(coarse, minimum, 1e-6);
    assertThat(coarse.number("/products/Av")).isLessThan(200);
    assertThat(solve(problem + " --cells 24").number("/products/Av"))
        .isLessThanOrEqualTo(1.5 * coarse.number("/products/Av"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--krylov lsqr",
        "--krylov lslq",
        "--krylov craig",
        "--krylov lnlq",
        "--krylov fgmres",
        "--hessian b1",
        "--hessian b2",
        "--hessian hybrid",
        "--direct ldl",
        "--direct semi-normal",
        "--linear-solver factorization",
        "--linear-solver algebraic-multigrid",
        "--rho 1"
      })
  void theMethodDoesNotChangeTheMinimum(String flags) {
    assertMinimum(solve("inverse-poisson " + flags), 1.8744751980e-04, 1e-6);
  }

  @Test
  void burgersIsCertifiedByDefaultAtACostThatIsFlatInTheMesh() {
    Outcome coarse = solve("burgers --cells 128");
    Outcome fine = solve("burgers --cells 1500");
    assertThat(coarse.json()).containsEntry("/bound", "certified");
    assertThat(fine.json()).containsEntry("/bound", "certified");
    assertThat(fine.number("/products/Av")).isLessThan(1.5 * coarse.number("/products/Av"));
  }

  @Test
  void thePenalizedHeatSinkUsesItsVolumeAndIsAsGoodAsALocalMinimumFromElsewhere() {
    Outcome outcome = solve("heat-sink --cells 16 --set penalty=3");
    assertThat(outcome.number("/objective")).isBetween(1.6, 1.01 * 1.715042917);
    assertThat(outcome.number("/integrals/volume/value")).isCloseTo(0.4, within(1e-7));
    assertThat(outcome.number("/integrals/volume/multiplier")).isNegative();
  }

  @Test
  void stoppingOnTheErrorIsCertified() {
    Outcome outcome = solve("poisson-control --stop error");
    assertMinimum(outcome, 7.5417850235e+00, 1e-6);
    assertThat(outcome.json()).containsEntry("/bound", "certified");
    assertThat(outcome.json().get("/preconditioner").toString()).contains("sine");
  }

  @ParameterizedTest
  @ValueSource(strings = {"mss1", "mss1 --published"})
  void mss1EndsAtAFeasiblePointNoLowerThanItsGlobalMinimum(String problem) {
    Outcome outcome = solve(problem);
    assertThat(outcome.json())
        .containsEntry("/variables", 90.0)
        .containsEntry("/constraints", 73.0);
    assertThat(outcome.number("/primal")).isLessThan(1e-6);
    assertThat(outcome.number("/objective")).isBetween(-16.00001, -8.99999);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "burgers --cells 101 --set nu=0.03 --set amplitude=-1",
        "burgers --cells 1000 --set alpha=1e-8 --set amplitude=2",
        "poisson-boltzmann --cells 37 --set alpha=1",
        "poisson-boltzmann --cells 2",
        "inverse-poisson --cells 53 --set smoothing=1e-3 --set alpha=1e-3"
      })
  void otherSizesAndParametersConverge(String problem) {
    assertThat(solve(problem).number("/violation")).isLessThan(1e-6);
  }
}
