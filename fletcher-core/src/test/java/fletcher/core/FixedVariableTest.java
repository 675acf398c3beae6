package fletcher.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.core.run.Status;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class FixedVariableTest {
  /** Minimizes a + b² subject to a^0.6 + b ≥ 1, where a is fixed at zero. */
  private static final class Power implements Problem {
    @Override
    public int variables() {
      return 2;
    }

    @Override
    public int constraints() {
      return 1;
    }

    @Override
    public double[] start() {
      return new double[2];
    }

    @Override
    public Optional<Bounds> variableBounds() {
      return Optional.of(Bounds.of(new double[] {0, 0}, new double[] {0, 5}));
    }

    @Override
    public Optional<Bounds> constraintBounds() {
      return Optional.of(Bounds.of(new double[] {1}, new double[] {Double.POSITIVE_INFINITY}));
    }

    @Override
    public Evaluation evaluate(double[] x) {
      return new Point(x[0], x[1]);
    }
  }

  private record Point(double a, double b) implements Evaluation {
    @Override
    public double objective() {
      return a + b * b;
    }

    @Override
    public void gradient(double[] out) {
      out[0] = 1;
      out[1] = 2 * b;
    }

    @Override
    public void constraints(double[] out) {
      out[0] = Math.pow(a, 0.6) + b;
    }

    @Override
    public void jacobianProduct(double[] v, double[] out) {
      out[0] = (v[0] == 0 ? 0 : 0.6 * Math.pow(a, -0.4) * v[0]) + v[1];
    }

    @Override
    public void adjointProduct(double[] y, double[] out) {
      out[0] = 0.6 * Math.pow(a, -0.4) * y[0];
      out[1] = y[0];
    }
  }

  @Test
  void aDerivativeNeedNotExistInAVariableThatCannotMove() {
    Result result = Fletcher.solve(new Power());
    assertThat(result.status()).as("%s", result).isEqualTo(Status.CONVERGED);
    assertThat(result.x()).containsExactly(new double[] {0, 1}, within(1e-6));
  }
}
