package fletcher.benchmarks.peers;

import static org.assertj.core.api.Assertions.assertThat;

import fletcher.benchmarks.peers.Contender.Peer;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StandingsTest {
  private static final Case CASE = new Case("burgers", 64, Map.of("nu", 0.5), null, null);

  @Test
  void ratioIsOfTheMedians() {
    var standings = new Standings(CASE);
    for (double seconds : new double[] {2, 50, 1}) {
      standings.add("first", new Measurement(seconds, 100, "converged", 1));
      standings.add("second", new Measurement(7, 300, "converged", 1 + 5e-7));
    }
    assertThat(standings.agree()).isTrue();
    assertThat(standings.table()).containsPattern("second .* 7.00 .* 300 .* 3.50 ");
  }

  @Test
  void anotherMinimumOrStatusGetsNoRatio() {
    var standings = new Standings(CASE);
    standings.add("first", new Measurement(2, 100, "converged", 1));
    standings.add("second", new Measurement(7, 100, "converged", 1.01));
    standings.add("third", new Measurement(7, 100, "stalled", 1));
    assertThat(standings.agree()).isFalse();
    assertThat(standings.table()).contains("DIFFERS by 1.0e-02", "stalled").doesNotContain("3.50");
  }

  @Test
  void aPeerRunsOnlyWhatItsDriverPoses() {
    assertThat(Peer.usualFor(new Case("poisson-boltzmann", 400, Map.of(), null, null)))
        .containsExactly(Peer.PETSC, Peer.ROL, Peer.IPOPT);
    assertThat(Peer.usualFor(new Case("poisson-boltzmann", 400, Map.of(), 0.0, null)))
        .containsExactly(Peer.ROL, Peer.IPOPT);
    var heat = new Case("heat", 16, Map.of("steps", 8.0), null, null);
    assertThat(Peer.usualFor(heat)).containsExactly(Peer.DOLFIN);
    assertThat(Peer.DOLFIN.in(Path.of("root")).command(heat))
        .endsWith("dolfin", "heat", "--cells", "16", "--set", "steps=8");
  }

  @Test
  void everySolverGetsTheSameProblem() {
    var bounded = new Case("burgers", 64, Map.of("nu", 0.5), -1.0, 100.0);
    assertThat(bounded)
        .hasToString("burgers --cells 64 --set nu=0.5 --control-min -1 --control-max 100");
    assertThat(String.join(" ", bounded.peerArguments()))
        .isEqualTo("burgers --cells 64 --nu 0.5 --z-min -1 --z-max 100");
  }
}
