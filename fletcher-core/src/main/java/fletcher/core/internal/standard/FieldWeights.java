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

  /** An entry whose weight is a guess counts as no more than this many typical ones. */
  private static final double MOST_TERMS = 10;

  /** Without a Hessian, the gradient is differenced over this share of a field's size. */
  private static final double SECANT = 1e-5;

  /** A difference below this share of a number is mostly its rounding error. */
  private static final double LOST = 1e-10;

  private final StandardForm form;
  private final Space space;
  private final Site start;
  private final IntPredicate isState;
  private final IntPredicate isControl;
  private final Noise noise;
  private final int n;
  private final double[] gradient;

  private FieldWeights(StandardForm form, Site start) {
    this.form = form;
    this.start = start;
    space = form.space();
    isState = form.state()::contains;
    isControl = isState.negate();
    noise = new Noise(space);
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
    if (!hasGaps(i -> true, weights)) {
      return weights;
    }
    double[] x = start.x();
    double[] c = new double[form.constraints()];
    start.user().constraints(c);
    double[] reached = response(c);
    double[] squares = new double[n];
    Arrays.setAll(squares, i -> x[i] * x[i] + reached[i] * reached[i]);
    if (mean(isState, i -> weights[i]) == 0) {
      double term = mean(i -> true, i -> Math.abs(gradient[i] * x[i]));
      term = positive(term, positive(Math.abs(start.user().objective()) / space.sum(n), 1));
      fillGaps(isState, weights, positive(term / mean(isState, i -> squares[i]), 1), squares, term);
    }
    if (hasGaps(isControl, weights)) {
      fillControl(weights, squares);
    }
    if (hasGaps(isState, weights)) {
      // An entry that starts at zero shows its units once the control moves.
      double term = positive(terms(weights, squares), 1) / count(isControl);
      double[] random = noise.fill(i -> Math.sqrt(term / weights[i]), new double[weights.length]);
      double[] moved = responseToControl(i -> random[i]);
      Arrays.setAll(squares, i -> squares[i] + moved[i] * moved[i]);
      double ofState = mean(isState, i -> weights[i]);
      fillGaps(isState, weights, ofState, squares, terms(weights, squares) / count(isState));
    }
    return weights;
  }

  private void fillControl(double[] weights, double[] squares) {
    double term = terms(weights, squares) / count(isControl);
    double[] x = start.x();
    if (mean(isControl, i -> weights[i]) == 0
        && mean(isControl, i -> squares[i]) > 0
        && effect(weights, i -> x[i])
            <= LOST * LOST * mean(isState, i -> weights[i] * x[i] * x[i])) {
      // A coefficient has no effect while the state is constant, but its start shows its size.
      double share =
          SHARE_OF_EFFECT * positive(Math.abs(start.user().objective()) / count(isControl), term);
      Arrays.setAll(weights, i -> isControl.test(i) ? positive(share / squares[i], 0) : weights[i]);
    }
    double weight = mean(isControl, i -> weights[i]);
    if (weight == 0) {
      weight = SHARE_OF_EFFECT * effect(weights, i -> 1) * count(isState) / count(isControl);
    }
    fillGaps(isControl, weights, positive(weight, mean(isState, i -> weights[i])), squares, term);
  }

  /** Returns the weighted mean square of the state's response to a change of the control. */
  private double effect(double[] weights, IntToDoubleFunction entry) {
    double[] change = responseToControl(entry);
    return mean(isState, i -> weights[i] * change[i] * change[i]);
  }

  /** Returns the state's squared norm in the weights found so far, or else the size of f. */
  private double terms(double[] weights, double[] squares) {
    double sum = mean(isState, i -> weights[i] * squares[i]) * count(isState);
    return Math.max(sum, Magnitudes.of(start.user().objective()));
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
    // An entry in larger units than the rest of its field needs a step of its own to be felt.
    double[] felt = new double[n];
    secant(steps, steps, felt);
    double term = Math.abs(start.user().objective()) / space.sum(n);
    for (int i = 0; i < n; i++) {
      double own = Math.abs(start.x()[i]);
      if (Math.abs(felt[i]) < LOST * Math.abs(gradient[i]) || steps[i] < LOST * own) {
        own = Math.max(own, Magnitudes.of(term / gradient[i]));
        steps[i] = Math.max(steps[i], SECANT * own);
      }
    }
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

  /** Returns the state's change, up to its sign, as the control changes by these entries. */
  private double[] responseToControl(IntToDoubleFunction entry) {
    double[] change = new double[n];
    Arrays.setAll(change, i -> isControl.test(i) ? entry.applyAsDouble(i) : 0);
    double[] force = new double[form.constraints()];
    form.counts().jacobian++;
    start.user().jacobianProduct(change, force);
    return response(force);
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

  private boolean hasGaps(IntPredicate field, double[] weights) {
    return space.any(IntStream.range(0, n).filter(field).anyMatch(i -> weights[i] == 0));
  }

  /** Gives the gaps one weight, or less where an entry's square shows that it has larger units. */
  private void fillGaps(
      IntPredicate field, double[] weights, double weight, double[] squares, double term) {
    for (int i = 0; i < n; i++) {
      if (field.test(i) && weights[i] == 0) {
        weights[i] = Math.min(weight, positive(MOST_TERMS * term / squares[i], weight));
      }
    }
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
