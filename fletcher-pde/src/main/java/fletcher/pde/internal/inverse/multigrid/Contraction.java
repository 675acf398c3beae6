package fletcher.pde.internal.inverse.multigrid;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.matrix.Action;
import fletcher.pde.internal.matrix.csr.Probes;
import java.util.Arrays;

/**
 * What a few steps of e ← (I − B A) e do to a test error.
 *
 * @param rate the factor of the last step, which estimates the spectral radius
 * @param growth the largest factor of any step
 */
public record Contraction(double rate, double growth) {

  /** An error of size 1 that has fallen below this is rounding, and its rate says nothing. */
  private static final double VANISHED = 1e-12;

  /** Fewer steps do not tell a cycle that contracts by 0.6 from one that stalls. */
  private static final int CYCLE_STEPS = 4;

  /** Tries out a cycle. Collective. */
  public static Contraction of(Space space, Action a, Shares shares, Solver cycle) {
    double[] error = new double[shares.owned()];
    Arrays.setAll(error, i -> Probes.noise(shares.first() + i, 0));
    double[] defect = new double[error.length];
    double[] correction = new double[error.length];
    // Noise holds too little of the few smooth errors that can grow, so add its image under B.
    cycle.solve(false, error, 0, correction, 0);
    space.combine(1 / space.norm(error), error, 1 / space.norm(correction), correction, error);
    double rate = 0;
    double growth = 0;
    for (int step = 0; step < CYCLE_STEPS; step++) {
      double before = space.norm(error);
      space.fill(0, defect);
      a.subtract(false, error, defect);
      cycle.solve(false, defect, 0, correction, 0);
      space.axpy(1, correction, error);
      rate = before < VANISHED ? 0 : space.norm(error) / before;
      growth = Math.max(growth, rate);
    }
    return new Contraction(rate, growth);
  }
}
