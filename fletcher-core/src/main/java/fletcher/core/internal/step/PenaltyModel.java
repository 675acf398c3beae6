package fletcher.core.internal.step;

import fletcher.core.internal.penalty.PenaltyPoint;

/** A quadratic model of φ around the current point. */
public interface PenaltyModel {
  /** Centres the model on a point; called again whenever φ itself has changed there. */
  void moveTo(PenaltyPoint point);

  /** Returns ‖∇φ‖ in W⁻¹, or a number of that size if the model has no need of ∇φ. */
  double gradientNorm();

  /** Returns whether descent on φ within the radius has ceased to reduce the violation. */
  boolean losesFeasibility(double radius);

  /**
   * Finds a step within the radius.
   *
   * @param forcing the factor by which an interior step reduces the model's gradient; 1 if only the
   *     violation is left to reduce
   */
  void propose(double radius, double forcing, Step step);

  /** Returns whether a step solves the linearized constraints, so that it can be corrected. */
  boolean aimsAtFeasibility();

  /** Returns the decrease of φ that the model predicts for a step, which led to {@code trial}. */
  double predictedDecrease(Step step, PenaltyPoint trial);

  /** Tells that the last step was accepted, before the model moves to its end. */
  default void accept(Step step) {}
}
