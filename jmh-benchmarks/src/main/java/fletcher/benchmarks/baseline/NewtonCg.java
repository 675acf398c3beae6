package fletcher.benchmarks.baseline;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.PointRefusedException;
import fletcher.core.problem.Problem;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The textbook reduced-space method: line-search Newton-CG on the controls, as in chapter 7 of
 * Nocedal and Wright, with the state equation solved by damped Newton steps at every trial point.
 *
 * <p>A gradient takes one state solve and a Hessian product two. CG is preconditioned by the
 * problem's metric, and ends at a relative residual of min(½, √(‖g‖ / ‖g₀‖)), or at half the final
 * tolerance. The problem must be in one process, and give a Hessian, exact state solves and no
 * bounds.
 */
public final class NewtonCg {
  /** The default for ‖g‖ / ‖g₀‖ at the end. */
  public static final double TOLERANCE = 1e-8;

  /** The state equation is solved until its residual has this share of the size of its terms. */
  private static final double STATE_TOLERANCE = 1e-12;

  private static final double SUFFICIENT_DECREASE = 1e-4;

  /** The objective is known only as well as the state, so it may rise by this share. */
  private static final double OBJECTIVE_NOISE = 1e-11;

  private static final int MOST_ITERATIONS = 200;
  private static final int MOST_STATE_STEPS = 30;
  private static final double SHORTEST_STEP = 1e-6;

  private final Problem problem;
  private final Space space;
  private final Optional<Metric> metric;
  private final int[] states;
  private final int n;
  private long adjointProducts;
  private long hessianProducts;
  private long stateSolves;

  private NewtonCg(Problem problem) {
    this.problem = problem;
    space = problem.space();
    metric = problem.metric();
    n = problem.variables();
    states =
        problem
            .stateVariables()
            .orElseGet(() -> IntStream.range(0, problem.constraints()).toArray());
  }

  /** Returns whether the method can take a problem. */
  public static boolean suits(Problem problem) {
    int m = problem.constraints();
    if (problem.variableBounds().isPresent()
        || problem.constraintBounds().isPresent()
        || problem.maximizes()
        || problem.stateVariables().filter(states -> states.length < m).isPresent()) {
      return false;
    }
    try (Evaluation at = problem.evaluate(problem.start())) {
      return at.exactStateSolver().isPresent() && at.hessian(1, new double[m]).isPresent();
    }
  }

  /**
   * Minimizes until the reduced gradient has fallen by the given factor.
   *
   * @throws IllegalArgumentException if the method does not suit the problem
   */
  public static Cost solve(Problem problem, double tolerance) {
    if (!suits(problem)) {
      throw new IllegalArgumentException(
          "Newton-CG needs a minimization with a Hessian, exact state solves and no bounds");
    }
    return new NewtonCg(problem).minimize(tolerance);
  }

