package fletcher.benchmarks.baseline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.DerivativeCheck;
import fletcher.core.Fletcher;
import fletcher.krylov.space.Space;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NewtonCgTest {
  @ParameterizedTest
  @CsvSource({"semilinear, 7", "lorenz, 10", "steering, 7", "assimilation, 31", "conductivity, 5"})
  void bothMethodsFindOneMinimum(String family, int size) {
    var problem = new HandWritten(family, size, Space.ofThreads(1));
    DerivativeCheck check = DerivativeCheck.run(problem);
    assertThat(check.passed()).as(check.toString()).isTrue();
    Cost baseline = NewtonCg.solve(problem, NewtonCg.TOLERANCE);
    assertThat(baseline.converged()).isTrue();
    assertThat(baseline.stateSolves()).isGreaterThan(2 * baseline.hessianProducts());
    assertThat(Fletcher.solve(problem).objective())
        .isCloseTo(baseline.objective(), withinPercentage(1e-3));
  }

  @Test
  void boundsAndAMissingHessianDoNotSuitIt() {
    assertThat(NewtonCg.suits(new HandWritten("lorenz-bounds", 2, Space.ofThreads(1)))).isFalse();
    assertThat(NewtonCg.suits(new HandWritten("lorenz-nohess", 2, Space.ofThreads(1)))).isFalse();
  }
}
