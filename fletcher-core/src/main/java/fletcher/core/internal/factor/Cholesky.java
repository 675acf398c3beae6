package fletcher.core.internal.factor;

import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;

/** A sparse symmetric positive definite matrix A, with its factors. It serves one thread. */
public final class Cholesky {
  /** The relative difference between mirrored entries that assembly may leave. */
  private static final double SYMMETRIC = 1e-10;

  /** A smaller eigenvalue, after scaling to a unit diagonal, is rounding error. */
  private static final double SINGULAR = 4e-15;

  /** Steps of inverse iteration, which finds the least eigenvalue to within a small factor. */
  private static final int STEPS = 6;

  private final SparseMatrix matrix;
  private final Multifrontal factors;

  /**
   * Factors a matrix that lists both triangles.
   *
   * @param name what to call it in a message
   * @throws IllegalArgumentException if it is not symmetric and positive definite
   */
  public Cholesky(SparseMatrix matrix, String name) {
    this(matrix, Analysis.of(matrix, () -> {}), name);
  }

  /** Factors a matrix whose pattern has been analysed. */
  public Cholesky(SparseMatrix matrix, Analysis analysis, String name) {
    this.matrix = matrix;
    double[] diagonal = diagonal();
    if (Arrays.stream(diagonal).allMatch(entry -> entry > 0) && !isSymmetric(diagonal)) {
      throw new IllegalArgumentException(
          name + " is not symmetric or not finite; it must list both triangles");
    }
    factors = new Multifrontal(new Workshop(analysis, true, Space.ofThreads(1), () -> {}));
    if (!factors.factor(matrix.values(), 0)
        || !factors.isPlannedAndDefinite()
        || leastEigenvalue((v, out) -> Arrays.setAll(out, i -> diagonal[i] * v[i])) < SINGULAR) {
      throw new IllegalArgumentException(name + " is not positive definite");
    }
  }

  /** Returns the order. */
  public int size() {
    return matrix.rows();
  }

  /** Writes A v. */
  public void multiply(double[] v, double[] out) {
    int[] starts = matrix.rowStarts();
    int[] columns = matrix.columnIndices();
    double[] values = matrix.values();
    for (int i = 0; i < out.length; i++) {
      double sum = 0;
      for (int k = starts[i]; k < starts[i + 1]; k++) {
        sum += values[k] * v[columns[k]];
      }
      out[i] = sum;
    }
  }

  /** Writes A⁻¹b. The arrays may be the same. */
  public void solve(double[] b, double[] out) {
    factors.solve(false, b, out);
  }

  /** Writes a Gaussian vector with covariance A⁻¹. */
  public void sample(long seed, double[] out) {
    // Random's sequence is specified, but those of neighbouring seeds start alike.
    var random = new Random(new SplittableRandom(seed).nextLong());
    Arrays.setAll(out, i -> random.nextGaussian());
    factors.applyInverseRoot(out);
  }

  /** Returns the diagonal of A⁻¹, for twice the work of the factorization. */
  public double[] inverseDiagonal() {
    return factors.inverseDiagonal();
  }

  /** Estimates the least λ with A v = λ B v from above, for a positive definite B. */
  public double leastEigenvalue(Operator b) {
    double[] v = new double[size()];
    double[] image = new double[size()];
    sample(0, v);
    b.apply(v, image);
    double value = Double.POSITIVE_INFINITY;
    for (int step = 0; step < STEPS && v.length > 0; step++) {
      solve(image, v);
      double energy = dot(v, image);
      b.apply(v, image);
      double square = dot(v, image);
      value = energy / square;
      Arrays.setAll(image, i -> image[i] / Math.sqrt(square));
    }
    return value;
  }

  private double[] diagonal() {
    double[] diagonal = new double[size()];
    for (int i = 0; i < diagonal.length; i++) {
      for (int k = matrix.rowStarts()[i]; k < matrix.rowStarts()[i + 1]; k++) {
        diagonal[i] += matrix.columnIndices()[k] == i ? matrix.values()[k] : 0;
      }
    }
    return diagonal;
  }

  /** Compares A v with Aᵀv, after scaling to a unit diagonal. */
  private boolean isSymmetric(double[] diagonal) {
    double[] v = new SplittableRandom(0).doubles(size(), 1, 2).toArray();
    Arrays.setAll(v, i -> v[i] / Math.sqrt(diagonal[i]));
    double[] difference = new double[size()];
    multiply(v, difference);
    for (int i = 0; i < v.length; i++) {
      for (int k = matrix.rowStarts()[i]; k < matrix.rowStarts()[i + 1]; k++) {
        difference[matrix.columnIndices()[k]] -= matrix.values()[k] * v[i];
      }
    }
    Arrays.setAll(difference, i -> Math.abs(difference[i]) / Math.sqrt(diagonal[i]));
    return Arrays.stream(difference).allMatch(size -> size <= SYMMETRIC);
  }

  private static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }
}
