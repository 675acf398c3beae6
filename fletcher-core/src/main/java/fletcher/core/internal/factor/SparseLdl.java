package fletcher.core.internal.factor;

import fletcher.krylov.space.Space;

/**
 * The factorization P A Pᵀ = L D Lᵀ of a sparse symmetric matrix, definite or not, with its
 * inertia. D has 1×1 and 2×2 blocks. The caller scales the matrix. An object serves one thread at a
 * time, and reuses its storage for new values.
 */
public final class SparseLdl {
  private final Multifrontal factors;
  private int negatives;
  private int zeros;

  /**
   * Prepares for matrices with the analysed pattern.
   *
   * @param space the threads that share the work
   * @param check called every few milliseconds of a factorization; it may throw to end it
   * @throws IllegalArgumentException if the factors cannot fit the heap
   */
  public SparseLdl(Analysis analysis, Space space, Runnable check) {
    factors = new Multifrontal(new Workshop(analysis, true, space, check));
  }

  /**
   * Factors the matrix with the given values, which lie as in the analysed matrix.
   *
   * @param threshold from 0 to 0.25: no entry of L will exceed its reciprocal. With 0, which suits
   *     definite and quasi-definite matrices, only pivots that are zero are delayed.
   * @return false, with no usable factors, if a pivot is NaN or the delays cost too much
   */
  public boolean factor(double[] values, double threshold) {
    negatives = 0;
    zeros = 0;
    if (!factors.factor(values, threshold)) {
      return false;
    }
    double[] inverse = factors.inverse;
    double[] coupling = factors.coupling;
    for (int k = 0; k < inverse.length; k += coupling[k] == 0 ? 1 : 2) {
      if (coupling[k] == 0) {
        negatives += inverse[k] < 0 ? 1 : 0;
        zeros += inverse[k] == 0 ? 1 : 0;
      } else if (inverse[k] / coupling[k] * (inverse[k + 1] / coupling[k]) < 1) {
        negatives++;
      } else if (inverse[k] < 0) {
        negatives += 2;
      }
    }
    return true;
  }

  /** Returns the number of negative eigenvalues. */
  public int negatives() {
    return negatives;
  }

  /** Returns the number of pivots whose whole column was zero. */
  public int zeros() {
    return zeros;
  }

  /** Writes A⁻¹b, with 0 for the unknown of a zero pivot. The arrays may be the same. */
  public void solve(double[] b, double[] out) {
    factors.solve(false, b, out);
  }
}
