package fletcher.core.posterior;

import fletcher.krylov.KrylovOptions;
import fletcher.krylov.KrylovStatus;
import fletcher.krylov.SteihaugCg;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * The inverse of the reduced Hessian B, on vectors laid out as x.
 *
 * <p>It is C + U Uᵀ. C is the {@link LowRankUpdate} on the controls with a prior, while the others
 * are held still. Each of those others gives a column of U: it moves, the rest follow at least
 * cost, and the columns are made orthonormal in B. So their variance is exact at any rank.
 */
final class Covariance {
  private static final KrylovOptions FOLLOWING =
      KrylovOptions.defaults().withTolerance(1e-8).withIterationLimit(500);

  /** A control whose effect the others can mimic up to this share is not determined. */
  private static final double UNDETERMINED = 1e-12;

  /** The trust region of a step that is to have none. */
  private static final double NO_RADIUS = 1e150;

  final LowRankUpdate update;
  final VariableSet covered;
  final VariableSet flat;
  private final Space space;
  private final List<double[]> columns = new ArrayList<>();

  /** Collective. */
  Covariance(
      Space space,
      Operator hessian,
      Prior prior,
      VariableSet covered,
      VariableSet flat,
      int rank,
      List<String> notices) {
    this.space = space;
    this.covered = covered;
    this.flat = flat;
    Operator restricted =
        (v, out) -> space.copy(covered.of(times(hessian, covered.spread(v))), out);
    update = new LowRankUpdate(space, prior, restricted, rank, notices);
    for (long j = 0; j < flat.total; j++) {
      addColumn(flat.unit(j), hessian, restricted, notices);
    }
  }

  private void addColumn(double[] u, Operator hessian, Operator restricted, List<String> notices) {
    double[] force = times(hessian, u);
    double alone = space.dot(u, force);
    if (covered.total > 0) {
      double[] pull = covered.of(force);
      double[] following = new double[pull.length];
      KrylovStatus status =
          new SteihaugCg(space)
              .solve(restricted, update::apply, pull, NO_RADIUS, FOLLOWING, following)
              .status();
      String doubt = "The variances of the controls without a prior are only estimates.";
      if (status != KrylovStatus.CONVERGED && !notices.contains(doubt)) {
        notices.add(doubt);
      }
      force = times(hessian, covered.add(1, following, u));
    }
    for (double[] earlier : columns) {
      space.axpy(-space.dot(earlier, force), earlier, u);
    }
    double curvature = space.dot(u, columns.isEmpty() ? force : times(hessian, u));
    if (!(curvature > UNDETERMINED * Math.abs(alone))) {
      throw new IllegalArgumentException(
          "the Hessian is not positive definite: the data do not determine number %d of the %d"
                  .formatted(columns.size() + 1, flat.total)
              + " controls without a prior, apart from the others; give it a prior");
    }
    space.scale(1 / Math.sqrt(curvature), u, u);
    columns.add(u);
  }

  private static double[] times(Operator operator, double[] v) {
    double[] product = new double[v.length];
    operator.apply(v, product);
    return product;
  }

  /** Returns B⁻¹g. */
  double[] times(double[] g) {
    double[] product = covered.spread(times(update::apply, covered.of(g)));
    for (double[] u : columns) {
      space.axpy(space.dot(u, g), u, product);
    }
    return product;
  }

  /** Returns a Gaussian vector with mean zero and covariance B⁻¹. */
  double[] sample(long seed) {
    double[] sample = covered.spread(update.sample(seed));
    var random = new Random(new SplittableRandom(seed).split().nextLong());
    for (double[] u : columns) {
      space.axpy(random.nextGaussian(), u, sample);
    }
    return sample;
  }

  /** Returns the diagonal of B⁻¹, given that of C. */
  double[] diagonal(double[] held) {
    double[] diagonal = covered.spread(held);
    for (double[] u : columns) {
      Arrays.setAll(diagonal, i -> diagonal[i] + u[i] * u[i]);
    }
    return diagonal;
  }
}
