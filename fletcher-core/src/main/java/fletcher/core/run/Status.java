package fletcher.core.run;

/** How a solve ended. Later releases may add constants. */
public enum Status {
  /** The returned point meets the test of {@link Options#withTolerance}. */
  CONVERGED("The point meets the tolerances."),
  /** The constraints are violated at a stationary point of the violation. */
  INFEASIBLE("No nearby point is less infeasible; check the constraints, or try another start."),
  /** The objective went on falling at feasible points, far beyond its first size. */
  UNBOUNDED("The objective improves without limit; look for a missing bound or constraint."),
  /** The iteration limit was reached. */
  ITERATION_LIMIT("Raise the iteration limit, or start again from this point."),
  /** The time limit was reached. */
  TIME_LIMIT("Raise the time limit, or start again from this point."),
  /** The listener asked to stop, or the thread was interrupted. */
  STOPPED("The run was stopped; start again from this point to go on."),
  /** No step makes progress, but the point does not meet the tolerances. */
  STALLED(
      "No step makes progress; check the derivatives and the scaling, or loosen the tolerance."),
  /** The start was refused, a function or an operator was not finite, or the adjoint is wrong. */
  EVALUATION_ERROR("Start where the functions and their derivatives are finite."),
  /** An augmented system could not be solved. */
  LINEAR_SOLVE_FAILED(
      "Check that the metric and the preconditioner are positive definite, or regularize.");

  private final String advice;

  Status(String advice) {
    this.advice = advice;
  }

  /** Returns a sentence that says what to try next. */
  public String advice() {
    return advice;
  }
}
