package fletcher.core.posterior;

import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.internal.kink.Kinked;
import fletcher.core.internal.reduced.CentralDifferences;
import fletcher.core.internal.reduced.Reduction;
import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.core.run.Status;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * How sure a minimum is: the Laplace approximation, a Gaussian around it whose precision is the
 * objective's Hessian as a function of the controls alone.
 *
 * <p>The objective must be the negative logarithm of a density: half the sum of the squared
 * misfits, each divided by its noise level, plus the term of the {@link Prior}. With the prior's
 * precision R and the misfit's Hessian H, the covariance (H + R)⁻¹ is R⁻¹ corrected along the
 * eigenvectors of H v = λ R v that have the largest |λ|. Each takes a few products with H, and each
 * product two state solves, on any mesh.
 *
 * <p>Every vector is laid out as x. Under MPI it is this rank's slice, the methods that take an
 * argument are collective, and a variable's number counts through the slices in rank order. An
 * object serves one thread at a time.
 */
public final class Posterior {
  /** Which Hessian of the misfit is taken. Later releases may add constants. */
  public enum Curvature {
    /** That of the linearized state equation, which is never indefinite for a convex misfit. */
    GAUSS_NEWTON,
    /** The exact one, with the second derivatives of the state equation. */
    FULL
  }

  /** A bound this many standard deviations away cuts off more than 2% of the Gaussian. */
  private static final double NEAR = 2;

  private final Space space;
  private final Prior prior;
  private final double[] x;
  private final VariableSet variables;
  private final List<String> notices = new ArrayList<>();
  private final Covariance covariance;
  private final double[] priorMean;
  private final double[] priorVariance;
  private final double[] variance;
  private final long stateSolves;

  /** Returns {@link #of(Problem, Result, Prior, int, Curvature)} with the Gauss–Newton Hessian. */
  public static Posterior of(Problem problem, Result result, Prior prior, int rank) {
    return of(problem, result, prior, rank, Curvature.GAUSS_NEWTON);
  }

  /**
   * Returns the approximation at the minimum of a problem that has state solves. Collective.
   *
   * @param rank the number of eigenpairs; it is lowered to the number of controls with a prior
   * @throws IllegalArgumentException naming the cause, if the solve has not converged, the rank is
   *     not positive, a bound is active, there are constraints besides the state equation, or the
   *     prior or the Hessian is not positive definite
   */
  public static Posterior of(
      Problem problem, Result result, Prior prior, int rank, Curvature curvature) {
    Objects.requireNonNull(curvature, "curvature");
    if (rank < 1) {
      throw new IllegalArgumentException("rank must be positive, but is " + rank);
    }
    if (result.status() != Status.CONVERGED) {
      throw new IllegalArgumentException(
          "the posterior needs a minimum, but the solve has not converged: it ended "
              + result.status().name().toLowerCase(Locale.ROOT));
    }
    double[] x = result.x();
    Space space = problem.space();
    if (space.any(x.length != problem.variables())) {
      throw new IllegalArgumentException(
          "result has %d variables, but the problem %d".formatted(x.length, problem.variables()));
    }
    if (space.any(!hasOnlyStateEquation(problem))) {
      throw new IllegalArgumentException(
          "the posterior needs a problem whose only constraints are the state equation");
    }
    if (space.any(Kinked.of(problem).isPresent())) {
      throw new IllegalArgumentException(
          "the posterior needs a smooth objective, but this one holds a control's absolute value");
    }
    try (Evaluation at = problem.evaluate(x)) {
      return new Posterior(problem, result, at, prior, rank, curvature);
    }
  }

  private Posterior(
      Problem problem, Result result, Evaluation at, Prior prior, int rank, Curvature curvature) {
    this.prior = prior;
    space = problem.space();
    x = result.x();
    variables = VariableSet.all(space, x.length);
    int[] controls = others(Reduction.statesOf(problem), IntStream.range(0, x.length).toArray());
    int[] chosen = prior.covered().orElseGet(() -> IntStream.range(0, controls.length).toArray());
    if (space.any(
        chosen.length != prior.size()
            || IntStream.of(chosen).filter(i -> i >= 0 && i < controls.length).distinct().count()
                != chosen.length)) {
      throw new IllegalArgumentException(
          "prior covers %d controls, which do not fit the problem's %d"
              .formatted(prior.size(), controls.length));
    }
    var covered =
        new VariableSet(space, IntStream.of(chosen).map(i -> controls[i]).toArray(), x.length);
    var flat = new VariableSet(space, others(chosen, controls), x.length);
    if (covered.total + flat.total == 0) {
      throw new IllegalArgumentException("the problem has no controls, so nothing is uncertain");
    }

    double sign = problem.maximizes() ? -1 : 1;
    double[] y = result.multipliers();
    space.scale(curvature == Curvature.FULL ? sign : 0, y, y);
    var reduction = new Reduction(problem, at);
    Operator hessian = at.hessian(sign, y).orElse(null);
    if (hessian == null) {
      notices.add(
          "The problem gives no Hessian, so the posterior rests on differences of gradients.");
      hessian = new CentralDifferences(problem, x, sign, y);
    }
    covariance = new Covariance(space, reduction.of(hessian), prior, covered, flat, rank, notices);

    double[] before = new double[prior.size()];
    double[] after = new double[prior.size()];
    covariance.update.variances(before, after, notices);
    variance = covariance.diagonal(after);
    priorVariance = covered.spread(before);
    flat.fill(Double.POSITIVE_INFINITY, priorVariance);

    // The objective's own slope in the controls is R (z − mean).
    double[] slope = new double[x.length];
    at.gradient(slope);
    prior.applyCovariance(covered.of(slope), before);
    priorMean = covered.add(-sign, before, x.clone());

    problem.variableBounds().ifPresent(bounds -> judge(bounds, result, sign, reduction));
    stateSolves = reduction.stateSolves();
  }

