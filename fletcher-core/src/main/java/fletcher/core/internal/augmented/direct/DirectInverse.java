package fletcher.core.internal.augmented.direct;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.augmented.AugmentedSolver;
import fletcher.core.internal.augmented.AugmentedSolver.Outcome;
import fletcher.core.internal.augmented.AugmentedSystem;
import fletcher.core.internal.augmented.Solution;
import fletcher.core.problem.SparseMatrix;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** K⁻¹ at one point, from some factorization of the scaled K. */
final class DirectInverse implements AugmentedSolver.Inverse {
  /** The factors of one matrix. */
  @FunctionalInterface
  interface Factors {
    /** Solves the refinement's system, and returns the backward error or NaN. */
    double solve(Refinement refinement, double tolerance);
  }

  private final SaddleMatrix matrix;
  private final SparseMatrix jacobian;
  private final double[] weights;
  private final boolean anyPinned;
  private final Factors factors;
  private final Refinement refinement;

  private DirectInverse(
      SaddleMatrix matrix,
      SparseMatrix jacobian,
      double[] weights,
      Factors factors,
      Refinement refinement) {
    this.matrix = matrix;
    this.jacobian = jacobian;
    this.weights = weights;
    this.anyPinned = Arrays.stream(weights).anyMatch(Double::isInfinite);
    this.factors = factors;
    this.refinement = refinement;
  }

  /** Scales the system and factors it by the given method, which returns null if it fails. */
  static AugmentedSolver.Inverse of(
      AugmentedSystem system,
      int variables,
      int constraints,
      Refinement refinement,
      Function<SaddleMatrix, @Nullable Factors> method) {
    if (system.metric().diagonalVariables() < variables) {
      throw new IllegalArgumentException("a direct solver needs a diagonal metric");
    }
    SparseMatrix jacobian = entries(system, variables, constraints);
    double[] weights = system.metric().diagonal().clone();
    if (!IntStream.range(0, variables).allMatch(j -> weights[j] > 0)) {
      return (a, b, accuracy, out) -> fail(Outcome.INDEFINITE, out);
    }
    SaddleMatrix matrix = new SaddleMatrix(null, jacobian);
    boolean finite = matrix.load(null, jacobian, weights, weights, system.delta());
    Factors factors = finite ? method.apply(matrix) : null;
    if (factors == null) {
      return (a, b, accuracy, out) -> fail(finite ? Outcome.SINGULAR : Outcome.BROKEN, out);
    }
    return new DirectInverse(matrix, jacobian, weights, factors, refinement);
  }

  private static SparseMatrix entries(AugmentedSystem system, int variables, int constraints) {
    if (constraints == 0) {
      return SparseMatrix.ofRows(variables, new int[1], new int[0], new double[0]);
    }
    SparseMatrix jacobian =
        system
            .evaluation()
            .jacobianEntries()
            .orElseThrow(
                () -> new IllegalArgumentException("a direct solver needs jacobianEntries"));
    if (jacobian.rows() != constraints || jacobian.columns() != variables) {
      throw new IllegalArgumentException(
          "jacobianEntries is %s by %s, but must be %s by %s"
              .formatted(jacobian.rows(), jacobian.columns(), constraints, variables));
    }
    return jacobian;
  }

  private static Outcome fail(Outcome outcome, Solution out) {
    Arrays.fill(out.p, 0);
    Arrays.fill(out.wp, 0);
    Arrays.fill(out.q, 0);
    return outcome;
  }

  @Override
  public Outcome solve(
      double @Nullable [] a, double @Nullable [] b, Accuracy accuracy, Solution out) {
    matrix.pack(a, b, refinement.b);
    if (!Double.isFinite(Refinement.largest(refinement.b, 0, matrix.size))) {
      return fail(Outcome.BROKEN, out);
    }
    double error = factors.solve(refinement, accuracy.relative());
    if (!Double.isFinite(error)) {
      return fail(Outcome.SINGULAR, out);
    }
    matrix.unpack(refinement.x, out.p, out.q);
    // The product W p has none of the cancellation in a − A q, but is undefined where W is
    // infinite.
    for (int j = 0; j < weights.length; j++) {
      if (Double.isFinite(weights[j])) {
        out.wp[j] = weights[j] * out.p[j];
      } else {
        out.wp[j] = a == null ? 0 : a[j];
      }
    }
    if (anyPinned) {
      subtractWherePinned(out.q, out.wp);
    }
    return error <= Refinement.SOLVED ? Outcome.FACTORED : Outcome.SINGULAR;
  }

  private void subtractWherePinned(double[] q, double[] wp) {
    for (int i = 0; i < q.length; i++) {
      for (int k = jacobian.rowStarts()[i]; k < jacobian.rowStarts()[i + 1]; k++) {
        int j = jacobian.columnIndices()[k];
        if (Double.isInfinite(weights[j]) && Double.isFinite(jacobian.values()[k])) {
          wp[j] -= jacobian.values()[k] * q[i];
        }
      }
    }
  }
}
