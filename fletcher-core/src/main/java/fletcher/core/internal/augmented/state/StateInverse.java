package fletcher.core.internal.augmented.state;

import fletcher.core.internal.standard.StandardForm;
import fletcher.core.internal.standard.StatePlaces;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.Fgmres;
import fletcher.krylov.KrylovOptions;
import fletcher.krylov.KrylovStatus;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;

/**
 * J_u⁻¹ and J_u⁻ᵀ at one point, to a given accuracy. Solves that are not exact are checked by their
 * residual and refined by FGMRES, so they may be an inner iteration or a rough preconditioner.
 */
public final class StateInverse {
  private static final int RESTART = 30;
  private static final int MOST_ITERATIONS = 300;

  private final Space space;
  private final StatePlaces places;
  private final Fgmres fgmres;
  private final int variables;
  private final int constraints;
  private double[] whole = {};
  private double[] rows = {};

  /** Makes a workspace for all the points of a solve. */
  public StateInverse(StandardForm form) {
    space = form.space();
    places = form.state();
    variables = form.variables();
    constraints = form.constraints();
    fgmres = new Fgmres(space, RESTART);
  }

  /** Writes J_u⁻¹b, or J_u⁻ᵀb, with a residual of at most {@code tolerance} times b. */
  public void solve(
      Evaluation at,
      StateSolver solver,
      boolean transposed,
      double[] b,
      double tolerance,
      double[] out) {
    Operator inverse = transposed ? solver::solveTranspose : solver::solve;
    if (space.maxAbs(b) == 0) {
      space.fill(0, out);
    } else if (solver.isExact()) {
      inverse.apply(b, out);
    } else {
      if (whole.length != variables) {
        whole = new double[variables];
        rows = new double[constraints];
      }
      Operator matrix =
          transposed ? (y, image) -> adjoint(at, y, image) : (u, image) -> jacobian(at, u, image);
      KrylovOptions options =
          KrylovOptions.defaults().withTolerance(tolerance).withIterationLimit(MOST_ITERATIONS);
      if (fgmres.solve(matrix, inverse, b, null, options, out).status()
          == KrylovStatus.NOT_FINITE) {
        space.fill(Double.NaN, out);
      }
    }
  }

  private void jacobian(Evaluation at, double[] state, double[] out) {
    space.fill(0, whole);
    places.scatter(1, state, whole);
    at.jacobianProduct(whole, rows);
    System.arraycopy(rows, 0, out, 0, out.length);
  }

  private void adjoint(Evaluation at, double[] y, double[] out) {
    System.arraycopy(y, 0, rows, 0, y.length);
    Arrays.fill(rows, y.length, rows.length, 0);
    at.adjointProduct(rows, whole);
    places.gather(whole, out);
  }
}
