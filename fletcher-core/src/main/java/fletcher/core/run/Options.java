package fletcher.core.run;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a solve. Options are immutable: each {@code withX} returns a changed copy, and
 * throws {@link IllegalArgumentException} for a value out of range. {@code fletcher.core.Penalty}
 * defines the penalty function φ and its parameters σ, ρ and δ, and {@code Evaluation} the
 * operators A and S. Numbers in parentheses are equations of the paper by Estrin, Friedlander,
 * Orban and Saunders. Later releases may add constants to the enums.
 */
public final class Options {
  /** How the augmented systems (4.8) are solved. Each choice solves every kind of system. */
  public enum Method {
    /**
     * LSQR with a preconditioner, steps in the control alone with costly state solves, and LDLᵀ
     * with the Jacobian's entries. The solver changes among them if one is slow.
     */
    AUTOMATIC,
    /** LSQR. */
    LSQR,
    /** LSLQ. */
    LSLQ,
    /** CRAIG. */
    CRAIG,
    /** LNLQ, with the transfer to CRAIG. */
    LNLQ,
    /** FGMRES on the whole system, for preconditioners that vary. */
    FGMRES,
    /** Corrected semi-normal equations. Needs the Jacobian's entries and a diagonal metric. */
    SEMI_NORMAL,
    /** Sparse quasi-definite LDLᵀ. Needs the Jacobian's entries and a diagonal metric. */
    LDL
  }

  /** What stands for the Hessian of φ in the trust region. */
  public enum Hessian {
    /** The two diagonal blocks of B₂ taken apart, at one solve per product. */
    SPLIT,
    /** B₁ of (4.6a). Needs the constraints' curvature S. */
    B1,
    /** B₂ of (4.6b). */
    B2,
    /** Limited-memory BFGS, which needs no second derivatives. */
    QUASI_NEWTON,
    /** Limited-memory BFGS at first, and B₂ once the gradient is small or progress slow. */
    HYBRID
  }

  /** What an iterative solve stops on. */
  public enum InnerStop {
    /** A bound on the error where σ_min is proven, and an estimate of it elsewhere. */
    AUTOMATIC,
    /** The residual, (9.2a). */
    RESIDUAL,
    /** A certified bound on the error, (9.2b). Needs a proven σ_min or exact state solves. */
    ERROR
  }

  /** How σ changes. */
  public enum PenaltyRule {
    /** It follows the decrease that each step predicts. */
    AUTOMATIC,
    /** It rises or falls to keep primal and dual within a factor of 100 (section 8). */
    BALANCED,
    /** It keeps its first value. */
    FIXED
  }

  /** Changed only between a copy and its publication in a final field. */
  private static final class Values implements Cloneable {
    double tolerance = Double.NaN;
    double acceptableTolerance = Double.NaN;
    double violationTolerance = Double.NaN;
    int iterationLimit = 3000;
    @Nullable Duration timeLimit;
    Listener listener = iteration -> true;
    double @Nullable [] start;
    double @Nullable [] startMultipliers;
    boolean coarseStart = true;
    @Nullable Path checkpoint;
    @Nullable Path resume;
    double penalty = Double.NaN;
    @Nullable PenaltyRule penaltyRule;
    double quadraticPenalty;
    double regularization = Double.NaN;
    double smallestRegularization;
    Hessian hessian = Hessian.SPLIT;
    Method method = Method.AUTOMATIC;
    InnerStop innerStop = InnerStop.AUTOMATIC;
    double innerTolerance = Double.NaN;
    boolean splitSolves = true;
    boolean euclidean;
    boolean exactStatePreconditioner;
    boolean safeguards = true;
    boolean publishedTest;

    Values copy() {
      try {
        return (Values) clone();
      } catch (CloneNotSupportedException impossible) {
        throw new AssertionError(impossible);
      }
    }
  }

  private final Values values;

  private Options(Values values) {
    this.values = values;
  }

  /** Returns the defaults, which are meant for every problem. */
  public static Options defaults() {
    return new Options(new Values());
  }

