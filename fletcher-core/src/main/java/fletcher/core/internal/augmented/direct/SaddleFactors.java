package fletcher.core.internal.augmented.direct;

import fletcher.core.internal.factor.Analysis;
import fletcher.core.internal.factor.SparseLdl;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;

/** LDLᵀ factors of a {@link SaddleMatrix}, which are computed again with more care if they fail. */
final class SaddleFactors implements Operator {
  /** Which nearby matrix [α H, A; Aᵀ, −(δ²/α + ε) I] is factored, and with which threshold. */
  enum Pivoting {
    /** Pivots on H first where it can, which squares the condition number of A. */
    QUICK(1, 1e-13, 1e-7),
    /** Björck's scaling makes the entries of A the pivots, at the price of more fill. */
    CAREFUL(1e-6, 1e-13, 1e-2),
    /** Keeps the planned order, for when delays would fill the factors. */
    STATIC(1, 1e-8, 0);

    final double alpha;
    final double epsilon;
    final double threshold;

    Pivoting(double alpha, double epsilon, double threshold) {
      this.alpha = alpha;
      this.epsilon = epsilon;
      this.threshold = threshold;
    }
  }

  /** Above this size careful pivoting can cost a hundred factorizations, so FGMRES comes first. */
  private static final int SMALL = 1000;

  private final SaddleMatrix matrix;
  private final SparseLdl ldl;
  private Pivoting pivoting = Pivoting.QUICK;
  private boolean canImprove;

  SaddleFactors(SaddleMatrix matrix, Analysis analysis, Space space, Runnable check) {
    this.matrix = matrix;
    this.ldl = new SparseLdl(analysis, space, check);
  }

  /** Factors the matrix's current values, and returns whether that worked. */
  boolean factor() {
    canImprove = factor(Pivoting.QUICK);
    boolean factored = canImprove || factor(Pivoting.STATIC);
    // K has at least m negative eigenvalues, so fewer come from rounding.
    if (factored && ldl.negatives() < matrix.size - matrix.variables) {
      improve();
    }
    return factored;
  }

  /** Returns whether K has n positive and m negative eigenvalues. */
  boolean isPositiveOnNullSpace() {
    return ldl.zeros() == 0 && ldl.negatives() <= matrix.size - matrix.variables;
  }

  /** Solves the refinement's system, and returns the backward error or NaN. */
  double solve(Refinement refinement, double tolerance) {
    // Once K has proved ill-conditioned, a small residual says little, so refinement goes on.
    double error = refinement.solve(matrix, this, canImprove ? tolerance : 0);
    if (error > Refinement.SOLVED && matrix.size > SMALL) {
      error = refinement.accelerate(matrix, this);
    }
    if (!(error <= Refinement.SOLVED) && improve()) {
      return refinement.solve(matrix, this, 0);
    }
    return error;
  }

  private boolean improve() {
    if (!canImprove) {
      return false;
    }
    canImprove = false;
    return factor(Pivoting.CAREFUL) || factor(Pivoting.QUICK);
  }

  private boolean factor(Pivoting choice) {
    pivoting = choice;
    double[] values = matrix.lower.values().clone();
    for (int k = 0; k < matrix.lower.rowStarts()[matrix.variables]; k++) {
      values[k] *= choice.alpha;
    }
    for (int i = matrix.variables; i < matrix.size; i++) {
      values[matrix.diagonalAt(i)] = values[matrix.diagonalAt(i)] / choice.alpha - choice.epsilon;
    }
    return ldl.factor(values, choice.threshold);
  }

  @Override
  public void apply(double[] in, double[] out) {
    int n = matrix.variables;
    double alpha = pivoting.alpha;
    for (int j = 0; j < n; j++) {
      out[j] = alpha * in[j];
    }
    System.arraycopy(in, n, out, n, matrix.size - n);
    ldl.solve(out, out);
    double reciprocal = 1 / alpha;
    for (int i = n; i < matrix.size; i++) {
      out[i] *= reciprocal;
    }
  }
}
