package fletcher.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.problem.Evaluation;
import fletcher.core.run.Iteration;
import fletcher.core.run.Options;
import fletcher.core.run.Status;
import fletcher.core.testing.Tracking;
import fletcher.krylov.space.Operator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Bounds on the reduced route, against coordinate descent on the same convex problem. */
class ReducedBoundsTest {
  private static final int SIZE = 40;

  /** The state sums the control: uᵢ − uᵢ₋₁ = zᵢ. Its solves are off by up to a share. */
  private static final class Sums extends Tracking {
    private final double[] factors = new double[SIZE];

    Sums(long seed, double error) {
      super(SIZE, SIZE);
      Random random = new Random(seed);
      Arrays.setAll(weight, i -> i < m ? 1 : 5 + 20 * random.nextDouble());
      Arrays.setAll(metric, i -> weight[i]);
      Arrays.setAll(target, i -> i < m ? 6 * Math.sin(0.3 * i) + random.nextGaussian() : 0);
      Arrays.setAll(factors, i -> 1 + error * (2 * random.nextDouble() - 1));
      for (int i = m; i < n; i++) {
        // Two bounds, either one, none, or a fixed value; the start lies on some.
        int kind = random.nextInt(5);
        lower[i] = kind < 2 || kind == 4 ? 0 : Double.NEGATIVE_INFINITY;
        upper[i] = kind == 4 ? 0 : kind % 2 == 0 ? 0.5 : Double.POSITIVE_INFINITY;
      }
      exact = error == 0;
      cheap = !exact;
    }

    @Override
    protected void residual(double[] x, double[] out) {
      jacobian(x, x, out);
    }

    @Override
    protected void jacobian(double[] x, double[] v, double[] out) {
      Arrays.setAll(out, i -> v[i] - (i > 0 ? v[i - 1] : 0) - v[m + i]);
    }

    @Override
    protected void adjoint(double[] x, double[] y, double[] out) {
      Arrays.setAll(out, i -> i >= m ? -y[i - m] : y[i] - (i + 1 < m ? y[i + 1] : 0));
    }

    @Override
    protected void curvature(double[] x, double[] y, double[] v, double[] out) {}

    @Override
    protected Operator[] inverses(double[] x) {
      Operator forward =
          (b, out) -> Arrays.setAll(out, i -> factors[i] * b[i] + (i > 0 ? out[i - 1] : 0));
      Operator backward =
          (b, out) -> {
            double sum = 0;
            for (int i = m - 1; i >= 0; i--) {
              sum += b[i];
              out[i] = factors[i] * sum;
            }
          };
      return new Operator[] {forward, backward};
    }

    double minimumByCoordinates() {
      double[] x = new double[n];
      for (int sweep = 0; sweep < 3000; sweep++) {
        for (int j = 0; j < m; j++) {
          int k = m + j;
          double slope = weight[k] * x[k];
          for (int i = j; i < m; i++) {
            slope += x[i] - target[i];
          }
          double next = x[k] - slope / (weight[k] + m - j);
          double move = Math.max(lower[k], Math.min(next, upper[k])) - x[k];
          x[k] += move;
          for (int i = j; i < m; i++) {
            x[i] += move;
          }
        }
      }
      try (Evaluation at = evaluate(x)) {
        return at.objective();
      }
    }
  }

  /** One application of the solver is as good as exact, roughly right, and misleading. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.02, 0.8})
  void theMinimumIsFoundInFewStepsHoweverRoughTheSolverIs(double error) {
    int reduced = 0;
    for (long seed = 0; seed < 8; seed++) {
      Sums problem = new Sums(seed, error);
      List<Iteration> lines = new ArrayList<>();
      Result result = Fletcher.solve(problem, Options.defaults().withListener(lines::add));
      assertThat(result.status()).isEqualTo(Status.CONVERGED);
      assertThat(result.objective())
          .isCloseTo(problem.minimumByCoordinates(), withinPercentage(1e-5));
      // A cheap solver takes steps in all the variables until a bound cuts one.
      if (result.method().startsWith("reduced")) {
        reduced++;
        lines.removeIf(line -> line.kind() != Iteration.Kind.START);
        int before = lines.get(lines.size() - 1).number();
        assertThat(result.iterations() - before).isLessThanOrEqualTo(5);
      }
    }
    assertThat(reduced).isGreaterThanOrEqualTo(6);
  }
}
