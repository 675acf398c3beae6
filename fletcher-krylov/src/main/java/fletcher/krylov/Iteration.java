package fletcher.krylov;

import static fletcher.krylov.KrylovStatus.CONVERGED;
import static fletcher.krylov.KrylovStatus.INCONSISTENT;
import static fletcher.krylov.KrylovStatus.ITERATION_LIMIT;
import static fletcher.krylov.KrylovStatus.ROUNDING_LIMIT;
import static fletcher.krylov.KrylovStatus.RUNNING;

import fletcher.krylov.KrylovOptions.Stop;
import fletcher.krylov.KrylovResult.Bound;
import org.jspecify.annotations.Nullable;

/** The loop that drives a recurrence, and decides when and why it ends. */
final class Iteration {
  /** A singular value this small beside the largest is zero to working precision. */
  private static final double SINGULAR = 1e-13;

  /** A ratio of singular values whose square is near the unit roundoff. */
  private static final double NEARLY_SINGULAR = 1e-7;

  private final SaddlePoint point;
  private final LqPoint lqPoint;
  private final Lanczos lanczos = new Lanczos();
  private final Progress progress;

  private int steps;
  private int limit;
  private boolean endsAtLqPoint;
  private double startResidual;

  Iteration(SaddlePoint point, LqPoint lqPoint) {
    this.lqPoint = lqPoint;
    this.point = point;
    progress = new Progress(point, lanczos);
  }

  /** Solves the system that the point is bound to. */
  KrylovResult run(
      Recurrence recurrence, boolean lq, double @Nullable [] start, KrylovOptions options) {
    boolean showsLqPoints = lq && (options.observer != null || !options.transfer);
    if (showsLqPoints) {
      lqPoint.open();
    }
    begin(start, options, showsLqPoints || options.observer != null);
    KrylovStatus status = judgeCgPoint(false, true);
    if (status == RUNNING) {
      recurrence.start(startResidual);
    }
    while (status == RUNNING) {
      status = showsLqPoints ? lqStep(recurrence, options.transfer) : cgStep(recurrence);
    }
    if (endsAtLqPoint) {
      point.q.finish(false);
    } else {
      point.finish();
      lqPoint.transfer();
    }
    if (status == CONVERGED && progress.residualIsInDoubt()) {
      status = checkResidual();
    }
    progress.publish(status);
    return progress.result(status);
  }

  private void begin(double @Nullable [] start, KrylovOptions options, boolean watched) {
    LinearSystem.Spectrum spectrum = point.system().spectrum;
    if (options.stop == Stop.ERROR && spectrum.bound() == Bound.NONE) {
      throw new IllegalArgumentException(
          "options stop on an error bound, which needs the system to declare a singular value");
    }
    steps = 0;
    endsAtLqPoint = false;
    limit = options.iterationLimit(point.space, point.shortSize());
    point.startAtOrigin(watched);
    point.computeResidual();
    startResidual = point.measureResidual(null);
    double scale = startResidual;
    // Only a preconditioner gives the residual the units of p, so that the two can be compared.
    if (point.system().preconditionerInverse != null && point.norm() > 0 && point.norm() < scale) {
      // Only the residual rule is worth an application of P⁻¹ to b.
      double b = options.stop == Stop.RESIDUAL ? point.constraintSideNorm() : 0;
      scale = Math.min(scale, Math.hypot(point.norm(), b));
    }
    double startNorm = point.norm();
    // The origin is the exact solution if its residual is zero, and no guess can improve on it.
    boolean warm = start != null && startResidual > 0;
    if (start != null && warm) {
      point.jumpTo(start);
      point.computeResidual();
      startResidual = point.measureResidual(null);
      startNorm = Math.max(startNorm, point.norm());
    }
    lanczos.start(startResidual, spectrum.declared());
    progress.start(options, warm, scale, startNorm);
  }

