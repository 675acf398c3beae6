package fletcher.examples.cli;

import static org.assertj.core.api.Assertions.assertThat;

import fletcher.examples.testing.Cli;
import fletcher.examples.testing.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PosteriorFlagsTest {
  @ParameterizedTest
  @CsvSource({
    "poisson-control --cells 3 --posterior 0, 2, positive rank",
    "poisson-control --cells 3 --posterior-hessian full, 2, needs --posterior",
    "hs061 --posterior 2, 2, a state equation and a prior",
    "poisson-control --cells 3 --posterior 2 --control-max 1, 2, bounds are active",
    "poisson-boltzmann --cells 3 --posterior 2 --iteration-limit 1, 1, has not converged"
  })
  void aRefusalNamesItsCause(String words, int code, String cause) {
    Outcome outcome = Cli.run("solve --quiet " + words);
    assertThat(outcome.code()).isEqualTo(code);
    assertThat(outcome.out() + outcome.err()).contains(cause);
  }

  @Test
  void aRankAboveTheUnknownsIsLowered() {
    Outcome outcome = Cli.run("solve poisson-control --cells 3 --posterior 2000000000 --json");
    assertThat(outcome.number("/posterior/rank")).isEqualTo(16);
    assertThat(outcome.out()).contains("lowered to 16");
  }
}
