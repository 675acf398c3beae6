package fletcher.core.internal.standard;

import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.PointRefusedException;
import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import fletcher.krylov.space.Space;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A problem as: minimize f(x) subject to c(x) = 0 and l ≤ x ≤ u.
 *
 * <p>Inequalities get slacks and a maximization changes sign. A problem that brings neither a
 * metric nor a preconditioner has said nothing about its units, and is scaled.
 */
public final class StandardForm implements AutoCloseable {
  /** A slack's weight in the metric, before its distance from its bounds adds to it. */
  private static final double SLACK_WEIGHT = 1e-12;

  /** A start does not hold its slacks, and one taken from c(x) may lie on its bound. */
  private static final double LEAST_SLACK_MARGIN = 1e-8;

  private final Problem problem;
  private final Space space;
  private final int userVariables;
  private final int constraints;
  private final Counts counts = new Counts();
  private final Limits limits;
  private final boolean hasMetric;
  private final Metric metric;
  private final boolean mayScale;
  private final Deque<double[]> sparePoints = new ArrayDeque<>();
  private final Deque<double[]> spareResiduals = new ArrayDeque<>();
  private final List<Site> openSites = new ArrayList<>();
  private boolean scaled;
  private double objectiveFactor;

  final Rows rows;

  /** Scratch for the user's part of a vector with slacks. */
  final double[] head;

  final double[] headOut;

  public StandardForm(Problem problem, Options options) {
    this.problem = problem;
    space = problem.space();
    userVariables = problem.variables();
    constraints = problem.constraints();
    if (userVariables < 0 || constraints < 0) {
      throw new IllegalArgumentException("variables() and constraints() must not be negative");
    }
    Optional<Bounds> ranges = problem.constraintBounds();
    ranges.ifPresent(r -> Lengths.require("constraintBounds()", r.size(), constraints));
    rows = new Rows(userVariables, ranges.orElse(null));
    int slacks = rows.slackRows.length;
    head = new double[slacks > 0 ? userVariables : 0];
    headOut = new double[head.length];
    limits = limitsOf(problem.variableBounds().orElse(null));

    Optional<Metric> own = options.euclidean() ? Optional.empty() : problem.metric();
    own.ifPresent(w -> Lengths.require("metric().diagonal()", w.diagonal().length, userVariables));
    hasMetric = own.isPresent();
    Metric user = own.orElseGet(() -> Metric.ofDiagonal(filled(userVariables, 1)));
    metric = slacks == 0 ? user : new SlackMetric(user, filled(slacks, SLACK_WEIGHT));
    objectiveFactor = problem.maximizes() ? -1 : 1;
    // A given σ, ρ or δ refers to the problem as written.
    mayScale =
        !hasMetric
            && !options.euclidean()
            && options.penalty().isEmpty()
            && options.regularization().isEmpty()
            && options.quadraticPenalty() == 0
            && space.communicator().size() == 1;
  }

  private Limits limitsOf(@Nullable Bounds bounds) {
    boolean bounded = rows.slackRows.length > 0;
    if (bounds != null) {
      Lengths.require("variableBounds()", bounds.size(), userVariables);
      for (int i = 0; i < userVariables && !bounded; i++) {
        bounded = Double.isFinite(bounds.lower(i)) || Double.isFinite(bounds.upper(i));
      }
    }
    if (!space.any(bounded)) {
      return Limits.NONE;
    }
    Limits all = Limits.free(variables());
    for (int i = 0; bounds != null && i < userVariables; i++) {
      all.set(i, bounds, i, 1);
    }
    return all;
  }

  private static double[] filled(int length, double value) {
    double[] vector = new double[length];
    Arrays.fill(vector, value);
    return vector;
  }

  /**
   * Evaluates the first point, which fixes the scaling and the slacks.
   *
   * @param margin how far inside its bounds the point is moved, relative to their size
   */
  public Site start(double[] userX, double margin) {
    Lengths.require("start", userX.length, userVariables);
    double[] x = Arrays.copyOf(userX, variables());
    limits.push(x, 0, margin);
    if (!Double.isFinite(space.maxAbs(x))) {
      return new Site(this, x, "the start is not finite");
    }
    Site site = open(x);
    if (site.isRefused()) {
      return site;
    }
    Evaluation user = site.user();
    if (mayScale
        && user.stateSolver().isEmpty()
        && user.preconditioner(userPart(metric)).isEmpty()) {
      scaled = true;
      objectiveFactor *= Scaling.ofObjective(user, userVariables, space);
      Scaling.ofRows(user, userVariables, constraints, counts).ifPresent(rows::scaleBy);
    }
    if (rows.slackRows.length > 0) {
      rows.boundSlacks(limits);
      double[] c = new double[constraints];
      user.constraints(c);
      for (int k = 0; k < rows.slackRows.length; k++) {
        int row = rows.slackRows[k];
        x[userVariables + k] = Double.isFinite(c[row]) ? rows.factor(row) * c[row] : 0;
      }
      limits.push(x, userVariables, Math.max(margin, LEAST_SLACK_MARGIN));
    }
    return site.withResiduals(borrow(spareResiduals, constraints));
  }

