package fletcher.core.internal.augmented;

/**
 * When an iterative solve stops: once its rule's measure is at most {@code relative} times the
 * rule's scale, or at most {@code absolute}.
 */
public record Accuracy(Rule rule, double relative, double absolute) {
  public Accuracy(Rule rule, double relative) {
    this(rule, relative, 0);
  }

  /**
   * Returns an accuracy that an error of p below this length meets too, if the rule measures it.
   */
  public Accuracy orBelow(double length) {
    boolean usable = rule == Rule.PRIMAL_ERROR && Double.isFinite(length);
    return usable ? new Accuracy(rule, relative, length) : this;
  }

  /** What is measured, and against what. */
  public enum Rule {
    /**
     * The error of (p, δq) in the norm of diag(W, I), against the norm of (p, δq) itself. It is
     * bounded where σ_min is proven, and estimated elsewhere, whatever the preconditioner's scale.
     */
    PRIMAL_ERROR,
    /** The residual against the right-hand side, (9.2a). */
    RESIDUAL,
    /** The bound on the error of (p, q) against their norm, (9.2b). Needs a proven σ_min. */
    ERROR
  }
}