  private static boolean hasOnlyStateEquation(Problem problem) {
    int m = problem.constraints();
    Bounds bounds = problem.constraintBounds().orElse(null);
    return m <= problem.variables()
        && Reduction.statesOf(problem).length == m
        && (bounds == null
            || IntStream.range(0, m).allMatch(i -> bounds.lower(i) == bounds.upper(i)));
  }

  /** Returns the entries of an array apart from those at some indices. */
  private static int[] others(int[] indices, int[] all) {
    var taken = new BitSet();
    IntStream.of(indices).forEach(taken::set);
    return IntStream.range(0, all.length).filter(i -> !taken.get(i)).map(i -> all[i]).toArray();
  }

  /** A bound is active if the minimum would cross it without the bounds' forces. */
  private void judge(Bounds bounds, Result result, double sign, Reduction reduction) {
    double[] force = result.boundMultipliers();
    reduction.reduce(force);
    double[] release = covariance.times(force);
    reduction.lift(release);
    int active = 0;
    int near = 0;
    for (int i = 0; i < x.length; i++) {
      double released = x[i] - sign * release[i];
      double distance = Math.min(x[i] - bounds.lower(i), bounds.upper(i) - x[i]);
      active += distance <= 0 || released <= bounds.lower(i) || released >= bounds.upper(i) ? 1 : 0;
      near += distance < NEAR * Math.sqrt(variance[i]) ? 1 : 0;
    }
    if (space.any(active > 0)) {
      throw new IllegalArgumentException(
          "bounds are active at the minimum, where no Gaussian describes the posterior; widen"
              + " them, or remove them by a change of variables such as a logarithm");
    }
    if (space.any(near > 0)) {
      notices.add(
          "The posterior ignores the bounds, although %d controls lie within two standard deviations of one."
              .formatted((long) space.sum(near)));
    }
  }

  /**
   * Returns the eigenvalues, largest first. The data say more than the prior along the eigenvectors
   * of those above 1.
   */
  public double[] eigenvalues() {
    return covariance.update.values.clone();
  }

  /** Returns the eigenvector of eigenvalue k, from 0, with vᵀR v = 1 and zeros for the states. */
  public double[] eigenvector(int k) {
    Objects.checkIndex(k, covariance.update.values.length);
    return covariance.covered.spread(covariance.update.vector(k));
  }

  /** Returns each control's variance, and zeros for the states. */
  public double[] variance() {
    return variance.clone();
  }

  /** Returns each control's variance before the data, which is infinite without a prior. */
  public double[] priorVariance() {
    return priorVariance.clone();
  }

  /**
   * Returns the minimum with its controls drawn from the posterior. {@link Fletcher#solveState}
   * gives the states that belong to them.
   */
  public double[] sample(long seed) {
    double[] sample = covariance.sample(seed);
    space.axpy(1, x, sample);
    return sample;
  }

  /** Returns the minimum with those controls that have a prior drawn from it. */
  public double[] priorSample(long seed) {
    double[] deviation = new double[prior.size()];
    prior.sample(seed, deviation);
    return covariance.covered.add(1, deviation, priorMean.clone());
  }

  /**
   * Returns the covariance times a vector, whose states are ignored. For the weights g of a mean or
   * of any linear function of the controls, gᵀ times this is its variance.
   */
  public double[] covarianceTimes(double[] g) {
    if (g.length != x.length) {
      throw new IllegalArgumentException("g has length " + g.length + ", but x has " + x.length);
    }
    return covariance.times(g);
  }

  /** Returns the standard deviation of the control with this index in x. */
  public double standardError(int variable) {
    return Math.sqrt(space.dot(control(variable), variance));
  }

  /** Returns the correlation of the controls with these indices in x, from −1 to 1. */
  public double correlation(int first, int second) {
    double[] one = control(first);
    double[] other = control(second);
    double[] column = covariance.times(one);
    double own = Math.sqrt(space.dot(one, column));
    double others = Math.sqrt(space.dot(other, covariance.times(other)));
    return Math.max(-1, Math.min(1, space.dot(other, column) / own / others));
  }

  private double[] control(int variable) {
    double[] unit = variables.unit(variable);
    if (!(space.dot(unit, variance) > 0)) {
      throw new IllegalArgumentException("variable " + variable + " is not one of the controls");
    }
    return unit;
  }

  /** Returns the calls of the problem's state solver that the approximation took. */
  public long stateSolves() {
    return stateSolves;
  }

  /** Returns a sentence for each reason to doubt the figures, such as a rank that was too small. */
  public List<String> notices() {
    return List.copyOf(notices);
  }
}
