package fletcher.core.internal.standard;

import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Finds the metric that a problem with state solves has left out: the diagonal of ∇²f, which for a
 * PDE is the mass on the state and the regularization on the control. Where f has no curvature, the
 * rest of the field, or its effect on the state, gives the weight.
 */
final class FieldWeights {
  /** A control that f does not penalize weighs this share of its effect on the state. */
  private static final double SHARE_OF_EFFECT = 1e-2;

  /** Without a Hessian, the gradient is differenced over this share of a field's size. */
  private static final double SECANT = 1e-5;

  private final StandardForm form;
  private final Space space;
  private final Site start;
  private final IntPredicate isState;
  private final IntPredicate isControl;
  private final int n;
  private final double[] gradient;

  private FieldWeights(StandardForm form, Site start) {
    this.form = form;
    this.start = start;
    space = form.space();
    isState = form.state()::contains;
    isControl = isState.negate();
    n = form.userVariables();
    gradient = new double[n];
    start.user().gradient(gradient);
  }

  /** Returns positive weights. Collective. */
  static double[] of(StandardForm form, Site start, Magnitudes magnitudes) {
    return new FieldWeights(form, start).find(magnitudes);
  }

  private double[] find(Magnitudes magnitudes) {
    double[] weights = curvature(magnitudes);
    double[] x = start.x();
    double term = mean(i -> true, i -> Math.abs(gradient[i] * x[i]));
    term = positive(term, positive(Math.abs(start.user().objective()) / space.sum(n), 1));
    double ofState = mean(isState, i -> weights[i]);
    if (ofState == 0) {
      double[] c = new double[form.constraints()];
      start.user().constraints(c);
      double[] reached = response(c);
      ofState = positive(term / mean(isState, i -> x[i] * x[i] + reached[i] * reached[i]), 1);
    }
    fillGaps(isState, weights, ofState);
    double ofControl = mean(isControl, i -> weights[i]);
    if (ofControl == 0) {
      ofControl = positive(SHARE_OF_EFFECT * effectOfControl(weights), ofState);
    }
    fillGaps(isControl, weights, ofControl);
    return weights;
  }

  private double[] curvature(Magnitudes magnitudes) {
    double[] y = new double[form.constraints()];
    if (start.user().hessian(1, y).isPresent()) {
      return magnitudes.curvature(1, y);
    }
    // Where x and g are both zero nothing cancels, so any small step will do.
    double ofState = SECANT * positive(size(isState), SECANT * SECANT);
    double ofControl = SECANT * positive(size(isControl), SECANT * SECANT);
    double[] steps = new double[n];
    Arrays.setAll(steps, i -> isState.test(i) ? ofState : ofControl);
    return magnitudes.diagonalOf((v, out) -> secant(v, steps, out), steps.clone());
  }

  /** Writes about ∇²f v, by a difference in which no entry moves further than its step. */
  private void secant(double[] v, double[] steps, double[] out) {
    Limits limits = form.limits();
    double[] move = new double[form.variables()];
    double largest = 0;
    for (int i = 0; i < n; i++) {
      largest = Math.max(largest, Math.abs(v[i]) / steps[i]);
    }
    double length = 1 / space.max(largest);
    for (int i = 0; i < n; i++) {
      move[i] = length * v[i];
      // Only sizes are wanted, so an entry that meets a bound may go the other way.
      boolean blocked = limits.exist() && limits.clip(i, start.x()[i], move[i], 1) != move[i];
      move[i] = blocked ? -move[i] : move[i];
    }
    Arrays.fill(out, 0);
    try (Site nearby = form.evaluate(start.x(), 1, move)) {
      if (!nearby.isRefused()) {
        nearby.user().gradient(out);
        Arrays.setAll(out, i -> (out[i] - gradient[i]) / length);
      }
    }
  }

  /** Returns the size of a field at the start, or else the move that would change f by its size. */
  private double size(IntPredicate field) {
    double own = Math.sqrt(mean(field, i -> start.x()[i] * start.x()[i]));
    double slope = mean(field, i -> Math.abs(gradient[i])) * count(field);
    return positive(own, positive(Math.abs(start.user().objective()) / slope, 0));
  }

  /** Returns the squared norm of the state's change as the control rises by 1, for each entry. */
  private double effectOfControl(double[] weights) {
    double[] rise = new double[n];
    Arrays.setAll(rise, i -> isControl.test(i) ? 1 : 0);
    double[] force = new double[form.constraints()];
    form.counts().jacobian++;
    start.user().jacobianProduct(rise, force);
    double[] change = response(force);
    return mean(isState, i -> weights[i] * change[i] * change[i])
        * count(isState)
        / count(isControl);
  }

  /** Returns J_u⁻¹ times the leading entries of a force, among the variables. */
  private double[] response(double[] force) {
    double[] state = new double[form.state().size()];
    start
        .stateSolver()
        .ifPresent(solver -> solver.solve(Arrays.copyOf(force, state.length), state));
    double[] whole = new double[n];
    form.state().scatter(1, state, whole);
    return whole;
  }

  private void fillGaps(IntPredicate field, double[] weights, double weight) {
    Arrays.setAll(weights, i -> field.test(i) && weights[i] == 0 ? weight : weights[i]);
  }

  private double count(IntPredicate field) {
    return space.sum((double) IntStream.range(0, n).filter(field).count());
  }

  private double mean(IntPredicate field, IntToDoubleFunction entry) {
    double sum = IntStream.range(0, n).filter(field).mapToDouble(entry).sum();
    return Magnitudes.of(space.sum(sum) / count(field));
  }

  private static double positive(double value, double otherwise) {
    return value > 0 && Double.isFinite(value) ? value : otherwise;
  }
}