  /**
   * Returns the paper's method: W = I, the given fixed σ and Hessian, (4.4) by LNLQ with η = 1e-8,
   * the exact AᵤᵀAᵤ, the test (9.1), and neither a coarse start nor safeguards.
   */
  public static Options published(double penalty, Hessian hessian) {
    return defaults()
        .withEuclidean(true)
        .withPenalty(penalty)
        .withHessian(hessian)
        .withSplitSolves(false)
        .withMethod(Method.LNLQ)
        .withInnerStop(InnerStop.ERROR)
        .withInnerTolerance(1e-8)
        .withExactStatePreconditioner(true)
        .withPublishedTest(true)
        .withCoarseStart(false)
        .withSafeguards(false);
  }

  /**
   * Sets the relative tolerance ε of {@link Status#CONVERGED}; the default is 1e-8.
   *
   * <p>A point converges when primal ≤ ε‖x‖ and dual · ‖x‖ ≤ εF, where F is the size of the terms
   * of f at x, and the duality gap of the bounds is as small. Norms are those of the metric. The
   * violation must meet {@link #withViolationTolerance}, Newton's step must be negligible, and a
   * search must find no negative curvature that leads down. None of this depends on the units.
   */
  public Options withTolerance(double tolerance) {
    require(
        tolerance > 0 && Double.isFinite(tolerance), "tolerance", "positive and finite", tolerance);
    return with(v -> v.tolerance = tolerance);
  }

  /**
   * Sets the larger ε that is enough once progress has stopped, as rounding can make it; the result
   * then carries a notice. By default it is 5e-7, or the tolerance itself if {@link #withTolerance}
   * set one.
   */
  public Options withAcceptableTolerance(double acceptableTolerance) {
    require(
        acceptableTolerance > 0 && Double.isFinite(acceptableTolerance),
        "acceptableTolerance",
        "positive and finite",
        acceptableTolerance);
    return with(v -> v.acceptableTolerance = acceptableTolerance);
  }

  /**
   * Sets the largest violation of any constraint, in the problem's own units, that a converged
   * point may have, unless the rounding error of that constraint is larger. The default is 100 ε.
   */
  public Options withViolationTolerance(double violationTolerance) {
    require(
        violationTolerance > 0 && Double.isFinite(violationTolerance),
        "violationTolerance",
        "positive and finite",
        violationTolerance);
    return with(v -> v.violationTolerance = violationTolerance);
  }

  /**
   * Limits the trust-region steps, and apart from them the restoration steps; the default is 3000.
   */
  public Options withIterationLimit(int iterationLimit) {
    require(iterationLimit >= 0, "iterationLimit", "at least 0", iterationLimit);
    return with(v -> v.iterationLimit = iterationLimit);
  }

  /**
   * Limits the wall time, which is checked at each product and state solve; by default there is no
   * limit.
   */
  public Options withTimeLimit(Duration timeLimit) {
    require(!timeLimit.isNegative(), "timeLimit", "at least 0", timeLimit);
    return with(v -> v.timeLimit = timeLimit);
  }

  /** Sets the listener. */
  public Options withListener(Listener listener) {
    return with(v -> v.listener = Objects.requireNonNull(listener, "listener"));
  }

  /** Starts from a copy of the given x, in place of the problem's start and of any coarse start. */
  public Options withStart(double[] start) {
    return with(v -> v.start = finiteCopy(start, "start"));
  }

  /** Starts the multipliers from a copy of the given y, and makes no coarse start. */
  public Options withStartMultipliers(double[] startMultipliers) {
    return with(v -> v.startMultipliers = finiteCopy(startMultipliers, "startMultipliers"));
  }

  /** Sets whether a problem's coarser version is solved first; by default it is. */
  public Options withCoarseStart(boolean coarseStart) {
    return with(v -> v.coarseStart = coarseStart);
  }

  /**
   * Replaces the given file atomically with a checkpoint as the run goes, and at its end. If
   * writing fails, the run goes on and the result carries a notice.
   */
  public Options withCheckpoint(Path checkpoint) {
    return with(v -> v.checkpoint = Objects.requireNonNull(checkpoint, "checkpoint"));
  }

  /**
   * Continues from a checkpoint. The solve throws {@link java.io.UncheckedIOException} if the file
   * is missing, damaged or from another problem.
   */
  public Options withResume(Path resume) {
    return with(v -> v.resume = Objects.requireNonNull(resume, "resume"));
  }

