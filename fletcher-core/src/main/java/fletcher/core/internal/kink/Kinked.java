package fletcher.core.internal.kink;

import fletcher.core.problem.Problem;
import java.util.Optional;

/** A problem whose objective may be a smooth function plus Σ wᵢ |xᵢ − cᵢ|. */
public interface Kinked extends Problem {
  /**
   * The sum's w and c, for each variable. The objective includes the sum, and its gradient the
   * terms wᵢ sign(xᵢ − cᵢ) with sign(0) = 0.
   */
  record Kinks(double[] weights, double[] corners) {}

  /** Returns the sum if there is one, on all ranks or on none. */
  Optional<Kinks> kinks();

  /** Returns whether a first derivative also jumps elsewhere. The notices then say where. */
  default boolean hasOtherKinks() {
    return false;
  }

  /** Returns the sum of any problem that has one. */
  static Optional<Kinks> of(Problem problem) {
    return problem instanceof Kinked kinked ? kinked.kinks() : Optional.empty();
  }
}