  private Cost minimize(double tolerance) {
    double[] x = problem.start().clone();
    double f = solveState(x);
    double first = 0;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      if (Double.isNaN(f)) {
        return cost(false, iteration == 0 ? "no state found" : "line search failed", f, iteration);
      }
      double[] g = new double[n];
      double[] step;
      try (Evaluation at = problem.evaluate(x)) {
        StateSolver solver = at.exactStateSolver().orElseThrow();
        at.gradient(g);
        double[] y = reduce(at, solver, g);
        double norm = Math.sqrt(space.dot(g, precondition(g)));
        first = iteration == 0 ? norm : first;
        if (norm <= tolerance * first) {
          return cost(true, "converged", f, iteration);
        }
        double forcing = Math.min(0.5, Math.sqrt(norm / first));
        double target = Math.max(forcing * norm, 0.5 * tolerance * first);
        step = newtonStep(at, solver, at.hessian(1, y).orElseThrow(), g, target);
      }
      f = search(x, f, step, space.dot(g, step));
    }
    return cost(false, "iteration_limit", f, MOST_ITERATIONS);
  }

  /** Returns the step of the controls, and that of the linearized states as a first guess. */
  private double[] newtonStep(
      Evaluation at, StateSolver solver, Operator hessian, double[] g, double target) {
    double[] step = new double[n];
    double[] r = g.clone();
    double[] d = precondition(r);
    double[] product = new double[n];
    double rho = space.dot(r, d);
    for (int k = 0; rho > target * target && k < 2 * n; k++) {
      double[] tangent = d.clone();
      double[] c = new double[states.length];
      at.jacobianProduct(d, c);
      subtractStates(1, solve(solver, c), tangent);
      hessian.apply(tangent, product);
      hessianProducts++;
      reduce(at, solver, product);
      double curvature = space.dot(d, product);
      if (curvature <= 0) {
        space.axpy(k == 0 ? -1 : 0, tangent, step);
        break;
      }
      space.axpy(-rho / curvature, tangent, step);
      space.axpy(-rho / curvature, product, r);
      double[] z = precondition(r);
      double next = space.dot(r, z);
      space.combine(1, z, next / rho, d, d);
      rho = next;
    }
    return step;
  }

  /** Backtracks along a step, moves x and returns the new objective, or NaN. */
  private double search(double[] x, double f, double[] step, double slope) {
    double[] trial = new double[n];
    for (double length = 1; length > SHORTEST_STEP; length /= 2) {
      space.combine(1, x, length, step, trial);
      double value = solveState(trial);
      if (value <= f + SUFFICIENT_DECREASE * length * slope + OBJECTIVE_NOISE * Math.abs(f)) {
        space.copy(trial, x);
        return value;
      }
    }
    return Double.NaN;
  }

  /** Solves for the states of x, and returns the objective there, or NaN. */
  private double solveState(double[] x) {
    double[] c = new double[states.length];
    double[] trial = new double[n];
    for (int iteration = 0; iteration < MOST_STATE_STEPS; iteration++) {
      double norm;
      double[] correction;
      try (Evaluation at = problem.evaluate(x)) {
        at.constraints(c);
        norm = space.norm(c);
        if (norm <= STATE_TOLERANCE * sizeOfTerms(at, x)) {
          return at.objective();
        }
        correction = solve(at.exactStateSolver().orElseThrow(), c);
      } catch (PointRefusedException refused) {
        return Double.NaN;
      }
      double length = 2;
      do {
        length /= 2;
        if (length < SHORTEST_STEP) {
          return Double.NaN;
        }
        space.copy(x, trial);
        subtractStates(length, correction, trial);
      } while (!(residualNorm(trial, c) < (1 - SUFFICIENT_DECREASE * length) * norm));
      space.copy(trial, x);
    }
    return Double.NaN;
  }

  /** Returns ‖J v‖ for x with scattered signs, in which the terms of c do not cancel. */
  private double sizeOfTerms(Evaluation at, double[] x) {
    double[] v = new double[n];
    Arrays.setAll(v, i -> Math.copySign(x[i], Tracking.noise(i * i)));
    double[] terms = new double[states.length];
    at.jacobianProduct(v, terms);
    return space.norm(terms);
  }

  private double residualNorm(double[] x, double[] c) {
    try (Evaluation at = problem.evaluate(x)) {
      at.constraints(c);
      return space.norm(c);
    } catch (PointRefusedException refused) {
      return Double.NaN;
    }
  }

  /** Replaces g by g − Jᵀy, for the y that makes its states zero, and returns y. */
  private double[] reduce(Evaluation at, StateSolver solver, double[] g) {
    double[] y = new double[states.length];
    solver.solveTranspose(IntStream.of(states).mapToDouble(i -> g[i]).toArray(), y);
    stateSolves++;
    double[] product = new double[n];
    at.adjointProduct(y, product);
    adjointProducts++;
    space.axpy(-1, product, g);
    clearStates(g);
    return y;
  }

  private double[] solve(StateSolver solver, double[] c) {
    double[] solution = new double[c.length];
    solver.solve(c, solution);
    stateSolves++;
    return solution;
  }

  private double[] precondition(double[] g) {
    double[] z = g.clone();
    metric.ifPresent(w -> w.applyInverse(g, z));
    clearStates(z);
    return z;
  }

  private void subtractStates(double factor, double[] values, double[] x) {
    for (int i = 0; i < states.length; i++) {
      x[states[i]] -= factor * values[i];
    }
  }

  private void clearStates(double[] x) {
    for (int state : states) {
      x[state] = 0;
    }
  }

  private Cost cost(boolean converged, String ending, double objective, int iterations) {
    return new Cost(
        converged, ending, objective, iterations, adjointProducts, hessianProducts, stateSolves);
  }
}
