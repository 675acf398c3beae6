package fletcher.krylov;

import java.util.Locale;

/**
 * What is known of an iterate. {@link KrylovMethod} defines p, q and the norms. No value is NaN:
 * one that is not known is infinite.
 */
public final class KrylovResult {
  /** What the error bounds rest on. Later releases may add constants. */
  public enum Bound {
    /** There are none: no singular value was declared. */
    NONE,
    /**
     * A proven singular value. They allow for rounding errors, if each operator is accurate to
     * working precision in the norms of W and P.
     */
    CERTIFIED,
    /** An estimated singular value. They can be below the true errors. */
    ESTIMATED,
    /**
     * The iteration found a singular value below the declared one. From then on there are no
     * bounds, and the solve stops once the residual and an estimate of the error are both small.
     */
    REFUTED
  }

  /** Bounds on the errors of x, of (p, λq) and of q. */
  record Errors(Bound bound, double solution, double primal, double dual) {
    private static final double UNKNOWN = Double.POSITIVE_INFINITY;
    static final Errors NONE = new Errors(Bound.NONE, UNKNOWN, UNKNOWN, UNKNOWN);
  }

  private final KrylovStatus status;
  private final int iterations;
  private final double residualNorm;
  private final double normalResidualNorm;
  private final Errors errors;
  private final double observedSingularValue;

  KrylovResult(
      KrylovStatus status,
      int iterations,
      double residualNorm,
      double normalResidualNorm,
      Errors errors,
      double observedSingularValue) {
    this.status = status;
    this.iterations = iterations;
    this.residualNorm = residualNorm;
    this.normalResidualNorm = normalResidualNorm;
    this.errors = errors;
    this.observedSingularValue = observedSingularValue;
  }

  /** Returns why the solve stopped. */
  public KrylovStatus status() {
    return status;
  }

  /** Returns whether the stopping rule is met. */
  public boolean converged() {
    return status == KrylovStatus.CONVERGED;
  }

  /** Returns the number of iterations; each takes one product with every operator. */
  public int iterations() {
    return iterations;
  }

  /**
   * Returns the norm of the residual. For least squares that is √(‖b − A x‖² + λ²‖x‖²), with b − A
   * x measured in W⁻¹. Otherwise it is the residual of the equations solved, in P⁻¹.
   */
  public double residualNorm() {
    return orInfinite(residualNorm);
  }

  /**
   * Returns what the residual rule measures. For least squares that is AᵀW⁻¹(b − A x) − λ²x in the
   * norm of P⁻¹, and otherwise {@link #residualNorm}.
   */
  public double normalResidualNorm() {
    return orInfinite(normalResidualNorm);
  }

  /** Returns what the error bounds rest on. */
  public Bound bound() {
    return errors.bound();
  }

  /**
   * Returns a bound on the error of x: in the norm of P for least squares, and of W for least norm.
   * For an augmented system it bounds the error of (p, q) in the norm of diag(W, P).
   */
  public double errorBound() {
    return orInfinite(errors.solution());
  }

  /** Returns a bound on the error of (p, λq) in the norm of diag(W, I). */
  public double primalErrorBound() {
    return orInfinite(errors.primal());
  }

  /** Returns a bound on the error of q in the norm of P. */
  public double dualErrorBound() {
    return orInfinite(errors.dual());
  }

  /**
   * Returns the smallest singular value of the preconditioned operator that the iteration has seen.
   * It estimates σ_min from above; see {@link LinearSystem#withObservedSingularValue}.
   */
  public double observedSingularValue() {
    return orInfinite(observedSingularValue);
  }

  private static double orInfinite(double value) {
    return Double.isNaN(value) ? Double.POSITIVE_INFINITY : value;
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%s after %d iterations, residual %.3e, error bound %.3e (%s)",
        status,
        iterations,
        residualNorm(),
        errorBound(),
        bound());
  }
}
