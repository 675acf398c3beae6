package fletcher.core.testing;

import static fletcher.core.testing.Posed.vector;

import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Problem;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.Optional;

/** Hand-written operators for c(u, z) = 0 and f = ½ Σ weight (x − target)² + Σ price x. */
public abstract class Tracking implements Problem {
  public final int m;
  public final int n;
  public final double[] weight;
  public final double[] target;
  public final double[] price;
  public final double[] metric;
  public final double[] start;
  public final double[] lower;
  public final double[] upper;
  public boolean exact = true;
  public boolean cheap;

  protected Tracking(int states, int controls) {
    m = states;
    n = states + controls;
    weight = new double[n];
    target = new double[n];
    price = new double[n];
    metric = new double[n];
    start = new double[n];
    lower = vector(n, i -> Double.NEGATIVE_INFINITY);
    upper = vector(n, i -> Double.POSITIVE_INFINITY);
  }

  protected abstract void residual(double[] x, double[] out);

  protected abstract void jacobian(double[] x, double[] v, double[] out);

  protected abstract void adjoint(double[] x, double[] y, double[] out);

  /** Adds Σ yᵢ∇²cᵢ v to {@code out}. */
  protected abstract void curvature(double[] x, double[] y, double[] v, double[] out);

  /** Returns the solves with J_u and with its transpose. */
  protected abstract Operator[] inverses(double[] x);

  public Tracking withControlBetween(double least, double most) {
    Arrays.fill(lower, m, n, least);
    Arrays.fill(upper, m, n, most);
    return this;
  }

  @Override
  public int variables() {
    return n;
  }

  @Override
  public int constraints() {
    return m;
  }

  @Override
  public double[] start() {
    return start.clone();
  }

  @Override
  public Space space() {
    return Space.ofThreads(1);
  }

  @Override
  public Optional<Metric> metric() {
    return Optional.of(Metric.ofDiagonal(metric));
  }

  @Override
  public Optional<Bounds> variableBounds() {
    boolean any =
        Arrays.stream(lower).anyMatch(Double::isFinite)
            || Arrays.stream(upper).anyMatch(Double::isFinite);
    return any ? Optional.of(Bounds.of(lower, upper)) : Optional.empty();
  }

  @Override
  public Evaluation evaluate(double[] x) {
    return new Point(x);
  }

  private final class Point implements Evaluation, StateSolver {
    private final double[] x;
    private Operator[] inverses;

    Point(double[] x) {
      this.x = x;
    }

    @Override
    public double objective() {
      double sum = 0;
      for (int i = 0; i < n; i++) {
        sum += weight[i] * (x[i] - target[i]) * (x[i] - target[i]) / 2 + price[i] * x[i];
      }
      return sum;
    }

    @Override
    public void gradient(double[] out) {
      Arrays.setAll(out, i -> weight[i] * (x[i] - target[i]) + price[i]);
    }

    @Override
    public void constraints(double[] out) {
      residual(x, out);
    }

    @Override
    public void jacobianProduct(double[] v, double[] out) {
      jacobian(x, v, out);
    }

    @Override
    public void adjointProduct(double[] y, double[] out) {
      adjoint(x, y, out);
    }

    @Override
    public Optional<Operator> hessian(double factor, double[] y) {
      return Optional.of(
          (v, out) -> {
            Arrays.fill(out, 0);
            curvature(x, y, v, out);
            Arrays.setAll(out, i -> factor * weight[i] * v[i] - out[i]);
          });
    }

    @Override
    public Optional<StateSolver> stateSolver() {
      return Optional.of(this);
    }

    private Operator inverse(int which) {
      inverses = inverses == null ? inverses(x) : inverses;
      return inverses[which];
    }

    @Override
    public void solve(double[] b, double[] out) {
      inverse(0).apply(b, out);
    }

    @Override
    public void solveTranspose(double[] b, double[] out) {
      inverse(1).apply(b, out);
    }

    @Override
    public boolean isExact() {
      return exact;
    }

    @Override
    public boolean isCheap() {
      return cheap;
    }
  }
}
