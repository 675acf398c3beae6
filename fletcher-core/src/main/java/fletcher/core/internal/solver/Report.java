package fletcher.core.internal.solver;

import fletcher.core.run.Iteration;
import fletcher.core.run.Status;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The content of a result, which documents each component. */
public record Report(
    Status status,
    String message,
    double[] x,
    double[] multipliers,
    double[] boundMultipliers,
    double objective,
    double primal,
    double dual,
    double violation,
    double penalty,
    int iterations,
    int restorationSteps,
    long evaluations,
    long hessianProducts,
    long adjointProducts,
    long jacobianProducts,
    long preconditionerApplications,
    long stateSolves,
    double seconds,
    boolean certified,
    boolean direct,
    String method,
    String preconditioner,
    List<String> notices,
    List<Iteration> history,
    @Nullable Report coarse) {}