  private KrylovStatus cgStep(Recurrence recurrence) {
    KrylovStatus status = findStep(recurrence);
    if (status != RUNNING) {
      return status;
    }
    progress.publish(RUNNING);
    recurrence.move();
    if (convergedHalfway()) {
      return CONVERGED;
    }
    lanczos.offDiagonal(recurrence.offDiagonal());
    return judgeCgPoint(recurrence.stalled(), true);
  }

  /** The LQ point of iteration k lies on the line of CG's step k + 1, so it is one step behind. */
  private KrylovStatus lqStep(Recurrence recurrence, boolean transfer) {
    KrylovStatus status = findStep(recurrence);
    if (status != RUNNING) {
      return status;
    }
    double primalStep = lanczos.primalStep();
    recurrence.move();
    lanczos.offDiagonal(recurrence.offDiagonal());
    if (point.failure() == null) {
      progress.atLqPoint(steps - 1, lqPoint, primalStep);
      status = transfer ? RUNNING : progress.verdict();
      if (!transfer && (status != RUNNING || steps > limit)) {
        endsAtLqPoint = true;
        return status == RUNNING ? ITERATION_LIMIT : status;
      }
      progress.publish(RUNNING);
    }
    return judgeCgPoint(false, transfer);
  }

  /** Computes the residual of the finished iterate, since the recurrence's may be all rounding. */
  private KrylovStatus checkResidual() {
    lqPoint.handBack();
    point.computeResidual();
    progress.correctResidual(point.measureResidual(null));
    return progress.verdict() == CONVERGED ? CONVERGED : ROUNDING_LIMIT;
  }

  /** Finds the next step, unless it would divide by zero or an operator fails. */
  private KrylovStatus findStep(Recurrence recurrence) {
    double diagonal = recurrence.diagonal();
    KrylovStatus failure = point.failure();
    if (failure != null) {
      return failure;
    }
    if (diagonal > SINGULAR * lanczos.largestSingularValue()) {
      lanczos.diagonal(diagonal);
      if (singularValueRatio() > SINGULAR) {
        steps++;
        return RUNNING;
      }
    }
    // Without b the normal equations are consistent, so only rounding errors are left.
    return point.hasConstraintSide() ? INCONSISTENT : ROUNDING_LIMIT;
  }

  /** Tries the stopping rule before the iteration's Aᵀ and P⁻¹, which often cost the most. */
  private boolean convergedHalfway() {
    progress.halfway(steps);
    if (!progress.primalErrorIsWithin(point.norm() + lanczos.primalStep())) {
      return false;
    }
    point.measureNorm();
    progress.halfway(steps);
    return progress.primalErrorIsWithin(point.norm());
  }

  /** A CG point that is not wanted is returned only when the iteration can get no further. */
  private KrylovStatus judgeCgPoint(boolean stalled, boolean wanted) {
    KrylovStatus failure = point.failure();
    if (failure != null) {
      progress.afterFailure(steps);
      return failure;
    }

    boolean exhausted = stalled || lanczos.residual() <= progress.residualNoise();
    progress.atCgPoint(steps, exhausted);
    if (exhausted && diverged()) {
      return INCONSISTENT;
    }
    KrylovStatus verdict = wanted || exhausted ? progress.verdict() : RUNNING;
    if (verdict != RUNNING) {
      return verdict;
    }
    if (exhausted) {
      return ROUNDING_LIMIT;
    }
    return wanted && steps >= limit ? ITERATION_LIMIT : RUNNING;
  }

  /**
   * On an inconsistent system p grows until its rounding errors hide a residual that never fell.
   */
  private boolean diverged() {
    return point.hasConstraintSide()
        && steps > 0
        && singularValueRatio() < NEARLY_SINGULAR
        && lanczos.residual() > 1e-3 * startResidual;
  }

  private double singularValueRatio() {
    return lanczos.smallestSingularValue() / lanczos.largestSingularValue();
  }
}
