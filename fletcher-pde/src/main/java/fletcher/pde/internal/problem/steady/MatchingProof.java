package fletcher.pde.internal.problem.steady;

import fletcher.core.problem.Metric;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.problem.discrete.Coupling;
import fletcher.pde.internal.problem.discrete.Matrix;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.statement.Unknown;
import java.util.Arrays;
import java.util.HashSet;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * Proves J W⁻¹Jᵀ ⪰ σ²P for a {@link MatchedPreconditioner} whose inverse is exact.
 *
 * <p>Let E = D M^(−1/2), and let B be a source's block. If G = E⁻¹B W_z^(−1/2) has no singular
 * value below g, then B W_z⁻¹Bᵀ ⪰ g²D M⁻¹D. Young's inequality gives P ⪯ (1 + g⁻²) J_u M⁻¹J_uᵀ + (1
 * + g²) D M⁻¹D, so σ² = g²/(1 + g²). For g we take the diagonal dominance of the symmetric part of
 * G's columns at the state's nodes. That is about 1/3 for P1 on a line, and none in a plane.
 */
final class MatchingProof {
  /** A weaker bound would cost far more iterations than an estimate. */
  private static final double LEAST_DOMINANCE = 0.1;

  private final Space space;
  private final Matrix jacobian;
  private final double[] weights;
  private final double[] shift;

  private MatchingProof(Space space, Matrix jacobian, double[] weights, double[] shift) {
    this.space = space;
    this.jacobian = jacobian;
    this.weights = weights;
    this.shift = shift;
  }

  /** Returns σ, if there is a proof for this M and |D|. Collective. */
  static OptionalDouble singularValue(
      Space space, Matrix jacobian, Metric metric, double[] stateWeights, double[] shift) {
    double[] weights = metric.diagonal();
    int m = shift.length;
    if (space.any(
        metric.diagonalVariables() < weights.length
            || !Arrays.equals(weights, 0, m, stateWeights, 0, m))) {
      return OptionalDouble.empty();
    }
    double g = new MatchingProof(space, jacobian, weights, shift).dominance();
    return g >= LEAST_DOMINANCE
        ? OptionalDouble.of(1 / Math.sqrt(1 + 1 / (g * g)))
        : OptionalDouble.empty();
  }

  /** Each shifted state needs a control of its own. Leaving out the others only weakens J. */
  private double dominance() {
    double least = Double.POSITIVE_INFINITY;
    Set<Slot> shifted = new HashSet<>();
    Set<Slot> covered = new HashSet<>();
    for (Coupling coupling : jacobian.couplings()) {
      Slot state = coupling.row();
      if (state.unknown.isState()
          && space.any(Arrays.stream(shift, state.offset, state.end()).anyMatch(d -> d != 0))) {
        shifted.add(state);
        if (coupling instanceof Coupling.Sparse block
            && isOwnControl(block)
            && covered.add(state)) {
          least = Math.min(least, dominance(block));
        }
      }
    }
    return covered.equals(shifted) ? least : 0;
  }

  private boolean isOwnControl(Coupling.Sparse block) {
    Unknown control = block.column().unknown;
    return !control.isState()
        && control.basis().equals(block.row().unknown.basis())
        && jacobian.couplings().stream().filter(c -> c.column().equals(block.column())).count()
            == 1;
  }

  /** Returns the least of |Gᵢᵢ| less the mean of its row's and its column's other entries. */
  private double dominance(Coupling.Sparse block) {
    Slot state = block.row();
    Slot control = block.column();
    int[] partner = Arrays.stream(state.layout().nodes()).map(control.layout()::entry).toArray();
    var diagonal = new double[state.size];
    var signs = new boolean[2];
    block.forEachEntry(
        (i, j, value) -> {
          diagonal[i] += j == partner[i] ? Math.abs(value) : 0;
          signs[value > 0 ? 1 : 0] |= value != 0;
        });
    if (space.any(signs[0]) && space.any(signs[1])) {
      return 0;
    }
    // With entries of one sign, two products give all the sums.
    var scales = new double[weights.length];
    var sums = new double[weights.length];
    for (int i = state.offset; i < state.end(); i++) {
      scales[i] = shift[i] == 0 ? 0 : Math.sqrt(weights[i]) / shift[i];
    }
    for (int j = control.offset; j < control.end(); j++) {
      scales[j] = 1 / Math.sqrt(weights[j]);
    }
    block.multiply(1, scales, sums, false);
    block.multiplyTranspose(1, scales, sums, false);
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; k < state.size; k++) {
      int i = state.offset + k;
      int j = control.offset + partner[k];
      if (shift[i] != 0 || sums[i] != 0) {
        double margin =
            partner[k] < 0
                ? 0
                : 2 * diagonal[k] * scales[i] * scales[j]
                    - (Math.abs(sums[i]) * scales[i] + Math.abs(sums[j]) * scales[j]) / 2;
        least = Math.min(least, margin > 0 ? margin : 0);
      }
    }
    return -space.max(-least);
  }
}
