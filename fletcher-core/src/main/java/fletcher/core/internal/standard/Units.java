package fletcher.core.internal.standard;

import fletcher.core.problem.Metric;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;

/**
 * The units in which a solve sees its problem. They are read from the problem at its start, and
 * change with its own units, so that no step and no test does.
 *
 * <p>The metric W has the units of f per x². Lengths, the radius and both residuals are then roots
 * of f, and σ and δ are pure numbers.
 */
public final class Units {
  /** With sizes for a metric, f is scaled so that a typical term is this large. */
  private static final double TERM = 10;

  /** A given metric that misses the curvature of f by more than this has other units than f. */
  private static final double MISMATCH = 300;

  /** No size is taken beyond this, so that its square stays finite. */
  private static final double LARGEST_SIZE = 1e100;

  /** Sizes are read again once the terms of f have changed by one of these factors. */
  private static final double GROWN = 1e3;

  private static final double SHRUNK = 1e-6;

  private final Space space;
  private final int variables;
  private final Metric metric;

  /** The diagonal of W, which any thread may read. */
  final double[] weights;

  private final boolean followsSize;
  private double objectiveFactor;
  private double gain;
  private double length;
  private double share;

  private Units(Space space, int variables, double factor, Metric metric, boolean followsSize) {
    this.space = space;
    this.variables = variables;
    this.objectiveFactor = factor;
    this.metric = metric;
    weights = metric.diagonal();
    this.followsSize = followsSize;
  }

  private Units(StandardForm form, Metric metric, boolean followsSize) {
    this(form.space(), form.userVariables(), form.sense(), metric, followsSize);
  }

  /** Returns the units that stand until the start is evaluated. */
  static Units provisional(Space space, int variables, double sense, Metric metric) {
    Units units = new Units(space, variables, sense, metric, false);
    units.setLength(1);
    return units;
  }

  /** Returns the same units with a W that stays as it is. */
  Units withMetric(Metric other) {
    Units units = new Units(space, variables, objectiveFactor, other, false);
    units.gain = gain;
    units.setLength(length);
    return units;
  }

  /**
   * Reads the units at a start. Collective.
   *
   * @param metric the problem's own or the identity, as {@code given} tells
   * @param asWritten whether the options refer to the problem's own units, which must then stay
   */
  static Units read(
      StandardForm form, Site start, Metric metric, boolean given, boolean asWritten) {
    // A preconditioner written without a metric is one for the identity.
    if (given || asWritten || start.preconditioner(metric).isPresent()) {
      return new Units(form, metric, false).measure(form, start, !asWritten);
    }
    if (start.stateSolver().isPresent()) {
      double[] weights = FieldWeights.of(form, start, new Magnitudes(form, start.user(), false));
      return new Units(form, Metric.ofDiagonal(weights), false).measure(form, start, false);
    }
    TypicalSizes typical = new TypicalSizes(form, start, new Magnitudes(form, start.user(), true));
    double[] sizes = typical.find();
    double[] weights = new double[sizes.length];
    Arrays.setAll(weights, i -> weightOf(sizes[i]));
    Units units = new Units(form, Metric.ofDiagonal(weights), true);
    double term = typical.termOfObjective();
    units.objectiveFactor *= term > 0 ? powerOfTwo(TERM / term) : 1;
    units.setLength(Math.sqrt(units.space.sum(sizes.length)));
    units.gain = TERM * Math.max(1, typical.termCount());
    return units;
  }

  /** Rounds a factor to one that adds no rounding error. */
  static double powerOfTwo(double factor) {
    return Math.scalb(1.0, Math.getExponent(factor));
  }

  private static double weightOf(double size) {
    double bounded = Math.max(1 / LARGEST_SIZE, Math.min(size, LARGEST_SIZE));
    return 1 / (bounded * bounded);
  }

  /** Takes the gain from a step of steepest descent, and the length from that and from x. */
  private Units measure(StandardForm form, Site start, boolean mayScale) {
    double[] g = new double[variables];
    double[] step = new double[variables];
    gain = descent(form.limits(), start, g, step);
    double value = Magnitudes.of(start.user().objective());
    if (mayScale && gain > 0 && (gain > MISMATCH * value || value > MISMATCH * gain)) {
      double[] y = new double[form.constraints()];
      Operator hessian = start.user().hessian(1, y).orElse(null);
      double ratio = value > 0 ? gain / value : 1;
      if (hessian != null) {
        form.counts().hessian++;
        hessian.apply(step, g);
        ratio = Magnitudes.of(space.dot(step, g)) / gain;
      }
      if (ratio > MISMATCH || (ratio > 0 && ratio < 1 / MISMATCH)) {
        objectiveFactor *= powerOfTwo(1 / ratio);
        gain = descent(form.limits(), start, g, step);
      }
    }
    double reach =
        Math.max(norm(metric, Arrays.copyOf(start.x(), variables), g, step), Math.sqrt(gain));
    setLength(reach > 0 ? reach : distanceToState(form, start));
    gain = gain > 0 ? gain : length * length;
    return this;
  }

