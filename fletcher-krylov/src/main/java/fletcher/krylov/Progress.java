package fletcher.krylov;

import static fletcher.krylov.KrylovStatus.CONVERGED;
import static fletcher.krylov.KrylovStatus.ROUNDING_LIMIT;
import static fletcher.krylov.KrylovStatus.RUNNING;

import fletcher.krylov.KrylovOptions.Stop;
import fletcher.krylov.KrylovResult.Bound;
import fletcher.krylov.KrylovResult.Errors;
import fletcher.krylov.SaddlePoint.Form;

/** The residual and the errors of the current iterate, and whether they meet the stopping rule. */
final class Progress {
  /** With nothing to go on, σ_min may be this far below the smallest Ritz value. */
  private static final double DISTRUST = 1e-3;

  /** A Ritz value lies above σ_min, even when it is close. */
  private static final double RITZ_MARGIN = 0.9;

  /** A residual this small beside ‖A‖ ‖p‖ is what rounding p alone would leave. */
  private static final double BACKWARD_ERROR = 8 * Math.ulp(1.0);

  /** The roundings that even one step makes: in two products, a norm and an update. */
  private static final double FIRST_ROUNDINGS = 4;

  private static final double UNKNOWN = Double.POSITIVE_INFINITY;

  private final SaddlePoint point;
  private final Lanczos lanczos;

  private KrylovOptions options = KrylovOptions.defaults();
  private boolean warm;
  private double residualScale;
  private double startNorm;

  /** Whether the iterate is LSLQ's or LNLQ's own, and not that of CG. */
  private boolean atLqPoint;

  private double norm;
  private int iterations;
  private double residual;
  private Bound bound = Bound.NONE;
  private double primalError;
  private double dualError;
  private double dualDistance;

  /** What rounding errors may add to a certified bound on the primal error. */
  private double allowance;

  Progress(SaddlePoint point, Lanczos lanczos) {
    this.point = point;
    this.lanczos = lanczos;
  }

  void start(KrylovOptions options, boolean warm, double residualScale, double startNorm) {
    this.options = options;
    this.warm = warm;
    this.residualScale = residualScale;
    this.startNorm = startNorm;
  }

  /** Returns by how much rounding errors may set the true residual apart from the recurrence's. */
  double residualNoise() {
    double reach = Math.max(startNorm, lanczos.primalDistance());
    return BACKWARD_ERROR * lanczos.largestSingularValue() * reach;
  }

  /** Describes the CG point after an iteration, which may have left only rounding errors. */
  void atCgPoint(int iterations, boolean exhausted) {
    describe(iterations, 0);
    if (exhausted && estimates() && residual > 0) {
      // No further iteration could show more of the spectrum.
      primalError = residual / (RITZ_MARGIN * lanczos.smallestSingularValue());
    }
  }

  /**
   * Describes the CG point before its residual is known, from the Gauss–Radau rule one row back.
   */
  void halfway(int iterations) {
    describe(iterations, lanczos.primalStep());
  }

  /**
   * Describes the LQ point, given how far it is from the CG point in both norms. The way between
   * them is orthogonal to the CG point's error in energy, and to the LQ point in P.
   */
  void atLqPoint(int iterations, LqPoint lq, double primalStep) {
    describe(iterations, 0);
    double primalGap = (1 - lq.fraction()) * primalStep;
    double dualGap = lq.dualGap();
    atLqPoint = true;
    norm = lq.norm();
    allowance = allowanceFor(Math.max(norm, startNorm + lanczos.primalDistance()));
    residual = lanczos.residualAt(lq.fraction());
    primalError = Math.hypot(primalError, primalGap);
    dualError = Math.hypot(dualError, dualGap);
    dualDistance = Math.sqrt(Math.max(0, (dualDistance - dualGap) * (dualDistance + dualGap)));
  }

  /** Replaces the recurrence's residual by one computed from the iterate. */
  void correctResidual(double computed) {
    residual = computed;
  }

  /** Forgets what a failure has spoilt. */
  void afterFailure(int iterations) {
    this.iterations = iterations;
    bound = Bound.NONE;
    residual = primalError = dualError = UNKNOWN;
    atLqPoint = false;
    norm = point.norm();
  }

  /** The step is one that has been taken, but that the residual does not show yet. */
  private void describe(int iterations, double step) {
    this.iterations = iterations;
    residual = lanczos.residual();
    dualDistance = lanczos.dualDistance();
    atLqPoint = false;
    norm = point.norm();
    bound = point.system().spectrum.bound();
    if (bound == Bound.CERTIFIED && warm && iterations == 0) {
      // Nothing shows yet how large A is, and so how much rounding the guess's residual holds.
      bound = Bound.ESTIMATED;
    }
    allowance = allowanceFor(startNorm + lanczos.primalDistance());
    primalError = dualError = UNKNOWN;
    if (bound != Bound.NONE && lanczos.refuted()) {
      bound = Bound.REFUTED;
    } else if (bound != Bound.NONE) {
      primalError = lanczos.primalBound();
      dualError = lanczos.dualBound();
    } else if (estimates()) {
      bound = Bound.ESTIMATED;
      double before = residual == 0 ? 0 : lanczos.leastResidual() / likelySingularValue();
      primalError = before >= step ? Math.sqrt((before - step) * (before + step)) : UNKNOWN;
    }
  }

