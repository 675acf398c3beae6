package fletcher.benchmarks.baseline;

import fletcher.core.Result;
import fletcher.core.run.Status;
import java.util.Locale;

/** How a solve ended, and how many calls it took on the requested mesh. */
public record Cost(
    boolean converged,
    String ending,
    double objective,
    long iterations,
    long adjointProducts,
    long hessianProducts,
    long stateSolves) {
  /** Returns the cost of one of the solver's runs. */
  public static Cost of(Result result) {
    return new Cost(
        result.status() == Status.CONVERGED,
        result.status().name().toLowerCase(Locale.ROOT),
        result.objective(),
        result.iterations(),
        result.adjointProducts(),
        result.hessianProducts(),
        result.stateSolves());
  }
}