  /**
   * Sets σ. It stays fixed unless {@link #withPenaltyRule} is called as well, and then it is the
   * first value.
   */
  public Options withPenalty(double penalty) {
    require(penalty >= 0 && Double.isFinite(penalty), "penalty", "finite and at least 0", penalty);
    return with(v -> v.penalty = penalty);
  }

  /** Sets how σ changes. */
  public Options withPenaltyRule(PenaltyRule penaltyRule) {
    return with(v -> v.penaltyRule = Objects.requireNonNull(penaltyRule, "penaltyRule"));
  }

  /** Sets ρ of the term ½ρ‖c‖² in (3.8); the default is 0. */
  public Options withQuadraticPenalty(double quadraticPenalty) {
    require(
        quadraticPenalty >= 0 && Double.isFinite(quadraticPenalty),
        "quadraticPenalty",
        "finite and at least 0",
        quadraticPenalty);
    return with(v -> v.quadraticPenalty = quadraticPenalty);
  }

  /**
   * Sets the first δ, below 1, which Algorithm 3 then lowers. By default δ is 0, and the solver
   * raises it only while the Jacobian is rank-deficient.
   */
  public Options withRegularization(double regularization) {
    require(
        regularization >= 0 && regularization < 1,
        "regularization",
        "at least 0 and below 1",
        regularization);
    return with(v -> v.regularization = regularization);
  }

  /** Sets the δ below which Algorithm 3 does not go; the default is 0. */
  public Options withSmallestRegularization(double smallestRegularization) {
    require(
        smallestRegularization >= 0 && smallestRegularization < 1,
        "smallestRegularization",
        "at least 0 and below 1",
        smallestRegularization);
    return with(v -> v.smallestRegularization = smallestRegularization);
  }

  /** Sets the model of the Hessian of φ; the default is {@link Hessian#SPLIT}. */
  public Options withHessian(Hessian hessian) {
    return with(v -> v.hessian = Objects.requireNonNull(hessian, "hessian"));
  }

  /** Sets the method for the augmented systems. */
  public Options withMethod(Method method) {
    return with(v -> v.method = Objects.requireNonNull(method, "method"));
  }

  /** Sets what an iterative solve of an augmented system stops on. */
  public Options withInnerStop(InnerStop innerStop) {
    return with(v -> v.innerStop = Objects.requireNonNull(innerStop, "innerStop"));
  }

  /**
   * Fixes η of (9.2), between 0 and 1, for every solve. By default the accuracy follows the
   * gradient of φ as in section 7, and the trust region's predicted decrease.
   */
  public Options withInnerTolerance(double innerTolerance) {
    require(
        innerTolerance > 0 && innerTolerance < 1,
        "innerTolerance",
        "between 0 and 1",
        innerTolerance);
    return with(v -> v.innerTolerance = innerTolerance);
  }

  /**
   * Sets whether the multipliers come from the two systems of (4.5), as by default, or from (4.4),
   * which needs a fixed σ.
   */
  public Options withSplitSolves(boolean splitSolves) {
    return with(v -> v.splitSolves = splitSolves);
  }

  /**
   * Sets whether to use W = I and no scaling, as the paper does, in place of the problem's metric.
   */
  public Options withEuclidean(boolean euclidean) {
    return with(v -> v.euclidean = euclidean);
  }

  /**
   * Sets whether to precondition with the paper's AᵤᵀAᵤ from exact state solves, in place of the
   * problem's preconditioner.
   */
  public Options withExactStatePreconditioner(boolean exactStatePreconditioner) {
    return with(v -> v.exactStatePreconditioner = exactStatePreconditioner);
  }

  /**
   * Sets whether trial steps are screened and corrected, feasibility is restored, and the state is
   * solved first; by default they are.
   */
  public Options withSafeguards(boolean safeguards) {
    return with(v -> v.safeguards = safeguards);
  }

  /**
   * Sets whether convergence is judged by the paper's test (9.1), which depends on the mesh. A
   * point that passes only by its gradient of φ must also be feasible to √ε.
   */
  public Options withPublishedTest(boolean publishedTest) {
    return with(v -> v.publishedTest = publishedTest);
  }

