package fletcher.core.internal.policy;

import fletcher.core.internal.barrier.Barrier;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.standard.Limits;
import fletcher.core.internal.standard.Noise;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.internal.standard.Sums;
import fletcher.core.problem.Metric;
import fletcher.core.run.Options;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The first-order test of {@code Options.withTolerance}, which holds or fails in any units.
 *
 * <p>With X = ‖x‖, the product dual · X is the most that the Lagrangian changes, to first order,
 * over a move as long as x. It is judged against F, the size of the terms of f at x. F does not
 * depend on the metric, and a large price on a variable that is zero adds nothing to it.
 */
public final class Stopping {
  /** A variable counts as at least this share of its typical size, so that zero can be reached. */
  private static final double LEAST_SIZE = 1e-4;

  /** Likewise in the curved and the linear terms of f, which an overrated size would inflate. */
  private static final double LEAST_CURVED_SIZE = 1e-8;

  private static final double LEAST_LINEAR_SIZE = 1e-12;

  /** The share of a derivative that rounding may leave in its residual. */
  private static final double ROUNDING = 1e-14;

  /** The share of f's terms that rounding in the problem's functions could explain. */
  private static final double NOISE = 1e-11;

  /** A bound takes up to this multiple of its present multiplier out of the residual. */
  private static final double MULTIPLIER_ROOM = 3;

  /** The duality gap is this share of ε F at most, as f is often well below its terms. */
  private static final double GAP_SHARE = 0.1;

  /** Where steps are exact, a much smaller gap costs one more of them. */
  private static final double CHEAP_GAP_SHARE = 1e-3;

  /** Linear terms count less in the gap, since a large one may only shift f by a constant. */
  private static final double LINEAR_SHARE = 0.01;

  /** Where f is far below its terms, as in a good fit, the gap follows it down to this share. */
  private static final double FIT_SHARE = 1e-4;

  /** f is right to this multiple of ε, or else to ε times the next shares of its terms. */
  private static final double OBJECTIVE = 10;

  private static final double ZERO = 1e-11;
  private static final double CHEAP_ZERO = 1e-16;

  /** A sum of curved terms that cancel is known to this share of them. */
  private static final double CURVED_NOISE = 1e-14;

  /** The default limit on the violation in the problem's own units, as a multiple of ε. */
  private static final double VIOLATION = 100;

  /** Rounding in c moves f by about this share of its linear terms, and less of the others. */
  private static final double LAST_SHIFT = 1e-11;

  /** c is known to about what a change of x by this share does to it. */
  private static final double LAST_DIGITS = 1e-12;

  /** The last digit of y may be worth this many times the tolerance. */
  private static final double LAST_DIGIT_OF_Y = 100;

  private final StandardForm form;
  private final Space space;
  private final Options options;
  private final Barrier barrier;
  private final PublishedTest published;
  private double tolerance;

  /** The multipliers of the constraints and of the bounds at the last point measured. */
  public final double[] y;

  public final double[] z;

  private double primal = Double.NaN;
  private double dual = Double.NaN;
  private double gap;
  private double objective;
  private double size;
  private double leastTerms;
  private double linearTerms;
  private double curvedTerms;

  public Stopping(StandardForm form, Options options, Barrier barrier) {
    this.form = form;
    this.options = options;
    this.barrier = barrier;
    space = form.space();
    published = new PublishedTest(space, options.tolerance());
    tolerance = options.tolerance();
    y = new double[form.constraints()];
    z = new double[form.limits().size()];
  }

  /** Measures a new current point, with three vectors of scratch. */
  public void measure(PenaltyPoint point, double[] a, double[] b, double[] g) {
    Site site = point.site();
    double[] x = site.x();
    Metric metric = form.limits().exist() ? form.metricAt(x) : point.duals().metric();
    space.copy(x, g);
    Arrays.fill(g, form.userVariables(), g.length, 0);
    size = Math.max(form.units().norm(metric, g, a, b), LEAST_SIZE * form.units().length());
    double curved = options.publishedTest() ? 0 : curvedTerms(point, a, b);
    double distance = point.primal();
    if (form.limits().exist()) {
      double unmet = point.delta() * point.delta() * space.norm(point.normal.q);
      distance = Math.hypot(form.units().norm(metric, point.normal.p, a, b), unmet);
    }
    site.gradient(g);
    double residual = point.dual();
    if (form.limits().exist() || !form.route().usesOwnSolves()) {
      residual = unexplained(point, metric, g, a, b);
    }
    // Nothing is stored until no product can end the solve any more.
    space.copy(point.y, y);
    primal = distance;
    dual = residual;
    curvedTerms = curved;
    objective = point.objective();
    double slopes = Sums.of(space, form.userVariables(), (from, to) -> slopes(g, from, to));
    leastTerms = LEAST_LINEAR_SIZE * Math.min(slopes, form.units().gain());
    linearTerms = sizeOfTerms(g, x, form.userVariables()) + leastTerms;
    if (linearTerms == 0) {
      // The gradient vanishes, so multipliers of zero show that the point is stationary.
      space.fill(0, y);
      Arrays.fill(z, 0);
      dual = 0;
      gap = 0;
    }
  }

