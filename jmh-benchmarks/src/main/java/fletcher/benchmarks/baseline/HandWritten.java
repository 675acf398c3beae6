package fletcher.benchmarks.baseline;

import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Problem;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A problem as a researcher would write it: operators, exact state solves and a diagonal metric.
 * Its name is a family and any modifiers, such as {@code semilinear-nometric-bounds}.
 */
public final class HandWritten implements Problem {
  /** The names of the families. */
  public static final List<String> FAMILIES =
      List.of("semilinear", "lorenz", "steering", "assimilation", "conductivity");

  /**
   * No metric, no Hessian, bounds on the controls, and for lorenz a start that is no trajectory.
   */
  private static final List<String> MODIFIERS = List.of("nometric", "nohess", "bounds", "cold");

  private final List<String> words;
  private final Tracking pde;
  private final Space space;

  /**
   * Builds a problem with {@code size} nodes along a side, or for lorenz that many steps.
   *
   * @throws IllegalArgumentException if the family or a modifier is unknown
   */
  public HandWritten(String name, int size, Space space) {
    words = List.of(name.split("-", -1));
    if (!isKnown(name) || size < 1) {
      throw new IllegalArgumentException(
          "expected one of %s with any of %s and a positive size, but got %s of size %s"
              .formatted(FAMILIES, MODIFIERS, name, size));
    }
    this.space = space;
    pde =
        switch (words.get(0)) {
          case "semilinear" -> new Semilinear(size);
          case "lorenz" -> new Lorenz(size, words.contains("cold"));
          case "steering" -> Evolution.steered(size);
          case "assimilation" -> Evolution.assimilated(size);
          default -> new Conductivity(size);
        };
  }

  /** Returns whether a name is a family with modifiers. */
  public static boolean isKnown(String name) {
    List<String> parts = List.of(name.split("-", -1));
    return FAMILIES.contains(parts.get(0)) && MODIFIERS.containsAll(parts.subList(1, parts.size()));
  }

  @Override
  public int variables() {
    return pde.n;
  }

  @Override
  public int constraints() {
    return pde.m;
  }

  @Override
  public double[] start() {
    return pde.start;
  }

  @Override
  public Space space() {
    return space;
  }

  @Override
  public Optional<Metric> metric() {
    return words.contains("nometric")
        ? Optional.empty()
        : Optional.of(Metric.ofDiagonal(pde.metric()));
  }

  @Override
  public Optional<Bounds> variableBounds() {
    if (!words.contains("bounds")) {
      return Optional.empty();
    }
    double[] lower = new double[pde.n];
    double[] upper = new double[pde.n];
    Arrays.setAll(lower, i -> i < pde.m ? Double.NEGATIVE_INFINITY : pde.lower);
    Arrays.setAll(upper, i -> i < pde.m ? Double.POSITIVE_INFINITY : pde.upper);
    return Optional.of(Bounds.of(lower, upper));
  }

  @Override
  public Evaluation evaluate(double[] x) {
    return new Point(x);
  }

  private final class Point implements Evaluation, StateSolver {
    private final double[] x;
    private Tracking.@Nullable Solves solves;

    Point(double[] x) {
      this.x = x;
    }

    @Override
    public double objective() {
      double sum = 0;
      for (int i = 0; i < x.length; i++) {
        sum += pde.weight[i] * (x[i] - pde.target[i]) * (x[i] - pde.target[i]);
      }
      return sum / 2;
    }

    @Override
    public void gradient(double[] out) {
      Arrays.setAll(out, i -> pde.weight[i] * (x[i] - pde.target[i]));
    }

    @Override
    public void constraints(double[] out) {
      pde.residual(x, out);
    }

    @Override
    public void jacobianProduct(double[] v, double[] out) {
      pde.jacobian(x, v, out);
    }

    @Override
    public void adjointProduct(double[] y, double[] out) {
      Arrays.fill(out, 0);
      pde.addAdjoint(x, y, out);
    }

    @Override
    public Optional<Operator> hessian(double weight, double[] y) {
      Operator product =
          (v, out) -> {
            Arrays.fill(out, 0);
            pde.addCurvature(x, y, v, out);
            Arrays.setAll(out, i -> weight * pde.weight[i] * v[i] - out[i]);
          };
      return words.contains("nohess") ? Optional.empty() : Optional.of(product);
    }

    @Override
    public Optional<StateSolver> stateSolver() {
      return Optional.of(this);
    }

    @Override
    public boolean isExact() {
      return true;
    }

    @Override
    public void solve(double[] b, double[] out) {
      solves().forward().apply(b, out);
    }

    @Override
    public void solveTranspose(double[] b, double[] out) {
      solves().transposed().apply(b, out);
    }

    private Tracking.Solves solves() {
      if (solves == null) {
        solves = pde.factor(x);
      }
      return solves;
    }
  }
}