  /** Returns the relative tolerance. */
  public double tolerance() {
    return optional(values.tolerance).orElse(1e-8);
  }

  /** Returns the tolerance for a run whose progress has stopped. */
  public double acceptableTolerance() {
    return optional(values.acceptableTolerance).orElse(optional(values.tolerance).orElse(5e-7));
  }

  /** Returns the absolute limit on the violation, if one was set. */
  public OptionalDouble violationTolerance() {
    return optional(values.violationTolerance);
  }

  /** Returns the iteration limit. */
  public int iterationLimit() {
    return values.iterationLimit;
  }

  /** Returns the time limit. */
  public Optional<Duration> timeLimit() {
    return Optional.ofNullable(values.timeLimit);
  }

  /** Returns the listener. */
  public Listener listener() {
    return values.listener;
  }

  /** Returns a copy of the warm start. */
  public Optional<double[]> start() {
    return Optional.ofNullable(values.start).map(double[]::clone);
  }

  /** Returns a copy of the starting multipliers. */
  public Optional<double[]> startMultipliers() {
    return Optional.ofNullable(values.startMultipliers).map(double[]::clone);
  }

  /** Returns whether a coarser problem is solved first. */
  public boolean coarseStart() {
    return values.coarseStart;
  }

  /** Returns the file that checkpoints go to. */
  public Optional<Path> checkpoint() {
    return Optional.ofNullable(values.checkpoint);
  }

  /** Returns the checkpoint to continue from. */
  public Optional<Path> resume() {
    return Optional.ofNullable(values.resume);
  }

  /** Returns σ, if it was set. */
  public OptionalDouble penalty() {
    return optional(values.penalty);
  }

  /** Returns how σ changes. */
  public PenaltyRule penaltyRule() {
    return Objects.requireNonNullElse(
        values.penaltyRule, penalty().isPresent() ? PenaltyRule.FIXED : PenaltyRule.AUTOMATIC);
  }

  /** Returns ρ. */
  public double quadraticPenalty() {
    return values.quadraticPenalty;
  }

  /** Returns the first δ, if it was set. */
  public OptionalDouble regularization() {
    return optional(values.regularization);
  }

  /** Returns the floor of δ. */
  public double smallestRegularization() {
    return values.smallestRegularization;
  }

  /** Returns the model of the Hessian of φ. */
  public Hessian hessian() {
    return values.hessian;
  }

  /** Returns the method for the augmented systems. */
  public Method method() {
    return values.method;
  }

  /** Returns what iterative solves stop on. */
  public InnerStop innerStop() {
    return values.innerStop;
  }

  /** Returns η, if it was fixed. */
  public OptionalDouble innerTolerance() {
    return optional(values.innerTolerance);
  }

  /** Returns whether the multipliers come from (4.5). */
  public boolean splitSolves() {
    return values.splitSolves;
  }

  /** Returns whether W = I. */
  public boolean euclidean() {
    return values.euclidean;
  }

  /** Returns whether the exact AᵤᵀAᵤ is required. */
  public boolean exactStatePreconditioner() {
    return values.exactStatePreconditioner;
  }

  /** Returns whether the safeguards are on. */
  public boolean safeguards() {
    return values.safeguards;
  }

  /** Returns whether convergence is judged by (9.1). */
  public boolean publishedTest() {
    return values.publishedTest;
  }

  private Options with(Consumer<Values> change) {
    Values copy = values.copy();
    change.accept(copy);
    return new Options(copy);
  }

  private static OptionalDouble optional(double value) {
    return Double.isNaN(value) ? OptionalDouble.empty() : OptionalDouble.of(value);
  }

  private static double[] finiteCopy(double[] vector, String name) {
    for (int i = 0; i < vector.length; i++) {
      if (!Double.isFinite(vector[i])) {
        require(false, name + "[" + i + "]", "finite", vector[i]);
      }
    }
    return vector.clone();
  }

  private static void require(boolean holds, String name, String range, Object value) {
    if (!holds) {
      throw new IllegalArgumentException(name + " must be " + range + ", but is " + value);
    }
  }
}
