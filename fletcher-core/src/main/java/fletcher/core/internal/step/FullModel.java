package fletcher.core.internal.step;

import fletcher.core.internal.penalty.Derivatives;
import fletcher.core.internal.penalty.LinearConstraints;
import fletcher.core.internal.penalty.Parameters;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.policy.InnerAccuracy;
import fletcher.core.internal.standard.Halt;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.run.Options.Hessian;
import fletcher.core.run.Status;
import fletcher.krylov.KrylovOptions;
import fletcher.krylov.SteihaugCg;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import org.jspecify.annotations.Nullable;

/** The paper's model ∇φᵀs + ½ sᵀB s on the whole space, where B is B₁, B₂ or quasi-Newton. */
public final class FullModel implements PenaltyModel {
  /** The hybrid changes to B₂ once ‖∇φ‖ has fallen this far, or after so many steps. */
  private static final double HYBRID_REDUCTION = 1e-2;

  private static final int HYBRID_STEPS = 30;

  private final Space space;
  private final Parameters parameters;
  private final boolean choosesSigma;
  private final InnerAccuracy accuracy;
  private final @Nullable LinearConstraints linear;

  private final Derivatives derivatives;
  private final SteihaugCg steihaug;
  private final LimitedMemory memory;
  private final double[] gradient;
  private final double[] riesz;
  private Hessian hessian;
  private @Nullable PenaltyPoint point;
  private Operator rieszMap;
  private double gradientNorm;
  private double largestGradient;
  private int steps;

  public FullModel(
      StandardForm form,
      Hessian hessian,
      Parameters parameters,
      boolean choosesSigma,
      InnerAccuracy accuracy,
      @Nullable LinearConstraints linear) {

    this.space = form.space();
    this.hessian = hessian;
    this.parameters = parameters;
    this.choosesSigma = choosesSigma;
    this.accuracy = accuracy;
    this.linear = linear;

    derivatives = new Derivatives(form, parameters);
    steihaug = new SteihaugCg(space);
    memory = new LimitedMemory(space, form.variables());
    gradient = new double[form.variables()];
    riesz = new double[form.variables()];
    rieszMap = space::copy;
  }

  @Override
  public void moveTo(PenaltyPoint point) {
    this.point = point;
    rieszMap =
        linear == null ? point.duals().metric()::applyInverse : linear.rieszMap(point.site());
    differentiate(point);
    // H depends on σ through y_σ, so only a nearly feasible point tells the threshold.
    double threshold = derivatives.normalCurvature();
    if (choosesSigma && threshold > 1.5 * parameters.sigma && point.primal() <= point.dual()) {
      parameters.sigma = Math.min(threshold, 10 * parameters.sigma);
      differentiate(point);
    }
    if (isQuasiNewton()) {
      memory.observe(gradient, parameters.sigma);
    }
    largestGradient = Math.max(largestGradient, gradientNorm);
    if (hessian == Hessian.HYBRID
        && (gradientNorm <= HYBRID_REDUCTION * largestGradient || steps >= HYBRID_STEPS)) {
      hessian = Hessian.B2;
    }
  }

  private void differentiate(PenaltyPoint at) {
    derivatives.moveTo(at);
    derivatives.gradient(gradient);
    if (linear != null) {
      linear.reduce(at.site(), gradient);
    }
    at.duals().metric().applyInverse(gradient, riesz);
    gradientNorm = Math.sqrt(Math.abs(space.dot(gradient, riesz)));
    if (!Double.isFinite(gradientNorm)) {
      throw new Halt(Status.EVALUATION_ERROR, "a product with the Hessian is not finite");
    }
  }

  private boolean isQuasiNewton() {
    return hessian == Hessian.QUASI_NEWTON || hessian == Hessian.HYBRID;
  }

  @Override
  public double gradientNorm() {
    return gradientNorm;
  }

  /** Near the feasible set ∇φᵀv is about 2σ‖v‖²; far less means that φ leads elsewhere. */
  @Override
  public boolean losesFeasibility(double radius) {
    PenaltyPoint at = point();
    double pull = parameters.sigma * at.primal();
    double slope = space.dot(gradient, at.normal.p);
    boolean stationary = gradientNorm < 0.01 * pull;
    return parameters.delta == 0 && (stationary || slope < 0.5 * at.primal() * (pull - at.dual()));
  }

  @Override
  public void propose(double radius, double forcing, Step step) {
    steps++;
    space.copy(point().y, step.multipliers);
    double decrease =
        isQuasiNewton()
            ? memory.propose(gradient, rieszMap, radius, step)
            : newtonStep(radius, forcing, step);
    step.slope = space.dot(gradient, step.vector);
    step.curvature = -2 * (decrease + step.slope);
  }

  private double newtonStep(double radius, double forcing, Step step) {
    Operator product =
        (d, out) -> {
          if (hessian == Hessian.B1) {
            derivatives.b1(d, accuracy.ofProduct(forcing), out);
          } else {
            derivatives.b2(d, accuracy.ofProduct(forcing), out);
          }
        };
    KrylovOptions options =
        KrylovOptions.defaults()
            .withTolerance(forcing)
            .withIterationLimit(Subproblems.productLimit(space, gradient.length));
    return Subproblems.describe(
        steihaug.solve(product, rieszMap, gradient, riesz, radius, options, step.vector), step);
  }

  @Override
  public boolean aimsAtFeasibility() {
    return false;
  }

  @Override
  public double predictedDecrease(Step step, PenaltyPoint trial) {
    return -step.modelChange();
  }

  @Override
  public void accept(Step step) {
    if (isQuasiNewton()) {
      memory.accept(step.vector);
    }
  }

  private PenaltyPoint point() {
    if (point == null) {
      throw new IllegalStateException("the model has no point");
    }
    return point;
  }
}
