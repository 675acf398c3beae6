package fletcher.core.posterior;

import fletcher.krylov.Eigenpairs;
import fletcher.krylov.KrylovOptions;
import fletcher.krylov.KrylovStatus;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;

/**
 * The covariance (H + R)⁻¹ ≈ R⁻¹ − V diag(λ / (1 + λ)) Vᵀ of the controls that a prior covers, from
 * the largest eigenpairs of H v = λ R v. Vectors are the prior's.
 */
final class LowRankUpdate {
  /**
   * An eigenvalue's error is about the square of this residual. Eigenvalues are compared with 1, so
   * the absolute tolerance has no unit.
   */
  private static final KrylovOptions ACCURACY =
      KrylovOptions.defaults().withTolerance(1e-5).withAbsoluteTolerance(1e-7);

  /** A direction with a smaller eigenvalue changes its variance by less than a tenth. */
  private static final double SMALL_EIGENVALUE = 0.1;

  /** The variance is a difference, which loses as many digits as the largest eigenvalue has. */
  private static final double HUGE_EIGENVALUE = 1e12;

  /** Up to this many controls, R⁻¹ applied to each costs no more than samples would. */
  private static final int SAMPLES = 1000;

  final double[] values;
  private final Eigenpairs pairs;
  private final Space space;
  private final Prior prior;
  private final long unknowns;

  /** Takes H + R. Collective. */
  LowRankUpdate(Space space, Prior prior, Operator hessian, int rank, List<String> notices) {
    this.space = space;
    this.prior = prior;
    unknowns = (long) space.sum(prior.size());
    double[] work = new double[prior.size()];
    Operator misfit =
        (v, out) -> {
          hessian.apply(v, out);
          prior.applyPrecision(v, work);
          space.axpy(-1, work, out);
        };
    pairs = Eigenpairs.largest(space, this::start, misfit, prior::applyCovariance, rank, ACCURACY);
    values = pairs.values();
    judge(rank, notices);
  }

  /** R times a sample has covariance R. The seeds are ones that users are unlikely to take. */
  private double[] start(int k) {
    double[] sample = new double[prior.size()];
    double[] start = new double[sample.length];
    prior.sample(Long.MIN_VALUE + k, sample);
    prior.applyPrecision(sample, start);
    return start;
  }

  private void judge(int rank, List<String> notices) {
    if (pairs.status() == KrylovStatus.NOT_FINITE) {
      throw new IllegalArgumentException(
          "the prior or the Hessian gives values that are not finite");
    }
    if (unknowns == 0) {
      return;
    }
    if (values.length == 0) {
      throw new IllegalArgumentException("the prior is not positive definite");
    }
    if (values[values.length - 1] <= -1) {
      throw new IllegalArgumentException(
          "the reduced Hessian is not positive definite: the point is no strict minimum, or the"
              + " objective lacks the prior's term");
    }
    if (rank > unknowns) {
      notices.add("The rank was lowered to " + unknowns + ", the number of unknowns with a prior.");
    }
    double last = Arrays.stream(values).map(Math::abs).min().orElseThrow();
    if (values.length < unknowns && last > SMALL_EIGENVALUE) {
      notices.add(
          String.format(
              Locale.ROOT,
              "The rank %d is too small: its last eigenvalue, %.3g, is not well below 1. The"
                  + " variances may be up to %.3g times too large; raise the rank.",
              rank,
              last,
              1 + last));
    }
    if (pairs.status() == KrylovStatus.ITERATION_LIMIT) {
      notices.add(
          "The last eigenvalues are only estimates: they had not converged after %d products."
              .formatted(pairs.products()));
    }
    if (values.length < unknowns && values[0] > HUGE_EIGENVALUE) {
      notices.add("The prior is so wide that rounding errors may spoil the smallest variances.");
    }
  }

  double[] vector(int k) {
    return pairs.vector(k);
  }

  /** Writes the covariance times g. */
  void apply(double[] g, double[] out) {
    boolean complete = values.length == unknowns;
    if (complete) {
      // Then R⁻¹ = V Vᵀ, and nothing has to cancel.
      space.fill(0, out);
    } else {
      prior.applyCovariance(g, out);
    }
    for (int k = 0; k < values.length; k++) {
      double factor = (complete ? 1 : -values[k]) / (1 + values[k]);
      space.axpy(factor * space.dot(vector(k), g), vector(k), out);
    }
  }

  /** Returns a Gaussian vector with mean zero and this covariance. */
  double[] sample(long seed) {
    return shrunkSample(seed, value -> 1 / Math.sqrt(1 + value));
  }

  /** Returns a sample of the prior whose part along each eigenvector is scaled. */
  private double[] shrunkSample(long seed, DoubleUnaryOperator factor) {
    double[] sample = new double[prior.size()];
    double[] weighted = new double[sample.length];
    prior.sample(seed, sample);
    prior.applyPrecision(sample, weighted);
    for (int k = 0; k < values.length; k++) {
      double change = factor.applyAsDouble(values[k]) - 1;
      space.axpy(change * space.dot(vector(k), weighted), vector(k), sample);
    }
    return sample;
  }

  /** Writes the diagonals of R⁻¹ and of this covariance, to arrays of zeros. */
  void variances(double[] before, double[] after, List<String> notices) {
    for (int k = 0; k < values.length; k++) {
      double[] v = vector(k);
      for (int i = 0; i < v.length; i++) {
        before[i] += v[i] * v[i];
        after[i] += v[i] * v[i] / (1 + values[k]);
      }
    }
    if (values.length < unknowns) {
      double[] rest = uninformedVariance(before, notices);
      space.axpy(1, rest, before);
      space.axpy(1, rest, after);
    }
  }

  /** Returns the diagonal of R⁻¹ − V Vᵀ, given that of V Vᵀ. */
  private double[] uninformedVariance(double[] informed, List<String> notices) {
    double[] rest = new double[informed.length];
    Optional<double[]> whole = prior.variance();
    if (whole.isPresent() || unknowns <= SAMPLES) {
      double[] diagonal = whole.orElseGet(this::byColumns);
      Arrays.setAll(rest, i -> Math.max(0, diagonal[i] - informed[i]));
      return rest;
    }
    for (int s = 0; s < SAMPLES; s++) {
      double[] sample = shrunkSample(Long.MAX_VALUE - s, value -> 0);
      Arrays.setAll(rest, i -> rest[i] + sample[i] * sample[i] / SAMPLES);
    }
    notices.add(
        ("The variances are only estimates, from %d samples, with a standard error of up to %.0f%%;"
                + " give Prior.variance() to make them exact.")
            .formatted(SAMPLES, 100 * Math.sqrt(2.0 / SAMPLES)));
    return rest;
  }

  private double[] byColumns() {
    double[] diagonal = new double[prior.size()];
    double[] column = new double[diagonal.length];
    VariableSet all = VariableSet.all(space, diagonal.length);
    for (long j = 0; j < unknowns; j++) {
      double[] unit = all.unit(j);
      prior.applyCovariance(unit, column);
      Arrays.setAll(diagonal, i -> diagonal[i] + unit[i] * column[i]);
    }
    return diagonal;
  }
}