  /** Returns Σ|xᵢ(H x)ᵢ|, without the barrier's part of H. */
  private double curvedTerms(PenaltyPoint point, double[] x, double[] hx) {
    double[] at = point.site().x();
    boolean ofFields = form.route().usesOwnSolves();
    space.forRange(x.length, 4, (part, from, to) -> awayFromZero(at, x, from, to));
    Arrays.fill(x, form.userVariables(), x.length, 0);
    for (int i : form.limits().fixed()) {
      x[i] = 0;
    }
    if (!ofFields) {
      // Random signs keep the terms of a square from cancelling, but would inflate a stiffness.
      new Noise(space).fill(i -> x[i], x);
    }
    // Without a state equation to bound them, y and H can grow without limit near a singular J.
    Operator hessian =
        ofFields ? point.hessian() : point.site().hessianOrDifferences(1, new double[y.length]);
    hessian.apply(x, hx);
    return sizeOfTerms(x, hx, x.length);
  }

  private void awayFromZero(double[] x, double[] out, int from, int to) {
    for (int i = from; i < to; i++) {
      out[i] = x[i] + Math.copySign(LEAST_CURVED_SIZE * form.size(i), x[i]);
    }
  }

  private double slopes(double[] g, int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += Math.abs(g[i]) * form.size(i);
    }
    return sum;
  }

  /** Returns Σ|aᵢbᵢ| over the finite ones among the leading terms. */
  private double sizeOfTerms(double[] a, double[] b, int count) {
    return Sums.of(
        space,
        count,
        (from, to) -> {
          double sum = 0;
          for (int i = from; i < to; i++) {
            double term = Math.abs(a[i] * b[i]);
            sum += term < Double.POSITIVE_INFINITY ? term : 0;
          }
          return sum;
        });
  }

  /** Gives the bounds and rounding their part of ∇f − A y, and returns the norm of the rest. */
  private double unexplained(
      PenaltyPoint point, Metric metric, double[] g, double[] r, double[] scratch) {
    Site site = point.site();
    double[] x = site.x();
    if (form.route().usesOwnSolves()) {
      space.copy(point.tangent.wp, r);
      barrier.addGradient(x, -barrier.mu(), r);
    } else {
      // Near a singular Jacobian y can be so large that only a fresh residual is to be believed.
      site.adjointProduct(point.y, r);
      space.combine(1, g, -1, r, r);
    }
    Limits limits = form.limits();
    double sum = 0;
    for (int i = 0; i < z.length; i++) {
      double distance = r[i] > 0 ? x[i] - limits.lower(i) : limits.upper(i) - x[i];
      if (limits.isFixed(i) || distance <= 4 * Math.ulp(x[i])) {
        z[i] = r[i];
      } else if (Double.isFinite(distance)) {
        double own = (r[i] > 0 ? point.duals().lower() : point.duals().upper())[i];
        double most = MULTIPLIER_ROOM * Math.max(own, barrier.central(i, distance));
        z[i] = Math.max(-most, Math.min(r[i], most));
        sum += Math.abs(z[i]) * distance;
      } else {
        z[i] = 0;
      }
      r[i] -= z[i];
    }
    gap = limits.exist() ? space.sum(sum) : 0;
    for (int i = 0; i < r.length; i++) {
      r[i] = Math.abs(r[i]) > ROUNDING * Math.abs(g[i]) ? r[i] : 0;
    }
    metric.applyInverse(r, scratch);
    return Math.sqrt(Math.abs(space.dot(r, scratch)));
  }

  /** Returns whether the measured point passes. The vector is scratch. */
  public boolean holds(PenaltyPoint point, double sigma, double penaltyGradient, double[] scratch) {
    if (options.publishedTest()) {
      return published.holds(point, sigma, penaltyGradient, scratch);
    }
    return primal <= primalTolerance()
        && dual <= dualTolerance()
        && gap <= gapTolerance()
        && Math.abs(point.lagrangianShift())
            <= objectiveTolerance()
                + LAST_SHIFT * (linearTerms + Math.sqrt(LAST_SHIFT) * curvedTerms)
        && meetsViolationLimit(point.site(), scratch)
        && hasSoundMultipliers(point.site(), scratch);
  }

  /** Returns whether c holds in the user's own units too, as far as rounding lets it. */
  public boolean meetsViolationLimit(Site site, double[] scratch) {
    double limit = violationLimit();
    if (site.violation() <= limit) {
      return true;
    }
    // A row's terms can cancel in one random product, but hardly in two.
    Noise noise = new Noise(space);
    double[] x = site.x();
    double[] first = new double[y.length];
    double[] second = new double[y.length];
    site.jacobianProduct(noise.fill(i -> LAST_DIGITS * x[i], scratch), first);
    site.jacobianProduct(noise.fill(i -> LAST_DIGITS * x[i], scratch), second);
    IntPredicate exceeds =
        j ->
            Math.abs(site.c()[j])
                > Math.max(limit * form.rowFactor(j), Math.hypot(first[j], second[j]));
    return !space.any(IntStream.range(0, y.length).anyMatch(exceeds));
  }

  /** Returns the most that a constraint may be off in the user's own units. */
  public double violationLimit() {
    return options.violationTolerance().orElse(VIOLATION * options.tolerance());
  }

  /** Near a singular Jacobian y can grow until its last digit decides the residual. */
  private boolean hasSoundMultipliers(Site site, double[] scratch) {
    if (form.route().usesOwnSolves()) {
      return true;
    }
    site.adjointProduct(new Noise(space).fill(j -> Math.ulp(y[j]), new double[y.length]), scratch);
    double[] weights = form.metricAt(site.x()).diagonal();
    double[] g = new double[scratch.length];
    site.gradient(g);
    double sum = 0;
    for (int i = 0; i < scratch.length; i++) {
      double own = Math.max(Math.abs(g[i]), i < z.length ? Math.abs(z[i]) : 0);
      sum +=
          Math.abs(scratch[i]) < Math.sqrt(ROUNDING) * own
              ? 0
              : scratch[i] * scratch[i] / weights[i];
    }
    return Math.sqrt(space.sum(sum)) <= LAST_DIGIT_OF_Y * dualTolerance();
  }

  /** Changes to the tolerance for runs that rounding has stopped, and returns whether it is new. */
  public boolean loosen() {
    double old = tolerance;
    tolerance = Math.max(old, options.acceptableTolerance());
    return tolerance > old;
  }

  public double tolerance() {
    return tolerance;
  }

  public double primalTolerance() {
    return tolerance * size;
  }

  public double dualTolerance() {
    double firstOrder = tolerance * terms() / size;
    // Without an exact step to ask, the squared residual must stand for what is left to gain.
    return form.hasCheapSteps()
        ? firstOrder
        : Math.min(firstOrder, Math.sqrt(objectiveTolerance()));
  }

  /** Returns the most that the bounds' multipliers times their gaps may add up to. */
  public double gapTolerance() {
    double terms = curvedTerms + LINEAR_SHARE * linearTerms;
    double share = form.hasCheapSteps() ? CHEAP_GAP_SHARE : GAP_SHARE;
    double least = terms() > 0 ? leastTerms : tolerance * form.units().gain();
    return Math.min(
            tolerance * share * Math.min(terms, Math.abs(objective) + FIT_SHARE * terms),
            objectiveTolerance())
        + tolerance * least
        + lastDigits();
  }

  /**
   * Returns how far f may be from its minimum. F grows with the distance of x from its origin, as
   * for a time stamp or a pressure, so it counts here only where f is zero up to rounding.
   */
  public double objectiveTolerance() {
    return tolerance
        * (OBJECTIVE * Math.abs(objective) + (form.hasCheapSteps() ? CHEAP_ZERO : ZERO) * terms());
  }

  /** Returns a change of φ that rounding in the problem's functions could explain. */
  public double noise(PenaltyPoint point) {
    return NOISE * (Math.abs(point.objective()) + linearTerms) + CURVED_NOISE * curvedTerms;
  }

  /** Returns how far the last digits of x move f. No smaller gain or gap can be told from zero. */
  public double lastDigits() {
    return 4 * Math.ulp(linearTerms);
  }

  /** Returns F. */
  public double terms() {
    return linearTerms + curvedTerms;
  }

  public double primal() {
    return primal;
  }

  public double dual() {
    return dual;
  }

  /**
   * Returns the dual residual with the gap's share in it, so that it vanishes at solutions only.
   */
  public double optimality() {
    return Math.hypot(dual, gap / size);
  }

  public double gap() {
    return gap;
  }

  /** Returns X. */
  public double size() {
    return size;
  }
}