  /**
   * Returns gᵀW⁻¹g, where a bound caps what an entry can gain: a price adds nothing at its bound.
   */
  private double descent(Limits limits, Site start, double[] g, double[] step) {
    start.user().gradient(g);
    for (int i = 0; i < variables; i++) {
      g[i] = Math.copySign(Magnitudes.of(g[i]), g[i]) * objectiveFactor;
      if (limits.exist() && g[i] != 0) {
        double room = g[i] > 0 ? start.x()[i] - limits.lower(i) : limits.upper(i) - start.x()[i];
        double most = Math.sqrt(Math.abs(g[i]) * metric.diagonal()[i] * room);
        g[i] = room > Double.MIN_NORMAL ? Math.max(-most, Math.min(g[i], most)) : 0;
      }
    }
    metric.applyInverse(g, step);
    return Magnitudes.of(space.dot(g, step));
  }

  /** Returns how far the constraints pull a start at which x and g are zero, or else 1. */
  private double distanceToState(StandardForm form, Site start) {
    double[] c = new double[form.constraints()];
    start.user().constraints(c);
    StatePlaces places = form.state();
    double[] state = new double[places.size()];
    start.stateSolver().ifPresent(solver -> solver.solve(Arrays.copyOf(c, state.length), state));
    double sum = 0;
    for (int k = 0; k < state.length; k++) {
      sum += state[k] == 0 ? 0 : metric.diagonal()[places.place(k)] * state[k] * state[k];
    }
    double distance = Magnitudes.of(Math.sqrt(space.sum(sum)));
    return distance > 0 ? distance : 1;
  }

  private void setLength(double length) {
    this.length = length > 0 ? length : 1;
    share = this.length / Math.sqrt(Math.max(1, space.sum(variables)));
  }

  /** Returns ‖v‖ in W: exactly for a diagonal W, and otherwise a close lower bound. Collective. */
  public double norm(Metric in, double[] v, double[] scratch, double[] moreScratch) {
    space.multiply(in.diagonal(), v, scratch);
    double whole = space.dot(scratch, v);
    int exact = Math.min(in.diagonalVariables(), v.length);
    if (!space.any(exact < v.length)) {
      return Math.sqrt(whole);
    }
    // By Cauchy–Schwarz, ‖v‖ ≥ bᵀv / √(bᵀW⁻¹b) for any b, here on the coupled variables alone.
    double leading = 0;
    for (int i = 0; i < exact; i++) {
      leading += scratch[i] * v[i];
      scratch[i] = 0;
    }
    double coupled = space.dot(scratch, v);
    in.applyInverse(scratch, moreScratch);
    double bound = coupled == 0 ? 0 : coupled * coupled / Math.abs(space.dot(scratch, moreScratch));
    return Math.sqrt(space.sum(leading) + bound);
  }

  /** Returns W on the problem's own variables, at the start. */
  Metric metric() {
    return metric;
  }

  /** Returns W at x. One made of sizes follows a variable that outgrows its size. */
  Metric metricAt(double[] x) {
    if (!followsSize) {
      return metric;
    }
    double[] weights = new double[variables];
    Arrays.setAll(weights, i -> Math.min(metric.diagonal()[i], weightOf(Math.abs(x[i]))));
    return Metric.ofDiagonal(weights);
  }

  /** Returns whether sizes were read at a start whose f had terms far from the present ones. */
  public boolean isOutgrown(double terms, double dual, double firstTerms) {
    return followsSize
        && (terms > GROWN * gain
            || (terms > 0 && terms + dual * length < SHRUNK * Math.min(gain, firstTerms)));
  }

  /** Returns the factor from the user's f to ours, negative in a maximization. */
  public double objectiveFactor() {
    return objectiveFactor;
  }

  /** Returns about how much f could fall from the start. */
  public double gain() {
    return gain;
  }

  /** Returns the length of a step that changes every variable by its size. */
  public double length() {
    return length;
  }

  /** Returns one variable's share of that length. Over the root of its weight, it is its size. */
  public double share() {
    return share;
  }
}
