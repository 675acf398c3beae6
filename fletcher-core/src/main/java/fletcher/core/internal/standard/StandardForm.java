package fletcher.core.internal.standard;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.PointRefusedException;
import fletcher.core.run.Options;
import fletcher.krylov.space.Space;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A problem as: minimize f(x) subject to c(x) = 0 and l ≤ x ≤ u.
 *
 * <p>Inequalities get slacks and a maximization changes sign. At its {@link #start} every problem
 * gets its {@link Units} and its {@link Route}, so nothing after this asks what it came with.
 */
public final class StandardForm implements AutoCloseable {
  /**
   * Up to this many variables, Krylov methods finish in few products even without a preconditioner.
   */
  private static final int SMALL = 100;

  /** A slack further than this many times its size from any bound counts as free. */
  private static final double FARTHEST_SLACK = 1e6;

  private final boolean small;
  private final Declaration given;
  private final Options options;
  private final Space space;
  private final int userVariables;
  private final int constraints;
  private final Counts counts;
  private final Limits limits;
  private final StatePlaces state;

  private final Deque<double[]> sparePoints = new ArrayDeque<>();
  private final Deque<double[]> spareResiduals = new ArrayDeque<>();
  private final List<Site> openSites = new ArrayList<>();

  private double[] earlierSizes = {};
  private Units units;
  private Route route = Route.PRECONDITIONED;
  private Runnable watcher = () -> {};

  /** The weight of each slack at its bound: one over the squared norm of its row. */
  final double[] slackWeights;

  final Rows rows;

  /** Scratch for the user's part of a vector with slacks. */
  final double[] head;

  final double[] headOut;

  /** Counts every call on the problem in {@code counts}. */
  public StandardForm(Declaration given, Options options, Counts counts) {
    this.given = given;
    this.options = options;
    this.counts = counts;
    space = given.space;
    userVariables = given.variables;
    constraints = given.constraints;
    state = given.state;
    small = space.sum(userVariables) <= SMALL;
    rows = new Rows(userVariables, given.constraintBounds);
    slackWeights = ones(rows.slackRows.length);
    head = new double[slackWeights.length > 0 ? userVariables : 0];
    headOut = new double[head.length];
    limits = Limits.of(space, given.variableBounds, userVariables, slackWeights.length);
    units =
        Units.provisional(
            space,
            userVariables,
            sense(),
            given.metric != null ? given.metric : Metric.ofDiagonal(ones(userVariables)));
  }

  private static double[] ones(int length) {
    double[] vector = new double[length];
    Arrays.fill(vector, 1);
    return vector;
  }

  /**
   * Evaluates the first point, which fixes the units, the route and the slacks. It is called once.
   *
   * @param margin how far inside their bounds the variables are moved, relative to their size
   * @param forced the route, or null to have it chosen
   */
  public Site start(double[] userX, double margin, @Nullable Route forced) {
    Lengths.require("start", userX.length, userVariables);
    return new Opening(this, options, margin).open(userX, forced);
  }

  /** Evaluates the start and does no more, for a solve that ends before it has begun. */
  public Site firstPoint(double[] userX, double margin) {
    return new Opening(this, options, margin).firstUsable(userX);
  }

  void adopt(Units chosen) {
    units = chosen;
  }

  void adopt(Route chosen) {
    route = chosen;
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
      user =
          given.problem.evaluate(x.length == userVariables ? x : Arrays.copyOf(x, userVariables));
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

  /** Sets what runs before each product and state solve. It may throw, on all ranks alike. */
  public void watch(Runnable watcher) {
    this.watcher = watcher;
  }

  /** Runs the watcher, as long computations do now and then. */
  public void tick() {
    watcher.run();
  }

  void markStale(double value) {
    Arrays.fill(headOut, value);
  }

  /** Returns W at x, without any term for the bounds. */
  public Metric metricAt(double[] x) {
    Metric user = units.metricAt(x);
    if (slackWeights.length == 0) {
      return user;
    }
    double[] weights = new double[slackWeights.length];
    for (int k = 0; k < weights.length; k++) {
      // A slack far from its bounds should neither hold back a step nor carry a multiplier.
      int i = userVariables + k;
      double far = 1 + Math.min(limits.gap(i, x[i]) / size(i), FARTHEST_SLACK);
      weights[k] = slackWeights[k] / (far * far);
    }
    return new SlackMetric(user, weights);
  }

  /** Returns the typical size of a variable or a slack. */
  public double size(int i) {
    double weight = i < userVariables ? units.weights[i] : slackWeights[i - userVariables];
    return units.share() / Math.sqrt(weight);
  }

  /** Returns the user's multipliers for those of the standard form. */
  public double[] toUserMultipliers(double[] y) {
    double[] user = new double[constraints];
    space.scale(1 / objectiveFactor(), rows.scale(y, user), user);
    return user;
  }

  /** Returns the standard form's multipliers for the user's. */
  public double[] fromUserMultipliers(double[] user) {
    Lengths.require("startMultipliers", user.length, constraints);
    double[] y = new double[constraints];
    Arrays.setAll(y, i -> user[i] * objectiveFactor() / rows.factor(i));
    return y;
  }

  /** Returns the factor from the user's value of a constraint to ours. */
  public double rowFactor(int row) {
    return rows.factor(row);
  }

  /** Returns whether the state has equations alone to meet, and no bound holds it. */
  public boolean hasFreeState() {
    boolean held = hasInequalityInState();
    for (int k = 0; limits.exist() && k < state.size() && !held; k++) {
      held = state.place(k) >= limits.size() || Double.isFinite(limits.gap(state.place(k), 0));
    }
    return !space.any(held);
  }

  /** Returns whether an exact Newton step costs little: by a factorization, or for want of size. */
  public boolean hasCheapSteps() {
    return route == Route.FACTORED || (route == Route.PLAIN && small);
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

  public StatePlaces state() {
    return state;
  }

  public boolean hasExplicitLinear() {
    return given.hasExplicitLinear;
  }

  public IntPredicate explicitLinear() {
    return given.problem::isExplicitLinear;
  }

  public Limits limits() {
    return limits;
  }

  public Units units() {
    return units;
  }

  public Route route() {
    return route;
  }

  /** Returns the factor from the user's f to ours, negative in a maximization. */
  public double objectiveFactor() {
    return units.objectiveFactor();
  }

  public Counts counts() {
    return counts;
  }

  double sense() {
    return given.problem.maximizes() ? -1 : 1;
  }

  double operatorError() {
    return given.operatorError;
  }

  /** Returns the size that a variable had when the units were last read, or 0. */
  double earlierSize(int variable) {
    return earlierSizes.length > 0 ? earlierSizes[variable] : 0;
  }

  /** Makes the start's units keep at least the given sizes. */
  public void inherit(double[] sizes) {
    earlierSizes = sizes;
  }

  /** Returns the size that the problem gives for a variable, or 0. */
  double givenScale(int variable) {
    return given.scale(variable);
  }

  public boolean hasOwnMetric() {
    return given.metric != null;
  }

  /** Returns whether an inequality stands among the equations of the state. */
  public boolean hasInequalityInState() {
    return space.any(slackWeights.length > 0 && rows.slackRows[0] < state.size());
  }

  /** Returns whether the state at x was given a value, and not left at zero. */
  public boolean isStateGiven(double[] x) {
    return space.any(IntStream.range(0, state.size()).anyMatch(k -> x[state.place(k)] != 0));
  }

  /** Returns whether the rows have length 1, so that ‖c‖ treats them alike. */
  public boolean hasScaledRows() {
    return rows.isScaled();
  }
}
