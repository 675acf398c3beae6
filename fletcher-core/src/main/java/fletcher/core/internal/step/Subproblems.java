package fletcher.core.internal.step;

import fletcher.core.internal.standard.Halt;
import fletcher.core.run.Status;
import fletcher.krylov.KrylovStatus;
import fletcher.krylov.SteihaugCg;
import fletcher.krylov.space.Space;

/** What the models that run Steihaug's method have in common. */
final class Subproblems {
  /** Once a random gradient has fallen this far, no direction with a share in it is left out. */
  static final double PROBE_FORCING = 1e-6;

  private Subproblems() {}

  /** Returns the most products for a step in so many dimensions, with room for rounding. */
  static int productLimit(Space space, int dimensions) {
    return (int) Math.min(20_000, 20 + 2 * Math.max(0, space.sum(dimensions)));
  }

  /** Copies what is known of a step, and returns the model's decrease. */
  static double describe(SteihaugCg.Step found, Step step) {
    if (found.status() == KrylovStatus.NOT_FINITE) {
      throw new Halt(Status.EVALUATION_ERROR, "a product with the Hessian is not finite");
    }
    step.length = found.norm();
    step.onBoundary = found.onBoundary();
    return found.decrease();
  }
}
