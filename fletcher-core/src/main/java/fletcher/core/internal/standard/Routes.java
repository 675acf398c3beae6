package fletcher.core.internal.standard;

import fletcher.core.problem.StateSolver;
import fletcher.core.run.Options;
import java.util.Optional;

/** Chooses a solve's first route from the options and from what the problem offers at its start. */
public final class Routes {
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
      return !solver.get().isCheap() && mayReduce(form, options)
          ? Route.REDUCED
          : Route.PRECONDITIONED;
    }
    return isAutomatic(options) && obstacleToFactoring(form, start).isEmpty()
        ? Route.FACTORED
        : Route.PLAIN;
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
