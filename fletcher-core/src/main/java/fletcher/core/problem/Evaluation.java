package fletcher.core.problem;

import fletcher.krylov.space.Operator;
import java.util.Optional;

/**
 * A problem's functions and operators at one point.
 *
 * <p>J = ∂c/∂x is the m×n Jacobian, and the paper's A is Jᵀ. Every method overwrites {@code out}
 * and leaves its other arguments as they are. At some points the solver asks only for c, so costly
 * parts are best computed on first use.
 */
public interface Evaluation extends AutoCloseable {
  /** Returns f. Under MPI this is the whole value, the same on every rank. */
  double objective();

  /** Writes the n partial derivatives of f. */
  void gradient(double[] out);

  /** Writes the m values of c. */
  void constraints(double[] out);

  /** Writes J v, which has length m. Counted as Aᵀv. */
  void jacobianProduct(double[] v, double[] out);

  /** Writes Jᵀy, which has length n. Counted as Av. */
  void adjointProduct(double[] y, double[] out);

  /**
   * Returns the operator v ↦ (weight ∇²f − Σ yᵢ∇²cᵢ) v, for any weight and any y.
   *
   * <p>The solver uses only the operator that it asked for last at this point, and leaves y as it
   * is until then. Without this operator it takes differences of first derivatives, and the result
   * says so.
   */
  default Optional<Operator> hessian(double weight, double[] y) {
    return Optional.empty();
  }

  /**
   * Returns the paper's S(p), the operator d ↦ (pᵀ∇²cᵢ d)ᵢ from n to m entries. Only the Hessian B₁
   * needs it. The solver leaves p as it is while it uses the operator.
   */
  default Optional<Operator> constraintCurvature(double[] p) {
    return Optional.empty();
  }

  /**
   * Returns a preconditioner for J W⁻¹Jᵀ. Without one, the solver builds it from {@link
   * #stateSolver}.
   *
   * @param metric the W in use: the problem's own or the identity, plus a diagonal for any bounds.
   *     The solver uses only the preconditioner that it asked for last at this point.
   */
  default Optional<Preconditioner> preconditioner(Metric metric) {
    return Optional.empty();
  }

  /** Returns solves with J_u, the columns of J at {@link Problem#stateVariables}. */
  default Optional<StateSolver> stateSolver() {
    return Optional.empty();
  }

  /**
   * Returns exact state solves, which the solver asks for when it must prove an error bound.
   * Override this if {@link #stateSolver} is approximate and exact solves are possible at a price.
   */
  default Optional<StateSolver> exactStateSolver() {
    return stateSolver().filter(StateSolver::isExact);
  }

  /** Returns the entries of J, with the same pattern at every point, for the direct solvers. */
  default Optional<SparseMatrix> jacobianEntries() {
    return Optional.empty();
  }

  /**
   * Returns the lower triangle of {@link #hessian}, with the same pattern at every point. With it
   * and {@link #jacobianEntries}, an ill-conditioned step is found by a factorization.
   */
  default Optional<SparseMatrix> hessianEntries(double weight, double[] y) {
    return Optional.empty();
  }

  /** Tells that the solver is done with this point and its operators, so storage can be reused. */
  @Override
  default void close() {}
}
