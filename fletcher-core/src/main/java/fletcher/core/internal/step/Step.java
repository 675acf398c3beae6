package fletcher.core.internal.step;

import fletcher.krylov.space.Space;

/** A trial step s with what its model knows about it. One instance serves a whole solve. */
public final class Step {
  /** s. */
  public final double[] vector;

  /** The multipliers that the model expects at x + s. */
  public final double[] multipliers;

  /** ‖s‖ in W. */
  public double length;

  /** The length of its part along the constraints, and what that part gains in the model. */
  public double tangentLength;

  public double tangentDecrease;

  /** Whether the radius limited the step. */
  public boolean onBoundary;

  /** Whether the model held the barrier itself, so that the whole step is inside the bounds. */
  public boolean withinBounds;

  /** The model's change along t s is t slope + ½t² curvature, apart from any penalty terms. */
  double slope;

  double curvature;

  /** The t of the step t s that is tried, below 1 where a bound is in the way. */
  public double fraction;

  public Step(int variables, int constraints) {
    vector = new double[variables];
    multipliers = new double[constraints];
  }

  /** Returns the change of the model along the step that is tried. */
  public double modelChange() {
    return fraction * (slope + 0.5 * fraction * curvature);
  }

  /** Multiplies the step by a factor. */
  public void scale(Space space, double factor) {
    space.scale(factor, vector, vector);
    length *= Math.abs(factor);
    withinBounds = false;
    slope *= factor;
    curvature *= factor * factor;
  }

  /** Returns sᵀH s, as the model has it. */
  public double modelCurvature() {
    return curvature;
  }
}
