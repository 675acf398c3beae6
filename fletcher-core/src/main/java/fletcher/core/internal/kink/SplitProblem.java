package fletcher.core.internal.kink;

import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A {@link Kinked} problem made smooth: each term w |x − c| becomes w (p + m), for two parts p, m ≥
 * 0 with x = c + p − m. One of the two is 0 at a minimum, so both problems have the same minima.
 */
public final class SplitProblem implements Kinked {
  private final Problem whole;
  private final Parts parts;
  private final Bounds bounds;
  private final double[] in;
  private final double[] image;

  private SplitProblem(Problem whole, Parts parts) {
    this.whole = whole;
    this.parts = parts;
    bounds = parts.bounds();
    in = new double[parts.wholes];
    image = new double[parts.wholes];
  }

  /** Returns the smooth form of a problem that needs one. Collective. */
  public static Optional<SplitProblem> of(Problem problem) {
    Kinks kinks = Kinked.of(problem).orElse(null);
    if (kinks == null) {
      return Optional.empty();
    }
    Parts parts =
        new Parts(kinks, problem.variableBounds().orElseGet(() -> free(problem.variables())));
    return problem.space().any(parts.places.length > 0)
        ? Optional.of(new SplitProblem(problem, parts))
        : Optional.empty();
  }

  private static Bounds free(int size) {
    double[] lower = new double[size];
    double[] upper = new double[size];
    Arrays.fill(lower, Double.NEGATIVE_INFINITY);
    Arrays.fill(upper, Double.POSITIVE_INFINITY);
    return Bounds.of(lower, upper);
  }

  /** Returns the problem with the kinks. */
  public Problem whole() {
    return whole;
  }

  /**
   * Returns the parts of x on the central path. Collective.
   *
   * @param mu the duality gap, of which each bounded variable has an equal share
   */
  public double[] split(double[] x, double mu) {
    long bounded =
        IntStream.range(0, bounds.size())
            .filter(i -> Double.isFinite(bounds.lower(i)) || Double.isFinite(bounds.upper(i)))
            .count();
    return parts.split(x, mu / space().sum((double) bounded));
  }

  /** Returns the x of a point. */
  public double[] join(double[] point) {
    return parts.join(point);
  }

  /** Returns by how much f at a point exceeds the whole problem's at its x. Collective. */
  public double excess(double[] point) {
    return space().sum(parts.excess(point));
  }

  /** Returns the multipliers of the bounds on x, which are the upper bounds of the parts. */
  public double[] joinBoundMultipliers(double[] multipliers) {
    double[] joined = Arrays.copyOf(multipliers, parts.wholes);
    for (int k = 0; k < parts.places.length; k++) {
      int i = parts.places[k];
      joined[i] = Math.min(0, multipliers[i]) - Math.min(0, multipliers[parts.wholes + k]);
    }
    return joined;
  }

  @Override
  public Optional<Kinks> kinks() {
    return Optional.empty();
  }

  @Override
  public boolean hasOtherKinks() {
    return whole instanceof Kinked kinked && kinked.hasOtherKinks();
  }

  @Override
  public int variables() {
    return parts.size();
  }

  @Override
  public int constraints() {
    return whole.constraints();
  }

  @Override
  public double[] start() {
    return parts.split(whole.start(), 0);
  }

  @Override
  public Evaluation evaluate(double[] x) {
    return new SplitEvaluation(parts, whole, x, in, image);
  }

  @Override
  public Space space() {
    return whole.space();
  }

  @Override
  public Optional<Metric> metric() {
    return whole.metric().map(metric -> SplitMetric.of(parts, metric));
  }

  @Override
  public Optional<int[]> stateVariables() {
    return whole.stateVariables();
  }

  @Override
  public Optional<Bounds> variableBounds() {
    return Optional.of(bounds);
  }

  @Override
  public Optional<Bounds> constraintBounds() {
    return whole.constraintBounds();
  }

  @Override
  public boolean isExplicitLinear(int constraint) {
    return whole.isExplicitLinear(constraint);
  }

  @Override
  public List<String> notices(double[] x) {
    return whole.notices(parts.join(x));
  }
}
