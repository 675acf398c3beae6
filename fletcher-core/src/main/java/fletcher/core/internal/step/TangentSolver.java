package fletcher.core.internal.step;

import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.krylov.space.Operator;

/** Minimizes gᵀt + ½ tᵀH t subject to Aᵀt = 0 and ‖t‖ ≤ radius. */
public interface TangentSolver {
  /**
   * Writes t, its length and whether the radius limited it to {@code step}, and adds the change of
   * the multipliers to the step's.
   *
   * @param hessian H at the point's least-squares multipliers, with the barrier's Σ
   * @param forcing the factor by which an interior t reduces the projected gradient
   * @return the decrease of the model
   */
  double solve(
      PenaltyPoint point, Operator hessian, double[] g, double radius, double forcing, Step step);

  /**
   * Looks for a t whose curvature is negative, or so low that the faint random gradient g takes it
   * to the radius. If it finds one within about so many products, it writes it and returns true.
   */
  boolean probe(
      PenaltyPoint point, Operator hessian, double[] g, double radius, int products, Step step);
}
