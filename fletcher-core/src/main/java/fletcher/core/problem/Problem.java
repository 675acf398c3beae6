package fletcher.core.problem;

import fletcher.krylov.space.Space;
import java.util.List;
import java.util.Optional;

/**
 * Minimize f(x) subject to c(x) = 0, or to bounds on x and on c(x).
 *
 * <p>Only the sizes, the start and {@link #evaluate} are required. Under MPI the sizes and arrays
 * are this rank's slices, and every rank makes the same calls in the same order. The solver changes
 * no array that a problem returns, and asks for each optional part once per solve.
 */
public interface Problem {
  /** Returns n, the length of x. */
  int variables();

  /** Returns m, the length of c. */
  int constraints();

  /** Returns the starting point. */
  double[] start();

  /**
   * Evaluates the problem at x, which lies within the bounds. The array stays as it is until the
   * evaluation is closed, so the evaluation may keep it. Several evaluations are open at once.
   *
   * @throws PointRefusedException if the functions are not defined at x
   */
  Evaluation evaluate(double[] x);

  /** Returns the threads and ranks that the solver's vector operations use. */
  default Space space() {
    return Space.allCores();
  }

  /** Returns the inner product of the variables; without one the solver estimates it. */
  default Optional<Metric> metric() {
    return Optional.empty();
  }

  /**
   * Returns a typical size of each variable, or 0 where none is known. It helps a problem without a
   * metric whose start says nothing of its units; the solver finds the other sizes itself.
   */
  default Optional<double[]> variableScales() {
    return Optional.empty();
  }

  /**
   * Returns the places in x of the state, in the order of {@link StateSolver}'s unknowns. Without
   * it the state is the first m variables. If there are fewer than m, the state solver and the
   * preconditioner cover that many leading constraints, and the others should be few.
   */
  default Optional<int[]> stateVariables() {
    return Optional.empty();
  }

  /** Returns the bounds on x; without them x is free. */
  default Optional<Bounds> variableBounds() {
    return Optional.empty();
  }

  /** Returns the bounds on c(x); without them c(x) = 0. Equal bounds make an equation. */
  default Optional<Bounds> constraintBounds() {
    return Optional.empty();
  }

  /**
   * Returns whether a constraint is a linear equation to keep explicit: the solver moves the start
   * onto it and never leaves it (section 5 of the paper).
   */
  default boolean isExplicitLinear(int constraint) {
    return false;
  }

  /** Returns whether f is to be maximized. Multipliers still satisfy ∇f = Σ yᵢ∇cᵢ. */
  default boolean maximizes() {
    return false;
  }

  /**
   * Returns the relative error by which the products with J and Jᵀ may disagree on purpose, as
   * those of an adjoint that was discretized apart. A larger disagreement ends the solve.
   */
  default double operatorError() {
    return 0;
  }

  /** Returns a cheaper version of this problem whose solution makes a good start. */
  default Optional<Coarse> coarser() {
    return Optional.empty();
  }

  /**
   * Returns a text that differs between problems and is the same on any number of ranks. A
   * checkpoint is resumed only by a problem with the same text and sizes.
   */
  default String identity() {
    return "";
  }

  /**
   * Returns the place of each local variable, then of each local constraint, in a numbering that
   * does not depend on the number of ranks: variables from 0 to n, constraints from 0 to m. Without
   * it the slices follow each other in rank order. Only checkpoints use it.
   */
  default Optional<long[]> globalIndices() {
    return Optional.empty();
  }

  /** Returns sentences for the result's notices, on the problem or on x, the returned point. */
  default List<String> notices(double[] x) {
    return List.of();
  }

  /** A cheaper problem, with the way from its solution to a start for the finer one. */
  interface Coarse {
    /** Returns the cheaper problem. */
    Problem problem();

    /** Returns the finer problem's variables that correspond to {@code x}. */
    double[] refineVariables(double[] x);

    /** Returns the finer problem's multipliers that correspond to {@code y}. */
    double[] refineMultipliers(double[] y);
  }
}
