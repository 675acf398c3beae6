package fletcher.benchmarks;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Problem;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.LinearSystem;
import fletcher.krylov.space.LinearMap;
import fletcher.krylov.space.Operator;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** A problem's operators at the benchmarks' point. */
final class Operators {
  final Problem problem;
  final Evaluation evaluation;
  final Metric metric;

  /** The places of the state in x. */
  final int[] states;

  /** The calls so far. */
  final Calls calls = new Calls();

  Operators(Problem problem) {
    this.problem = problem;
    evaluation = problem.evaluate(Workload.point(problem));
    double[] ones = new double[problem.variables()];
    Arrays.fill(ones, 1);
    metric = problem.metric().orElseGet(() -> Metric.ofDiagonal(ones));
    states =
        problem
            .stateVariables()
            .orElseGet(() -> IntStream.range(0, problem.constraints()).toArray());
  }

  Operator jacobian() {
    return evaluation::jacobianProduct;
  }

  Operator adjoint() {
    return (y, out) -> {
      calls.adjointProducts++;
      evaluation.adjointProduct(y, out);
    };
  }

  /** Returns the Hessian of the Lagrangian for small multipliers that are not zero. */
  Operator hessian() {
    double[] y = Kernel.random(problem.constraints());
    problem.space().scale(1e-3, y, y);
    Operator hessian = evaluation.hessian(1, y).orElseThrow(() -> missing("hessian"));
    return (v, out) -> {
      calls.hessianProducts++;
      hessian.apply(v, out);
    };
  }

  /** Returns J_u⁻¹. */
  Operator stateSolve() {
    StateSolver solver =
        stateSolver().orElseThrow(() -> missing("stateSolver for all constraints"));
    return (b, out) -> {
      calls.stateSolves++;
      solver.solve(b, out);
    };
  }

  private Optional<StateSolver> stateSolver() {
    return evaluation.stateSolver().filter(solver -> states.length == problem.constraints());
  }

  Operator preconditioner() {
    return anyPreconditioner().orElseThrow(() -> missing("preconditioner or stateSolver"));
  }

  /** Returns the problem's own preconditioner, or else J_u⁻ᵀM J_u⁻¹ as the solver builds it. */
  private Optional<Operator> anyPreconditioner() {
    Optional<Operator> own = evaluation.preconditioner(metric).map(given -> given);
    return own.or(() -> stateSolver().map(this::statePreconditioner));
  }

  private Operator statePreconditioner(StateSolver solver) {
    double[] diagonal = metric.diagonal();
    double[] weights = IntStream.of(states).mapToDouble(i -> diagonal[i]).toArray();
    double[] state = new double[weights.length];
    return (r, out) -> {
      calls.stateSolves += 2;
      solver.solve(r, state);
      problem.space().multiply(weights, state, state);
      solver.solveTranspose(state, out);
    };
  }

  /** Returns the augmented system, preconditioned if the problem has the means. */
  LinearSystem system() {
    LinearMap a = LinearMap.of(problem.variables(), problem.constraints(), adjoint(), jacobian());
    LinearSystem system = LinearSystem.of(a).withMetric(metric::applyInverse);
    return anyPreconditioner().map(system::withPreconditioner).orElse(system);
  }

  static IllegalArgumentException missing(String part) {
    return new IllegalArgumentException("this benchmark needs a problem with a " + part);
  }
}
