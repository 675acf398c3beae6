package fletcher.core.internal.reduced;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.Fgmres;
import fletcher.krylov.KrylovOptions;
import fletcher.krylov.KrylovResult;
import fletcher.krylov.KrylovStatus;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The basis Z = [−J_u⁻¹J_z; I] of the steps that keep the linearized state equation. All vectors
 * are laid out as x. Approximate state solves are refined until they serve as exact ones.
 */
public final class Reduction {
  /** The residual of a refined solve, far below the accuracy that is asked of eigenvalues. */
  private static final KrylovOptions REFINEMENT =
      KrylovOptions.defaults().withTolerance(1e-10).withIterationLimit(300);

  private static final int RESTART = 30;

  private final Space space;
  private final Evaluation at;
  private final int[] states;
  private final Operator forward;
  private final Operator transposed;
  private final double[] side;
  private final double[] solution;
  private final double[] work;
  private long stateSolves;

  /**
   * Prepares the solves at a point. Collective.
   *
   * @throws IllegalArgumentException if the problem gives no state solves there
   */
  public Reduction(Problem problem, Evaluation at) {
    this.at = at;
    space = problem.space();
    states = statesOf(problem);
    side = new double[states.length];
    solution = new double[states.length];
    work = new double[problem.variables()];
    if (!space.any(states.length > 0)) {
      forward = (in, out) -> {};
      transposed = forward;
      return;
    }
    StateSolver solver =
        at.exactStateSolver()
            .or(at::stateSolver)
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "the problem gives no stateSolver() at the minimum, or J_u is singular"));
    var fgmres = new Fgmres(space, RESTART);
    Operator solve = counted(solver::solve);
    Operator solveTranspose = counted(solver::solveTranspose);
    forward = solver.isExact() ? solve : refined(fgmres, this::multiply, solve);
    transposed =
        solver.isExact()
            ? solveTranspose
            : refined(fgmres, this::multiplyTranspose, solveTranspose);
  }

  /** Returns the places of the state in x. */
  public static int[] statesOf(Problem problem) {
    return problem
        .stateVariables()
        .orElseGet(() -> IntStream.range(0, problem.constraints()).toArray());
  }

  /** Returns the calls of the problem's state solver so far. */
  public long stateSolves() {
    return stateSolves;
  }

  /** Gives a step the states that its controls imply. */
  public void lift(double[] step) {
    clearStates(step);
    at.jacobianProduct(step, side);
    forward.apply(side, solution);
    for (int i = 0; i < states.length; i++) {
      step[states[i]] = -solution[i];
    }
  }

  /** Replaces a gradient g by Zᵀg, with zeros for the states. */
  public void reduce(double[] gradient) {
    Arrays.setAll(side, i -> gradient[states[i]]);
    transposed.apply(side, solution);
    at.adjointProduct(solution, work);
    space.axpy(-1, work, gradient);
    clearStates(gradient);
  }

  /** Returns ZᵀH Z, which takes two state solves a product. */
  public Operator of(Operator hessian) {
    double[] step = new double[work.length];
    return (in, out) -> {
      space.copy(in, step);
      lift(step);
      hessian.apply(step, out);
      reduce(out);
    };
  }

  private void clearStates(double[] x) {
    for (int state : states) {
      x[state] = 0;
    }
  }

  private Operator counted(Operator solve) {
    return (b, out) -> {
      stateSolves++;
      solve.apply(b, out);
    };
  }

  private static Operator refined(Fgmres fgmres, Operator matrix, Operator approximate) {
    return (b, out) -> {
      KrylovResult result = fgmres.solve(matrix, approximate, b, null, REFINEMENT, out);
      if (!result.converged() && result.status() != KrylovStatus.ROUNDING_LIMIT) {
        throw new IllegalArgumentException(
            "the problem's state solves cannot be refined to exact ones: " + result);
      }
    };
  }

  private void multiply(double[] state, double[] out) {
    space.fill(0, work);
    for (int i = 0; i < states.length; i++) {
      work[states[i]] = state[i];
    }
    at.jacobianProduct(work, out);
  }

  private void multiplyTranspose(double[] y, double[] out) {
    at.adjointProduct(y, work);
    Arrays.setAll(out, i -> work[states[i]]);
  }
}
