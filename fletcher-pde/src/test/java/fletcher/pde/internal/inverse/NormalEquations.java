package fletcher.pde.internal.inverse;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.Layout;

/** Measures an inverse by the job that it has in the solver. */
public final class NormalEquations {
  public static final int LIMIT = 200;

  private NormalEquations() {}

  /**
   * Returns the CG iterations on J Jᵀ + diag(shift)², preconditioned by BᵀB for B close to (J +
   * diag(shift))⁻¹, that reduce the preconditioned residual by the tolerance.
   */
  public static int iterations(Space space, Block j, double[] shift, Inverse b, double tolerance) {
    Layout layout = j.rows();
    int[] nodes = layout.nodes();
    double[] work = Equation.random(layout, 1);
    for (int i = 0; i < work.length; i++) {
      double x = layout.mesh().coordinate(nodes[i], 0);
      work[i] += 2 + Math.signum(x - 0.3) + layout.mesh().coordinate(nodes[i], 1);
    }
    var r = new double[work.length];
    var z = new double[work.length];
    var p = new double[work.length];
    j.multiply(1, work, 0, r, 0, false);
    double first = 0;
    double previous = Double.POSITIVE_INFINITY;
    for (int k = 0; k < LIMIT; k++) {
      b.solve(r, 0, work, 0);
      b.solveTranspose(work, 0, z, 0);
      double rz = space.dot(work, work);
      first = k == 0 ? rz : first;
      if (rz <= tolerance * tolerance * first) {
        return k;
      }
      space.combine(1, z, rz / previous, p, p);
      previous = rz;
      j.multiplyTranspose(1, p, 0, work, 0, false);
      space.multiply(shift, p, z);
      space.multiply(shift, z, z);
      j.multiply(1, work, 0, z, 0, true);
      space.axpy(-rz / space.dot(p, z), z, r);
    }
    return LIMIT;
  }
}
