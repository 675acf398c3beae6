package fletcher.core.internal.augmented.direct;

import fletcher.core.internal.factor.Analysis;
import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Factors [H + diag(d) + λW, A; Aᵀ, −δ²I] for a possibly indefinite H and a diagonal W. An infinite
 * entry of d or W pins that entry of p to zero. An object keeps the ordering for one pair of
 * patterns and the factors of the last call, and serves one thread.
 */
public final class KktFactorization {
  /** No variable is scaled as if its curvature were below this share of the typical one. */
  private static final double LEAST_CURVATURE = 1e-2;

  private final Space space;
  private final Runnable check;
  private final SaddleMatrix matrix;
  private final Analysis analysis;
  private final Refinement refinement;
  private final double[] shifted;
  private final double[] sizes;
  private @Nullable SaddleFactors storage;
  private @Nullable SaddleFactors factors;

  /** Analyses the patterns of H's lower triangle and of Aᵀ. The factors take no room yet. */
  public KktFactorization(
      SparseMatrix hessian, SparseMatrix jacobian, Space space, Runnable check) {
    this.space = space;
    this.check = check;
    matrix = new SaddleMatrix(hessian, jacobian);
    analysis = matrix.analyse(check);
    refinement = new Refinement(matrix.size);
    shifted = new double[matrix.variables];
    sizes = new double[matrix.variables];
  }

  /** Returns the planned additions and multiplications of one factorization. */
  public double flops() {
    return analysis.flops();
  }

  /** Returns about how much memory one factorization takes. */
  public long bytes() {
    return analysis.bytes();
  }

  /**
   * Factors the matrix.
   *
   * @param diagonal d, or null for zero
   * @param weights the diagonal of W
   * @return whether the inertia is (n, m), that is whether H + diag(d) + λW is positive definite on
   *     the null space of Aᵀ, or for δ > 0 after adding A Aᵀ/δ²; false if an entry is not finite
   */
  public boolean factor(
      SparseMatrix hessian,
      SparseMatrix jacobian,
      double @Nullable [] diagonal,
      double[] weights,
      double lambda,
      double delta) {
    for (int j = 0; j < shifted.length; j++) {
      double shift = Double.isInfinite(weights[j]) ? weights[j] : lambda * weights[j];
      shifted[j] = diagonal == null ? shift : shift + diagonal[j];
    }
    measureVariables(hessian, weights);
    if (storage == null) {
      storage = new SaddleFactors(matrix, analysis, space, check);
    }
    boolean factored = matrix.load(hessian, jacobian, shifted, sizes, delta) && storage.factor();
    factors = factored ? storage : null;
    return factored && storage.isPositiveOnNullSpace();
  }

  /**
   * Solves for (p, q) with the right-hand side (a, b), in which a null part is zero. The outputs
   * may be the inputs.
   *
   * @return whether the system is solved to working precision; if not, (p, q) is the best solution
   *     found, or zero
   */
  public boolean solve(double @Nullable [] a, double @Nullable [] b, double[] p, double[] q) {
    matrix.pack(a, b, refinement.b);
    double error = factors == null ? Double.NaN : factors.solve(refinement, Refinement.SOLVED);
    if (Double.isFinite(error)) {
      matrix.unpack(refinement.x, p, q);
    } else {
      Arrays.fill(p, 0);
      Arrays.fill(q, 0);
    }
    return error <= Refinement.SOLVED;
  }

  /**
   * Finds the largest entry in each row of the first block. Scaling up a variable with hardly any
   * curvature would make the constraints that share it nearly parallel, so sizes have a floor.
   */
  private void measureVariables(SparseMatrix hessian, double[] weights) {
    Arrays.setAll(sizes, j -> Math.abs(shifted[j]));
    for (int i = 0; i < sizes.length; i++) {
      for (int k = hessian.rowStarts()[i]; k < hessian.rowStarts()[i + 1]; k++) {
        int j = hessian.columnIndices()[k];
        if (Double.isFinite(shifted[i]) && Double.isFinite(shifted[j])) {
          sizes[i] = Math.max(sizes[i], Math.abs(hessian.values()[k]));
          sizes[j] = Math.max(sizes[j], Math.abs(hessian.values()[k]));
        }
      }
    }
    double logarithms = 0;
    int count = 0;
    for (int j = 0; j < sizes.length; j++) {
      if (sizes[j] > 0 && Double.isFinite(sizes[j])) {
        logarithms += Math.log(sizes[j] / weights[j]);
        count++;
      }
    }
    double floor = LEAST_CURVATURE * Math.exp(logarithms / Math.max(1, count));
    Arrays.setAll(sizes, j -> Math.max(sizes[j], floor * weights[j]));
  }
}
