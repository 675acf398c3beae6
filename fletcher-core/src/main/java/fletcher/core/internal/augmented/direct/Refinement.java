package fletcher.core.internal.augmented.direct;

import fletcher.krylov.Fgmres;
import fletcher.krylov.KrylovOptions;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;

/**
 * Iterative refinement for a {@link SaddleMatrix}. It removes the effects of rounding and of the
 * small regularization in a factorization. Where A is rank-deficient it converges, to the q of
 * least scaled norm, exactly if the system is consistent.
 */
final class Refinement {
  /** A larger backward error means that the system is not solved. */
  static final double SOLVED = 1e-10;

  /** A first solution with this backward error is kept, so easy systems take one solve. */
  private static final double GOOD_AT_ONCE = 1e-11;

  private static final double ROUNDING = 1e-15;
  private static final int MAX_STEPS = 30;
  private static final int KRYLOV_RUNS = 3;
  private static final int KRYLOV_STEPS = 15;
  private static final KrylovOptions KRYLOV =
      KrylovOptions.defaults().withTolerance(1e-6).withIterationLimit(KRYLOV_STEPS);

  private final Fgmres fgmres = new Fgmres(Space.ofThreads(1), KRYLOV_STEPS);

  /** The scaled right-hand side, which the caller fills. */
  final double[] b;

  /** The scaled solution. */
  final double[] x;

  private final double[] r;
  private final double[] trial;

  Refinement(int size) {
    b = new double[size];
    x = new double[size];
    r = new double[size];
    trial = new double[size];
  }

  /** Solves K x = b with an approximate inverse, and returns the backward error or NaN. */
  double solve(SaddleMatrix matrix, Operator inverse, double tolerance) {
    inverse.apply(b, x);
    double error = backwardError(matrix, x);
    if (error <= Math.min(tolerance, GOOD_AT_ONCE)) {
      return error;
    }
    for (int step = 0; step < MAX_STEPS && error > ROUNDING; step++) {
      double before = largest(r, 0, r.length);
      inverse.apply(r, trial);
      for (int i = 0; i < x.length; i++) {
        trial[i] += x[i];
      }
      double next = backwardError(matrix, trial);
      // While a p that should be zero shrinks, the residual falls but the backward error does not.
      boolean gains =
          next < 0.5 * error || (next > SOLVED && largest(r, 0, r.length) < 0.5 * before);
      if (gains || next < error) {
        System.arraycopy(trial, 0, x, 0, x.length);
        error = next;
      }
      if (!gains) {
        break;
      }
    }
    return error;
  }

  /**
   * Goes on from the last solution by FGMRES, and returns the backward error. A few singular values
   * below the regularization stop plain refinement, but cost this one iteration each.
   */
  double accelerate(SaddleMatrix matrix, Operator inverse) {
    double[] zero = new double[x.length];
    Operator negated = (z, out) -> matrix.residual(zero, z, out);
    double error = backwardError(matrix, x);
    for (int run = 0; run < KRYLOV_RUNS && error > SOLVED; run++) {
      fgmres.solve(negated, inverse, r, null, KRYLOV, trial);
      Arrays.setAll(trial, i -> x[i] - trial[i]);
      double next = backwardError(matrix, trial);
      if (!(next < error)) {
        break;
      }
      System.arraycopy(trial, 0, x, 0, x.length);
      error = next;
    }
    return error;
  }

  /**
   * Sets r and measures its blocks apart. The second is not measured against q, which grows without
   * bound for an inconsistent system, and hardly against a, so that a small projection p still lies
   * in the null space.
   */
  private double backwardError(SaddleMatrix matrix, double[] z) {
    matrix.residual(b, z, r);
    int n = matrix.variables;
    int size = matrix.size;
    double a = largest(b, 0, n);
    double p = largest(z, 0, n);
    double first = largest(r, 0, n) / (a + p + largest(z, n, size) + Double.MIN_NORMAL);
    double second = largest(r, n, size) / (largest(b, n, size) + p + 1e-6 * a + Double.MIN_NORMAL);
    return Math.max(first, second);
  }

  /** Returns the largest size in a range, or NaN if there is one. */
  static double largest(double[] v, int from, int to) {
    double largest = 0;
    for (int i = from; i < to; i++) {
      double size = Math.abs(v[i]);
      if (!(size <= largest)) {
        if (Double.isNaN(size)) {
          return size;
        }
        largest = size;
      }
    }
    return largest;
  }
}
