package fletcher.core.internal.check;

import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import java.util.List;

/** Finds a point where a problem is defined, and runs all tests there. */
public final class Checker {
  static final String EVALUATE = "evaluate";

  private Checker() {}

  /** Tests near the start, and nearer to it where the functions are not defined further away. */
  public static List<Finding> nearStart(Problem problem) {
    return run(problem, "start", problem.start(), 0.1, 1e-2, 1e-4, 0);
  }

  /** Tests at x. */
  public static List<Finding> at(Problem problem, double[] x) {
    return run(problem, "x", x, 0);
  }

  private static List<Finding> run(Problem problem, String name, double[] x, double... distances) {
    Space space = problem.space();
    if (space.any(x.length != problem.variables())) {
      throw new IllegalArgumentException(
          "%s has length %s, but there are %s variables"
              .formatted(name, x.length, problem.variables()));
    }
    Directions sampler = new Directions(problem, space, x);
    Ledger ledger = new Ledger(space);
    String fault = "";
    for (double distance : distances) {
      double[] point = sampler.point(distance);
      try (Probe probe = new Probe(problem, space, point)) {
        fault = probe.fault();
        if (fault.isEmpty()) {
          ledger.require(EVALUATE, true, "");
          Specimen specimen =
              new Specimen(problem, space, sampler, ledger, point, probe.evaluation());
          new DerivativeTests(specimen).run();
          new AlgebraTests(specimen).run();
          ledger.require(EVALUATE, probe.keptPoint(), "x was changed");
          break;
        }
      }
    }
    ledger.require(EVALUATE, fault.isEmpty(), fault);
    return ledger.findings();
  }
}
