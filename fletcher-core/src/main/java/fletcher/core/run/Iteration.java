package fletcher.core.run;

/**
 * One line of a solve's history: a step, and the current point after it. Only the solver implements
 * this, and later releases may add default methods. A value that a phase does not compute is NaN.
 */
public interface Iteration {
  /** What the solver did. Later releases may add constants. */
  enum Kind {
    /** It evaluated the start. */
    START,
    /** It took a Newton step on the state equation. */
    STATE_SOLVE,
    /** It tried a step that only reduces the violation. */
    RESTORATION,
    /** It accepted a trust-region step. */
    ACCEPTED,
    /** It rejected a trust-region step. */
    REJECTED
  }

  /** Returns what the solver did. */
  Kind kind();

  /** Returns 0 on the problem itself, 1 on its coarser problem, and so on. */
  int level();

  /** Returns the number of trust-region steps so far on this level, accepted or rejected. */
  int number();

  /** Returns f. */
  double objective();

  /** Returns the length, in the metric, of the shortest step to the linearized constraints. */
  double primal();

  /** Returns the dual residual at the least-squares multipliers, as a result defines it. */
  double dual();

  /** Returns the penalty parameter σ. */
  double penalty();

  /** Returns the regularization δ. */
  double regularization();

  /** Returns the trust-region radius. */
  double radius();

  /** Returns the number of products Av so far on this level. */
  long adjointProducts();

  /** Returns the wall time since the solve began. */
  double seconds();
}
