package fletcher.krylov;

import fletcher.krylov.SaddlePoint.Form;
import fletcher.krylov.space.Space;
import org.jspecify.annotations.Nullable;

/**
 * A method for least-squares and least-norm problems, and for the augmented system that holds both:
 *
 * <pre>
 *   W p + A q = a,    Aᵀp − λ²q = b.
 * </pre>
 *
 * <p>Its normal equations are S q = AᵀW⁻¹a − b with S = AᵀW⁻¹A + λ²I, and P preconditions them. So
 * p is measured in the norm of W and q in that of P, and the two right-hand sides in W⁻¹ and P⁻¹.
 * Neither W nor P is ever applied.
 *
 * <p>An instance is a workspace, and serves one thread. It allocates its vectors in the first solve
 * of a size; later solves allocate only their result. Input arrays are never changed. Failing to
 * converge is a status.
 */
public abstract sealed class KrylovMethod permits Lsqr, Lslq, Craig, Lnlq, SchurCg {
  final SaddlePoint point;
  final LqPoint lqPoint;
  private final Iteration iteration;
  private final Buffer primal = new Buffer();
  private final Buffer weightedPrimal = new Buffer();

  KrylovMethod(Space space) {
    point = new SaddlePoint(space);
    lqPoint = new LqPoint(point);
    iteration = new Iteration(point, lqPoint);
  }

  /** Returns the recurrence for a system with b = 0, or for any other. */
  abstract Recurrence recurrence(boolean leastSquares);

  /** Returns whether the iterates are those of SYMMLQ on the normal equations, not those of CG. */
  boolean takesLqPoints() {
    return false;
  }

  /**
   * Overwrites x with the minimizer of ‖b − A x‖² + λ²‖x‖², the first norm being that of W⁻¹. This
   * is the augmented system with q = x and W p = b − A x.
   */
  public final KrylovResult leastSquares(
      LinearSystem system, double[] b, KrylovOptions options, double[] x) {
    return leastSquares(system, b, null, options, x);
  }

  /**
   * Solves the same least-squares problem from a guess.
   *
   * @param start a guess at x, or null for zero; it may be x itself
   */
  public final KrylovResult leastSquares(
      LinearSystem system,
      double[] b,
      double @Nullable [] start,
      KrylovOptions options,
      double[] x) {
    int n = system.matrix.rows();
    Arguments.length("b", b, n);
    Arguments.length("start", start, system.matrix.columns());
    Arguments.length("x", x, system.matrix.columns());
    Arguments.distinct("x", x, "b", b);
    double[] p = primal.sized(n);
    double[] wp = system.metricInverse == null ? p : weightedPrimal.sized(n);
    point.bind(system, Form.LEAST_SQUARES, b, null, p, wp, x);
    return run(start, options, true);
  }

  /**
   * Overwrites x and y with the solution of (A W⁻¹Aᵀ + λ²I) y = b and x = W⁻¹Aᵀy. For λ = 0, x has
   * the least norm in W among the solutions of A x = b. This is the augmented system of Aᵀ, with p
   * = x and q = −y.
   */
  public final KrylovResult leastNorm(
      LinearSystem system, double[] b, KrylovOptions options, double[] x, double[] y) {
    return leastNorm(system, b, null, options, x, y);
  }

  /**
   * Solves the same least-norm problem from a guess.
   *
   * @param start a guess at y, or null for zero; it may be y itself
   */
  public final KrylovResult leastNorm(
      LinearSystem system,
      double[] b,
      double @Nullable [] start,
      KrylovOptions options,
      double[] x,
      double[] y) {
    int m = system.matrix.rows();
    Arguments.length("b", b, m);
    Arguments.length("start", start, m);
    Arguments.length("x", x, system.matrix.columns());
    Arguments.length("y", y, m);
    Arguments.distinct("x", x, "b", b);
    Arguments.distinct("x", x, "start", start);
    Arguments.distinct("y", y, "b", b);
    Arguments.distinct("y", y, "x", x);
    double[] wp = system.metricInverse == null ? x : weightedPrimal.sized(x.length);
    point.bind(system, Form.LEAST_NORM, null, b, x, wp, y);
    return run(start, options, false);
  }

  /**
   * Overwrites p and q with the solution of the augmented system, and wp with W p = a − A q.
   *
   * @param a null for zero; it may be wp itself
   * @param b null for zero
   */
  public final KrylovResult augmented(
      LinearSystem system,
      double @Nullable [] a,
      double @Nullable [] b,
      KrylovOptions options,
      double[] p,
      double[] wp,
      double[] q) {
    int n = system.matrix.rows();
    int m = system.matrix.columns();
    Arguments.length("a", a, n);
    Arguments.length("b", b, m);
    Arguments.length("p", p, n);
    Arguments.length("wp", wp, n);
    Arguments.length("q", q, m);
    Arguments.distinct("p", p, "a", a);
    Arguments.distinct("p", p, "b", b);
    Arguments.distinct("p", p, "wp", wp);
    Arguments.distinct("wp", wp, "b", b);
    Arguments.distinct("q", q, "a", a);
    Arguments.distinct("q", q, "b", b);
    Arguments.distinct("q", q, "p", p);
    Arguments.distinct("q", q, "wp", wp);
    point.bind(system, Form.AUGMENTED, a, b, p, wp, q);
    return run(null, options, b == null);
  }

  private KrylovResult run(double @Nullable [] start, KrylovOptions options, boolean leastSquares) {
    try {
      return iteration.run(recurrence(leastSquares), takesLqPoints(), start, options);
    } finally {
      lqPoint.close();
      point.release();
    }
  }
}
