package fletcher.core.internal.step;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.augmented.state.Elimination;
import fletcher.core.internal.standard.Controls;
import fletcher.core.internal.standard.Halt;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.run.Status;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;

/**
 * The model gᵀt + ½ tᵀH t as a function of the controls, which the state follows, along a path of
 * straight pieces. What inexact state solves leave over is kept, so that it can be made up for.
 */
final class ReducedQuadratic {
  /** The gradient in the controls at the path's end. */
  final double[] gradient;

  /** The reduced Hessian times the last direction. */
  final double[] image;

  /** The last direction and its product, in all the variables. Between pieces they are scratch. */
  final double[] direction;

  final double[] product;

  /** The diagonal in which the path's length is measured. */
  final double[] lengths;

  private final Space space;
  private final Controls controls;

  /** The gradient in all variables less A times the multipliers; only its state part is read. */
  private final double[] leftover;

  private final double[] scratch;
  private final double[] q;
  private double curvature;
  private double slope;
  private double decrease;
  private double along;
  private double squared;

  ReducedQuadratic(StandardForm form, Controls controls) {
    this.controls = controls;
    space = form.space();
    gradient = new double[controls.size()];
    image = new double[controls.size()];
    direction = new double[form.variables()];
    product = new double[form.variables()];
    lengths = new double[form.variables()];
    leftover = new double[form.variables()];
    scratch = new double[form.variables()];
    q = new double[form.constraints()];
  }

  /** Begins a path at t = 0. The state's part of g is reduced now only if that is asked for. */
  void begin(Elimination solves, double[] g, boolean withState, Accuracy accuracy, Step step) {
    space.copy(g, leftover);
    if (withState) {
      solves.reduce(leftover, accuracy, q, scratch);
    } else {
      space.fill(0, q);
      solves.reduceByBorder(leftover, accuracy, q);
    }
    space.axpy(1, q, step.multipliers);
    controls.gather(leftover, gradient);
    space.fill(0, step.vector);
    step.length = 0;
    step.onBoundary = false;
    decrease = 0;
  }

  /** Turns to a direction of the controls, at one state solve. */
  void turn(Elimination solves, Operator hessian, double[] d, Accuracy accuracy) {
    controls.expand(d, direction);
    solves.returnState(direction, accuracy, direction);
    hessian.apply(direction, product);
    slope = space.dot(gradient, d);
    curvature = space.dot(direction, product);
    if (!Double.isFinite(curvature)) {
      throw new Halt(
          Status.EVALUATION_ERROR, "a state solve or a product with the Hessian is not finite");
    }
  }

  /** Returns the multiple of that direction at which the path meets the radius. */
  double reach(double radius, Step step) {
    space.multiply(lengths, direction, scratch);
    along = space.dot(scratch, step.vector);
    squared = space.dot(scratch, direction);
    double left = Math.max(0, radius * radius - step.length * step.length);
    double root = Math.sqrt(along * along + squared * left);
    return along > 0 ? left / (along + root) : (root - along) / squared;
  }

  /** Goes α times that direction. */
  void advance(double alpha, Step step) {
    space.axpy(alpha, direction, step.vector);
    step.length =
        Math.sqrt(Math.max(0, step.length * step.length + alpha * (2 * along + alpha * squared)));
    decrease -= alpha * (slope + 0.5 * alpha * curvature);
  }

  /** Lets the gradient follow that move, at one transposed solve. */
  void follow(Elimination solves, double alpha, Accuracy accuracy, Step step) {
    solves.reduce(product, accuracy, q, scratch);
    space.axpy(alpha, q, step.multipliers);
    space.axpy(alpha, product, leftover);
    controls.gather(product, image);
    space.axpy(alpha, image, gradient);
  }

  /**
   * Makes up for what the solves so far have left of the state equation and its adjoint, and
   * returns by how much the decrease was overrated.
   */
  double refine(Elimination solves, Operator hessian, Accuracy accuracy, Step step) {
    space.fill(0, direction);
    solves.returnState(step.vector, accuracy, direction);
    space.axpy(1, direction, step.vector);
    space.multiply(lengths, step.vector, scratch);
    step.length = Math.sqrt(space.dot(scratch, step.vector));
    hessian.apply(direction, product);
    controls.gather(leftover, image);
    space.axpy(1, product, leftover);
    solves.reduce(leftover, accuracy, q, scratch);
    space.axpy(1, q, step.multipliers);
    controls.expand(image, product);
    space.combine(1, leftover, -1, product, product);
    controls.gather(product, image);
    space.axpy(1, image, gradient);
    controls.expand(image, product);
    double loss = 0.5 * space.dot(product, step.vector);
    decrease -= loss;
    return loss;
  }

  /** Returns the slope at the start of the last direction. */
  double slope() {
    return slope;
  }

  /** Returns the curvature along the last direction. */
  double curvature() {
    return curvature;
  }

  /** Returns how far the model has fallen along the path. */
  double decrease() {
    return decrease;
  }
}
