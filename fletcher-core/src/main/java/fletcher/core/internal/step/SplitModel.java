package fletcher.core.internal.step;

import fletcher.core.internal.penalty.Parameters;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.policy.InnerAccuracy;
import fletcher.core.internal.standard.Halt;
import fletcher.core.internal.standard.Noise;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.run.Status;
import fletcher.krylov.space.Space;
import org.jspecify.annotations.Nullable;

/**
 * Takes the two diagonal blocks of B₂ = P̄HP̄ + P(2σ − H)P apart.
 *
 * <p>To first order, Newton's step in the range of A is −v, which is already known. So s = t − v,
 * and only the null-space part t needs an iteration. Along steps with Aᵀs = −θc the model of φ is
 *
 * <pre>
 *   (g − A y)ᵀs + ½ sᵀH s − (1 − θ) cᵀΔy − θ(2 − θ)(σ‖v‖² + ½ρ‖c‖²),
 * </pre>
 *
 * <p>with H at the least-squares multipliers y. The step does not depend on σ, so σ can be chosen
 * afterwards to make it a descent step.
 */
public final class SplitModel implements PenaltyModel {
  /** After this many steps in a row that bounds cut short, feasibility is restored. */
  private static final int MOST_BLOCKED_STEPS = 5;

  /** A random gradient this far below the radius reaches it only where the curvature is as low. */
  private static final double FAINT = 1e-9;

  private final Space space;
  private final Parameters parameters;
  private final boolean choosesSigma;
  private final InnerAccuracy accuracy;
  private final TangentSolver tangentSolver;

  private final double[] gradient;
  private @Nullable PenaltyPoint point;

  private double tangentCurvature;
  private int blockedSteps;

  public SplitModel(
      StandardForm form,
      Parameters parameters,
      boolean choosesSigma,
      InnerAccuracy accuracy,
      TangentSolver tangentSolver) {
    this.space = form.space();
    this.parameters = parameters;
    this.choosesSigma = choosesSigma;
    this.accuracy = accuracy;
    this.tangentSolver = tangentSolver;

    gradient = new double[form.variables()];
  }

  @Override
  public void moveTo(PenaltyPoint point) {
    this.point = point;
  }

  @Override
  public double gradientNorm() {
    return Math.hypot(point().dual(), 2 * parameters.sigma * point().primal());
  }

  @Override
  public boolean losesFeasibility(double radius) {
    boolean blocked = blockedSteps >= MOST_BLOCKED_STEPS;
    blockedSteps = blocked ? 0 : blockedSteps;
    return blocked || point().primal() > radius;
  }

  @Override
  public void propose(double radius, double forcing, Step step) {
    PenaltyPoint at = point();
    double[] v = at.normal.p;
    hessianProduct(v, gradient);
    double normalCurvature = space.dot(v, gradient);
    if (!Double.isFinite(normalCurvature)) {
      throw new Halt(Status.EVALUATION_ERROR, "a product with the Hessian is not finite");
    }
    space.combine(1, at.tangent.wp, -1, gradient, gradient);
    space.copy(at.y, step.multipliers);
    step.withinBounds = false;
    double decrease = 0;
    if (forcing < 1) {
      decrease = tangentSolver.solve(at, this::hessianProduct, gradient, radius, forcing, step);
    } else {
      space.fill(0, step.vector);
      step.length = 0;
      step.onBoundary = false;
    }
    tangentCurvature = step.length > 0 ? decrease / step.length / step.length : 0;
    if (normalCurvature > 0) {
      accuracy.followCurvature(2 * tangentCurvature * at.weightedViolation() / normalCurvature);
    }
    step.tangentLength = step.length;
    step.tangentDecrease = decrease;
    step.slope = space.dot(at.tangent.wp, step.vector);
    step.curvature = normalCurvature - 2 * (decrease + step.slope);
    space.axpy(-1, v, step.vector);
    step.length = Math.hypot(step.length, at.norm(at.normal));
  }

  /**
   * Looks for a tangent of negative or zero curvature, with about so many products, and makes a
   * step of the given length of it. Returns whether there is one.
   */
  public boolean proposeDescent(Noise noise, double length, int products, Step step) {
    PenaltyPoint at = point();
    double[] weights = at.duals().metric().diagonal();
    double size = FAINT * length / Math.sqrt(space.sum(gradient.length));
    noise.fill(i -> Double.isFinite(weights[i]) ? size * Math.sqrt(weights[i]) : 0, gradient);
    if (!tangentSolver.probe(at, this::hessianProduct, gradient, length, products, step)) {
      return false;
    }
    space.copy(at.y, step.multipliers);
    hessianProduct(step.vector, gradient);
    step.slope = space.dot(at.tangent.wp, step.vector);
    step.curvature = space.dot(step.vector, gradient);
    tangentCurvature = Math.abs(step.curvature) / (step.length * step.length);
    return true;
  }

  private void hessianProduct(double[] d, double[] out) {

    PenaltyPoint at = point();
    at.hessian().apply(d, out);
    double[] barrier = at.duals().curvature();
    for (int i = 0; i < barrier.length; i++) {
      out[i] += barrier[i] * d[i];
    }
  }

  @Override
  public boolean aimsAtFeasibility() {
    return true;
  }

  @Override
  public double predictedDecrease(Step step, PenaltyPoint trial) {
    PenaltyPoint at = point();
    double theta = step.fraction;
    double change = step.modelChange();
    if (theta < 1) {
      double[] c = at.site().c();
      change -= (1 - theta) * (space.dot(c, trial.y) - space.dot(c, at.y));
    }
    double share = theta * (2 - theta);
    double gain = share * at.weightedViolation();
    if (choosesSigma) {
      // At least half of the penalty's gain must survive, and straying must cost something.
      double needed = gain > 0 ? 2 * change / gain : 0;
      parameters.sigma = Math.max(parameters.sigma, Math.max(needed, tangentCurvature));
    }
    return parameters.sigma * gain + share * at.quadraticTerm() - change;
  }

  @Override
  public void accept(Step step) {
    blockedSteps = step.fraction < 0.1 ? blockedSteps + 1 : 0;
  }

  private PenaltyPoint point() {
    if (point == null) {
      throw new IllegalStateException("the model has no point");
    }
    return point;
  }
}
