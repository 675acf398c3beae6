package fletcher.core.internal.standard;

import fletcher.core.problem.StateSolver;
import fletcher.core.run.Options;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Chooses a solve's first route from the options and from what the problem offers at its start. */
public final class Routes {
  /** A start within this share of a variable's size from its bound has that bound active. */
  private static final double ACTIVE = 1e-6;

  private Routes() {}

  /**
   * Returns the first route. Collective.
   *
   * @throws IllegalArgumentException if the options name a method that the problem cannot serve
   */
  static Route first(StandardForm form, Options options, Site start) {
    Options.Method method = options.method();
    if (method == Options.Method.LDL || method == Options.Method.SEMI_NORMAL) {
      Optional<String> need = obstacleToFactoring(form, start);
      if (need.isPresent()) {
        throw new IllegalArgumentException("method " + method + " needs " + need.get());
      }
      return Route.FACTORED;
    }
    if (options.exactStatePreconditioner()
        || options.innerStop() == Options.InnerStop.ERROR
        || start.preconditioner(form.units().metric()).isPresent()) {
      return Route.PRECONDITIONED;
    }
    Optional<StateSolver> solver = start.stateSolver();
    if (solver.isPresent()) {
      return (!solver.get().isCheap() || isAtBounds(form, start.x())) && mayReduce(form, options)
          ? Route.REDUCED
          : Route.PRECONDITIONED;
    }
    return isAutomatic(options) && obstacleToFactoring(form, start).isEmpty()
        ? Route.FACTORED
        : Route.PLAIN;
  }

  /** Steps in the control alone are the better way to change a set of active bounds. Collective. */
  private static boolean isAtBounds(StandardForm form, double[] x) {
    Limits limits = form.limits();
    IntPredicate active = i -> !limits.isFixed(i) && limits.gap(i, x[i]) < ACTIVE * form.size(i);
    return limits.exist()
        && form.space().any(IntStream.range(0, form.userVariables()).anyMatch(active));
  }

  /** Returns whether the options leave the linear algebra to the solver. */
  public static boolean isAutomatic(Options options) {
    return options.method() == Options.Method.AUTOMATIC
        && options.innerStop() == Options.InnerStop.AUTOMATIC
        && !options.exactStatePreconditioner();
  }

  /** Returns whether steps in the control alone suit: the state must be free to follow them. */
  public static boolean mayReduce(StandardForm form, Options options) {
    return isAutomatic(options)
        && options.hessian() == Options.Hessian.SPLIT
        && options.safeguards()
        && options.splitSolves()
        && !options.publishedTest()
        && options.regularization().isEmpty()
        && options.penalty().isEmpty()
        && form.hasFreeState()
        && !form.hasExplicitLinear();
  }

  /** Returns what a factorization needs and does not have. */
  public static Optional<String> obstacleToFactoring(StandardForm form, Site site) {
    if (form.space().communicator().size() > 1) {
      return Optional.of("a single process");
    }
    return site.user().jacobianEntries().isPresent()
        ? Optional.empty()
        : Optional.of("the Jacobian's entries, which the problem does not give");
  }
}
