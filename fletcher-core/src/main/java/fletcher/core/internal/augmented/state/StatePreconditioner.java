package fletcher.core.internal.augmented.state;

import fletcher.core.internal.standard.StatePlaces;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.OptionalDouble;

/**
 * P = J_u M⁻¹J_uᵀ, the paper's AᵤᵀAᵤ in the metric. If the solves are exact and W is diag(M, W_z),
 * then AᵀW⁻¹A = P + J_z W_z⁻¹J_zᵀ ⪰ P, which proves σ_min ≥ 1.
 */
public final class StatePreconditioner implements Preconditioner {
  /** A state that its bounds fix weighs this many times the others, which keeps P definite. */
  private static final double FIXED = 1e16;

  private final Space space;
  private final StateSolver solver;
  private final double[] weights;
  private final double[] state;
  private final boolean proven;

  /** Takes scratch of the state's size. Collective. */
  public StatePreconditioner(
      Space space, StateSolver solver, StatePlaces places, Metric metric, double[] state) {
    this.space = space;
    this.solver = solver;
    this.state = state;
    weights = new double[state.length];
    places.gather(metric.diagonal(), weights);
    boolean anyFixed = !Double.isFinite(space.maxAbs(weights));
    if (anyFixed) {
      double largest = space.max(Arrays.stream(weights).filter(Double::isFinite).max().orElse(1));
      Arrays.setAll(weights, k -> Math.min(weights[k], FIXED * largest));
    }
    proven =
        !space.any(anyFixed || !solver.isExact() || metric.diagonalVariables() < places.extent());
  }

  @Override
  public void apply(double[] in, double[] out) {
    solver.solve(in, state);
    space.multiply(weights, state, state);
    solver.solveTranspose(state, out);
  }

  @Override
  public OptionalDouble provenSingularValue() {
    return proven ? OptionalDouble.of(1) : OptionalDouble.empty();
  }

  @Override
  public String description() {
    return "state solves: " + solver.description();
  }
}
