package fletcher.krylov;

import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.function.IntFunction;

/**
 * The eigenpairs of largest size of H v = λ R v, for a symmetric H and a symmetric positive
 * definite R, from products with H and R⁻¹ alone.
 *
 * <p>The method is block Lanczos with full reorthogonalization, from four random vectors. It keeps
 * two vectors for each product. An eigenvalue that is repeated more than four times may be found
 * too few times. A pair has converged once ‖H v − λ R v‖, in the norm of R⁻¹, is within the
 * relative tolerance of |λ| or within the absolute tolerance.
 */
public final class Eigenpairs {
  private final KrylovStatus status;
  private final int products;
  private final double[] values;
  private final double[][] vectors;

  Eigenpairs(KrylovStatus status, int products, double[] values, double[][] vectors) {
    this.status = status;
    this.products = products;
    this.values = values;
    this.vectors = vectors;
  }

  /**
   * Finds eigenpairs. Collective.
   *
   * @param starts gives this rank's slice of a new, independent random vector for 0, 1, 2 and so
   *     on. If their covariance is R, no result depends on the units of the unknowns
   * @param count positive; it is lowered to the number of unknowns
   * @param options the tolerances, and the limit on products with H, which is by default 40 plus 4
   *     times the count; the other options do not apply
   * @throws IllegalArgumentException if the count is not positive, or the vectors cannot fit the
   *     heap
   */
  public static Eigenpairs largest(
      Space space,
      IntFunction<double[]> starts,
      Operator h,
      Operator rInverse,
      int count,
      KrylovOptions options) {
    Arguments.positive("count", count);
    return new BlockLanczos(space, h, rInverse, starts).run(count, options);
  }

  /**
   * Returns why the iteration stopped. At {@code ITERATION_LIMIT} the pairs are the best so far;
   * after a failure there are none.
   */
  public KrylovStatus status() {
    return status;
  }

  /** Returns the number of products with H. */
  public int products() {
    return products;
  }

  /** Returns a copy of the eigenvalues, in falling order. */
  public double[] values() {
    return values.clone();
  }

  /** Returns the eigenvector of value k, not a copy. The vectors are orthonormal in R. */
  public double[] vector(int k) {
    return vectors[k];
  }
}
