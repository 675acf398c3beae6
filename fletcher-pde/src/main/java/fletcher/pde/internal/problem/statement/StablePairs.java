package fletcher.pde.internal.problem.statement;

import fletcher.pde.internal.form.Bilinear;
import fletcher.pde.internal.form.Form;
import java.util.List;

/**
 * Refuses a velocity and a pressure whose elements violate the inf-sup condition. A
 * <em>pressure</em> is a scalar state that is absent from its own equation, which constrains a
 * diffusing vector state by first derivatives. A stabilizing term puts it into that equation, and
 * lifts the refusal.
 */
final class StablePairs {
  private StablePairs() {}

  static void require(Form residual, List<Unknown> unknowns, int dimension) {
    List<Unknown> states = unknowns.stream().filter(Unknown::isState).toList();
    for (Unknown velocity : states) {
      if (velocity.component().isEmpty() || !diffuses(residual, velocity)) {
        continue;
      }
      for (Unknown pressure : states) {
        if (pressure.component().isEmpty()
            && new Bilinear(residual, pressure.test(), pressure).isZero()
            && new Bilinear(residual, pressure.test(), velocity).order() == 1
            && !isStable(velocity, pressure, dimension)) {
          throw new IllegalArgumentException(
              ("%s for \"%s\" with %s for \"%s\" is an unstable pair: the velocity has too few"
                      + " unknowns to determine the pressure; use P2 with P1 (Taylor-Hood), or add"
                      + " a stabilizing term in \"%s\" to its equation")
                  .formatted(
                      velocity.basis(),
                      velocity.fieldName(),
                      pressure.basis(),
                      pressure.name(),
                      pressure.name()));
        }
      }
    }
  }

  private static boolean diffuses(Form residual, Unknown state) {
    return new Bilinear(residual, state.test(), state).order() == 2;
  }

  /** A pressure that jumps needs a velocity node inside each facet, which takes degree d. */
  private static boolean isStable(Unknown velocity, Unknown pressure, int dimension) {
    int degree = velocity.basis().degree();
    return pressure.basis().isContinuous()
        ? degree > pressure.basis().degree()
        : degree >= dimension;
  }
}
