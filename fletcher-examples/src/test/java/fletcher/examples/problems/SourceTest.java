package fletcher.examples.problems;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.posterior.Posterior;
import fletcher.pde.Model;
import org.junit.jupiter.api.Test;

class SourceTest {
  /** The figures are from two independent programs with dense algebra. */
  @Test
  void theMinimumAndThePosteriorAreTheReferences() {
    Model model = new Source().build(Setup.defaults().withCells(8)).model().orElseThrow();
    Result result = Fletcher.solve(model.problem());
    assertThat(result.objective()).isCloseTo(2.143008627, withinPercentage(1e-4));
    Posterior posterior = model.posterior(result, 70);
    assertThat(posterior.eigenvalues()[0]).isCloseTo(1.000067801e4, withinPercentage(1e-4));
    assertThat(posterior.eigenvalues()[9]).isCloseTo(68.86472677, withinPercentage(1e-4));
    double[] variance = model.fields().get(0).variance(posterior);
    assertThat(variance[40]).isCloseTo(1.328029977e-2, withinPercentage(1e-3));
    assertThat(variance[0]).isCloseTo(1.997287866e-1, withinPercentage(1e-3));
    assertThat(posterior.notices()).isEmpty();
  }
}
