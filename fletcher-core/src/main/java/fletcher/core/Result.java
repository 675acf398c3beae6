package fletcher.core;

import fletcher.core.internal.solver.Report;
import fletcher.core.run.Iteration;
import fletcher.core.run.Status;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * The outcome of a solve. Counts cover the problem itself, in every phase; {@link #coarse} has
 * those of coarser problems. Under MPI the vectors are this rank's slices.
 *
 * <p>W is the problem's {@link fletcher.core.problem.Metric}, or the identity. J is the Jacobian of
 * c and A = Jᵀ; H is the Hessian of the Lagrangian.
 */
public final class Result {
  private final Report report;

  Result(Report report) {
    this.report = report;
  }

  /** Returns how the solve ended. */
  public Status status() {
    return report.status();
  }

  /** Returns the cause, where there is one, and the status's advice. */
  public String message() {
    return report.message();
  }

  /** Returns a copy of the returned point: the last accepted one. */
  public double[] x() {
    return report.x().clone();
  }

  /** Returns a copy of y, with ∇f = Σ yᵢ∇cᵢ + z at a solution. */
  public double[] multipliers() {
    return report.multipliers().clone();
  }

  /**
   * Returns a copy of z, the bounds' multipliers. In a minimization zᵢ > 0 at a lower bound and zᵢ
   * &lt; 0 at an upper bound.
   */
  public double[] boundMultipliers() {
    return report.boundMultipliers().clone();
  }

  /** Returns f at the returned point. */
  public double objective() {
    return report.objective();
  }

  /** Returns the length, in the metric, of the shortest step to the linearized constraints. */
  public double primal() {
    return report.primal();
  }

  /** Returns the W⁻¹-norm of ∇f − Σ yᵢ∇cᵢ − z, joined with the bounds' duality gap over ‖x‖. */
  public double dual() {
    return report.dual();
  }

  /** Returns the largest violation of a constraint, in the problem's own units. */
  public double violation() {
    return report.violation();
  }

  /** Returns the last σ. */
  public double penalty() {
    return report.penalty();
  }

  /**
   * Returns the number of trust-region steps, accepted or rejected, with those before a checkpoint.
   */
  public int iterations() {
    return report.iterations();
  }

  /** Returns the number of restoration and state-solve steps. */
  public int restorationSteps() {
    return report.restorationSteps();
  }

  /** Returns how often the problem was evaluated. */
  public long evaluations() {
    return report.evaluations();
  }

  /** Returns the number of products Hv. */
  public long hessianProducts() {
    return report.hessianProducts();
  }

  /** Returns the number of products Av, that is Jᵀy. */
  public long adjointProducts() {
    return report.adjointProducts();
  }

  /** Returns the number of products Aᵀv, that is J v. */
  public long jacobianProducts() {
    return report.jacobianProducts();
  }

  /** Returns how often a preconditioner was applied. */
  public long preconditionerApplications() {
    return report.preconditionerApplications();
  }

  /** Returns how often a {@link fletcher.core.problem.StateSolver} solved with J_u or J_uᵀ. */
  public long stateSolves() {
    return report.stateSolves();
  }

  /** Returns the wall time, with that of coarser problems. */
  public double seconds() {
    return report.seconds();
  }

  /**
   * Returns whether every iterative solve of an augmented system stopped on a proven error bound.
   * It is false for estimated errors and for direct solves.
   */
  public boolean certified() {
    return report.certified();
  }

  /** Returns whether the augmented systems were solved by a factorization. */
  public boolean direct() {
    return report.direct();
  }

  /** Returns a few words on the method for the augmented systems. */
  public String method() {
    return report.method();
  }

  /** Returns a few words on the last preconditioner, or "none". */
  public String preconditioner() {
    return report.preconditioner();
  }

  /**
   * Returns what the solver did that the options did not ask for, such as replacing a missing
   * Hessian.
   */
  public List<String> notices() {
    return report.notices();
  }

  /** Returns the start and each step on this problem. */
  public List<Iteration> history() {
    return report.history();
  }

  /** Returns the solve of the coarser problem that gave the start. */
  public Optional<Result> coarse() {
    return Optional.ofNullable(report.coarse()).map(Result::new);
  }

  /** Returns a one-line summary, whose form may change. */
  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%s after %d iterations: objective %.10g, primal %.1e, dual %.1e. %s",
        status(),
        iterations(),
        objective(),
        primal(),
        dual(),
        message());
  }
}
