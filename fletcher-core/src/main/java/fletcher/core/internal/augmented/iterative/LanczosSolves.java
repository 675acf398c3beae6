package fletcher.core.internal.augmented.iterative;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.augmented.AugmentedSolver.Inverse;
import fletcher.core.internal.augmented.AugmentedSolver.Outcome;
import fletcher.core.internal.augmented.AugmentedSystem;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.krylov.KrylovMethod;
import fletcher.krylov.KrylovOptions;
import fletcher.krylov.KrylovOptions.Stop;
import fletcher.krylov.KrylovResult;
import fletcher.krylov.KrylovResult.Bound;
import fletcher.krylov.KrylovStatus;
import fletcher.krylov.LinearSystem;
import fletcher.krylov.space.LinearMap;
import fletcher.krylov.space.Space;

/** Solves by a method with short recurrences, which needs a fixed preconditioner. */
final class LanczosSolves {
  private final Space space;
  private final KrylovMethod method;
  private final KrylovSolver.Sizes sizes;

  LanczosSolves(Space space, KrylovMethod method, KrylovSolver.Sizes sizes) {
    this.space = space;
    this.method = method;
    this.sizes = sizes;
  }

  Inverse at(AugmentedSystem system, SingularValues.AtPoint sigma) {
    LinearSystem linear = linearSystem(system, sigma.proven());
    return (a, b, accuracy, out) -> {
      double observed = sigma.observed();
      LinearSystem informed =
          Double.isFinite(observed) ? linear.withObservedSingularValue(observed) : linear;
      KrylovResult result =
          method.augmented(informed, a, b, options(accuracy), out.p, out.wp, out.q);
      if (!result.converged()) {
        return failure(result.status());
      }
      sigma.observe(result.observedSingularValue());
      boolean certified =
          result.bound() == Bound.CERTIFIED && accuracy.rule() != Accuracy.Rule.RESIDUAL;
      return certified ? Outcome.CERTIFIED : Outcome.ESTIMATED;
    };
  }

  /** Returns the outcome of a solve that has not converged. */
  static Outcome failure(KrylovStatus status) {
    return switch (status) {
      case INCONSISTENT, BREAKDOWN -> Outcome.SINGULAR;
      case INDEFINITE_METRIC, INDEFINITE_PRECONDITIONER -> Outcome.INDEFINITE;
      case NOT_FINITE -> Outcome.BROKEN;
      default -> Outcome.INACCURATE;
    };
  }

  private LinearSystem linearSystem(AugmentedSystem system, double proven) {
    Evaluation at = system.evaluation();
    LinearMap matrix =
        LinearMap.of(
            sizes.variables(), sizes.constraints(), at::adjointProduct, at::jacobianProduct);
    LinearSystem linear = LinearSystem.of(matrix).withDamping(system.delta());
    Metric metric = system.metric();
    boolean coupled = space.any(metric.diagonalVariables() < sizes.variables());
    linear =
        coupled
            ? linear.withMetric(metric::applyInverse)
            : linear.withDiagonalMetric(metric.diagonal());
    Preconditioner preconditioner = system.preconditioner();
    if (preconditioner != null) {
      linear = linear.withPreconditioner(preconditioner);
    }
    return proven > 0 ? linear.withProvenSingularValue(proven) : linear;
  }

  private KrylovOptions options(Accuracy accuracy) {
    Stop stop =
        switch (accuracy.rule()) {
          case PRIMAL_ERROR -> Stop.PRIMAL_ERROR;
          case RESIDUAL -> Stop.RESIDUAL;
          case ERROR -> Stop.ERROR;
        };
    return KrylovOptions.defaults()
        .withStop(stop)
        .withTolerance(accuracy.relative())
        .withAbsoluteTolerance(accuracy.absolute())
        .withIterationLimit(sizes.iterationLimit());
  }
}