  /**
   * An iterate solves its two equations up to rounding errors of size ε‖A‖‖q‖ and ε‖A‖‖p‖, which no
   * recurrence sees. Since σ‖q‖ is at most the reach of p, each adds up to ε‖A‖ reach / σ to the
   * error of p, and 1/σ times that to the error of q. The errors of the steps add up at random.
   */
  private double allowanceFor(double reach) {
    if (bound != Bound.CERTIFIED) {
      return 0;
    }
    double condition = Math.max(1, lanczos.largestSingularValue() / declared());
    return Math.ulp(1.0) * (FIRST_ROUNDINGS + Math.sqrt(iterations)) * condition * reach;
  }

  private double dualAllowance() {
    return allowance == 0 ? 0 : allowance / declared();
  }

  private double declared() {
    return point.system().spectrum.declared();
  }

  private boolean estimates() {
    return options.stop == Stop.PRIMAL_ERROR && point.system().spectrum.bound() == Bound.NONE;
  }

  /** The further a Ritz value falls below what earlier solves saw, the less it is trusted. */
  private double likelySingularValue() {
    double earlier = point.system().spectrum.observed();
    double now = lanczos.smallestSingularValue();
    if (now == UNKNOWN) {
      // Before the first step nothing shows whether the earlier value still has the right scale.
      return 0;
    }
    if (now >= earlier) {
      return RITZ_MARGIN * earlier;
    }
    return RITZ_MARGIN * now * Math.max(DISTRUST, now / earlier);
  }

  /**
   * Returns CONVERGED if the stopping rule is met, ROUNDING_LIMIT if only the allowance for
   * rounding errors stands in its way for good, and otherwise RUNNING. Collective.
   */
  KrylovStatus verdict() {
    boolean smallResidual = residual <= options.target(residualScale);
    if (options.stop == Stop.RESIDUAL) {
      return smallResidual ? CONVERGED : RUNNING;
    }
    if (bound == Bound.REFUTED) {
      double sigma = 0.5 * lanczos.smallestSingularValue();
      return smallResidual ? judgeErrors(residual / sigma, residual / sigma / sigma) : RUNNING;
    }
    return judgeErrors(primalError, dualError);
  }

  private KrylovStatus judgeErrors(double ofPrimal, double ofDual) {
    if (options.stop == Stop.PRIMAL_ERROR) {
      return judge(ofPrimal, allowance, options.target(norm));
    }
    double damped =
        Math.sqrt(
            point.system().damping == 0 ? 0 : point.space.sum(point.dampedDualSquare(!atLqPoint)));
    double primal = Math.sqrt(Math.max(0, (norm - damped) * (norm + damped)));
    double dual = warm ? point.dualNormFromBelow(!atLqPoint) : dualDistance;
    double target = options.target(Math.hypot(primal, dual));
    return judge(Math.hypot(ofPrimal, ofDual), Math.hypot(allowance, dualAllowance()), target);
  }

  private static KrylovStatus judge(double error, double rounding, double target) {
    if (error + rounding <= target) {
      return CONVERGED;
    }
    return error <= target && rounding > target ? ROUNDING_LIMIT : RUNNING;
  }

  /** Returns whether the rule is the primal error's, and a point of this norm would meet it. */
  boolean primalErrorIsWithin(double size) {
    return options.stop == Stop.PRIMAL_ERROR && primalError + allowance <= options.target(size);
  }

  /** Returns whether the rule is the residual's, and rounding errors alone could break it. */
  boolean residualIsInDoubt() {
    return options.stop == Stop.RESIDUAL && residualNoise() > options.target(residualScale);
  }

  /** Shows the iterate to the observer. */
  void publish(KrylovStatus status) {
    if (options.observer != null && iterations > 0) {
      options.observer.accept(result(status));
    }
  }

  KrylovResult result(KrylovStatus status) {
    double primal = primalError + allowance;
    double dual = dualError + dualAllowance();
    double error =
        switch (point.form()) {
          case LEAST_SQUARES -> dual;
          case LEAST_NORM -> primal;
          case AUGMENTED -> Math.hypot(primal, dual);
        };
    return new KrylovResult(
        status,
        iterations,
        point.form() == Form.LEAST_SQUARES ? norm : residual,
        residual,
        new Errors(bound, error, primal, dual),
        lanczos.smallestSingularValue());
  }
}
