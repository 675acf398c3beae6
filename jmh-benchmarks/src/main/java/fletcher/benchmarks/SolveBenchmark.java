package fletcher.benchmarks;

import fletcher.benchmarks.baseline.Cost;
import fletcher.benchmarks.baseline.NewtonCg;
import fletcher.core.Fletcher;
import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import java.util.Arrays;
import java.util.Locale;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Building a problem and solving it, in a warm JVM. */
@State(Scope.Benchmark)
public class SolveBenchmark extends Measured {
  /** Leaves a setting to the solver. */
  static final String DEFAULT = "default";

  private static final String BASELINE = "NEWTON_CG";

  /** A constant of {@link Options.Method}, or NEWTON_CG for the textbook method. */
  @Param(DEFAULT)
  public String method = DEFAULT;

  @Param(DEFAULT)
  public String tolerance = DEFAULT;

  /** The tolerance of the augmented solves. */
  @Param(DEFAULT)
  public String innerTolerance = DEFAULT;

  /** A constant of {@link Options.InnerStop}. */
  @Param(DEFAULT)
  public String innerStop = DEFAULT;

  /** A constant of {@link Options.Hessian}. */
  @Param(DEFAULT)
  public String hessian = DEFAULT;

  /** Makes JMH report the time per product Av as well. */
  @State(Scope.Thread)
  @AuxCounters
  public static class Work {
    public long products;
  }

  @Benchmark
  public Cost solve(Workload workload, Work work, Calls calls) {
    Cost cost = solve(workload.build());
    if (!cost.converged()) {
      throw new IllegalStateException("the solve failed: " + cost);
    }
    work.products += cost.adjointProducts();
    calls.steps = cost.iterations();
    calls.adjointProducts = cost.adjointProducts();
    calls.hessianProducts = cost.hessianProducts();
    calls.stateSolves = cost.stateSolves();
    return cost;
  }

  private Cost solve(Problem problem) {
    if (asConstant(method).equals(BASELINE)) {
      return NewtonCg.solve(
          problem, isSet(tolerance) ? Double.parseDouble(tolerance) : NewtonCg.TOLERANCE);
    }
    Options options = Options.defaults();
    if (isSet(method)) {
      options = options.withMethod(constant("method", method, Options.Method.values()));
    }
    if (isSet(tolerance)) {
      options = options.withTolerance(Double.parseDouble(tolerance));
    }
    if (isSet(innerTolerance)) {
      options = options.withInnerTolerance(Double.parseDouble(innerTolerance));
    }
    if (isSet(innerStop)) {
      options = options.withInnerStop(constant("innerStop", innerStop, Options.InnerStop.values()));
    }
    if (isSet(hessian)) {
      options = options.withHessian(constant("hessian", hessian, Options.Hessian.values()));
    }
    return Cost.of(Fletcher.solve(problem, options));
  }

  private static boolean isSet(String value) {
    return !value.equals(DEFAULT);
  }

  private static String asConstant(String value) {
    return value.toUpperCase(Locale.ROOT).replace('-', '_');
  }

  private static <E extends Enum<E>> E constant(String parameter, String value, E[] constants) {
    for (E constant : constants) {
      if (constant.name().equals(asConstant(value))) {
        return constant;
      }
    }
    throw new IllegalArgumentException(
        "%s must be one of %s, but is %s".formatted(parameter, Arrays.toString(constants), value));
  }
}