  /** Evaluates a copy of x. */
  public Site evaluate(double[] x) {
    return evaluate(x, 0, x);
  }

  /** Evaluates x + length · step, kept strictly inside the bounds against rounding. */
  public Site evaluate(double[] x, double length, double[] step) {
    double[] next = borrow(sparePoints, variables());
    space.combine(1, x, length, step, next);
    for (int i = 0; i < limits.size(); i++) {
      next[i] = limits.inside(i, next[i]);
    }
    if (!Double.isFinite(space.maxAbs(next))) {
      return new Site(this, next, "x is not finite");
    }
    Site site = open(next);
    return site.isRefused() ? site : site.withResiduals(borrow(spareResiduals, constraints));
  }

  private Site open(double[] x) {
    counts.evaluations++;
    Evaluation user = null;
    String reason = "on another rank";
    try {
      user = problem.evaluate(x.length == userVariables ? x : Arrays.copyOf(x, userVariables));
    } catch (PointRefusedException refusal) {
      reason = String.valueOf(refusal.getMessage());
    }
    if (!space.any(user == null) && user != null) {
      Site site = new Site(this, x, user);
      openSites.add(site);
      return site;
    }
    if (user != null) {
      user.close();
    }
    return new Site(this, x, "the problem refused the point (" + reason + ")");
  }

  private static double[] borrow(Deque<double[]> spares, int length) {
    return spares.isEmpty() ? new double[length] : spares.pop();
  }

  /** Closes every evaluation that is still open, as after an exception. */
  @Override
  public void close() {
    List.copyOf(openSites).forEach(Site::close);
  }

  void recycle(Site site) {
    openSites.remove(site);
    double[] residuals = site.c();
    sparePoints.push(site.x());
    if (residuals.length == constraints) {
      spareResiduals.push(residuals);
    }
  }

  static Metric userPart(Metric metric) {
    return metric instanceof SlackMetric withSlacks ? withSlacks.user : metric;
  }

  /** Returns the user's multipliers for those of the standard form. */
  public double[] toUserMultipliers(double[] y) {
    double[] user = new double[constraints];
    Arrays.setAll(user, i -> y[i] * rows.factor(i) / objectiveFactor);
    return user;
  }

  /** Returns the standard form's multipliers for the user's. */
  public double[] fromUserMultipliers(double[] user) {
    Lengths.require("startMultipliers", user.length, constraints);
    double[] y = new double[constraints];
    Arrays.setAll(y, i -> user[i] * objectiveFactor / rows.factor(i));
    return y;
  }

  /** Returns the largest entry of a change of c, in the units of the user's constraints. */
  public double largestInUserUnits(double[] change) {
    double largest = 0;
    for (int i = 0; i < change.length; i++) {
      largest = Math.max(largest, Math.abs(change[i]) / rows.factor(i));
    }
    return space.max(largest);
  }

  public Space space() {
    return space;
  }

  /** Returns the number of variables, slacks included. */
  public int variables() {
    return userVariables + rows.slackRows.length;
  }

  public int userVariables() {
    return userVariables;
  }

  public int constraints() {
    return constraints;
  }

  /** Returns the constraint that a slack variable belongs to. */
  public int rowOfSlack(int variable) {
    return rows.slackRows[variable - userVariables];
  }

  /** Returns what the problem has to say on the returned point. */
  public List<String> notices(double[] x) {
    return problem.notices(Arrays.copyOf(x, userVariables));
  }

  public IntPredicate explicitLinear() {
    return problem::isExplicitLinear;
  }

  public Limits limits() {
    return limits;
  }

  /** Returns whether this is the relaxation of another problem. */
  public boolean isElastic() {
    return problem instanceof Elastic;
  }

  /** Returns W without any term for the bounds. */
  public Metric metric() {
    return metric;
  }

  /** Returns whether W is the problem's own. */
  public boolean hasMetric() {
    return hasMetric;
  }

  /** Returns whether the solver chose the units; known once the start is evaluated. */
  public boolean isScaled() {
    return scaled;
  }

  /** Returns the factor from the user's f to ours, negative in a maximization. */
  public double objectiveFactor() {
    return objectiveFactor;
  }

  public Counts counts() {
    return counts;
  }
}
