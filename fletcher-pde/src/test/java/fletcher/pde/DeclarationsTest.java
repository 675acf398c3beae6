package fletcher.pde;

import static fletcher.pde.Forms.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.Fletcher;
import fletcher.krylov.space.Space;
import org.junit.jupiter.api.Test;

/** Declarations that are easy to get wrong either work or are named. */
class DeclarationsTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final Model model =
      Model.on(Mesh.interval(0, 1, 2).withRegion("left", p -> p[0] < 0.5), Space.ofThreads(1));

  @Test
  void aBoundMayBeAnInfiniteExpression() {
    Field low = model.control("low", Element.P0).boundedBy(x(), constant(INFINITY));
    Field high =
        model
            .control("high", Element.P0)
            .boundedBy(constant(INFINITY).negated(), where(region("left"), 1, INFINITY));
    model.minimize(square(low.minus(0.5)).plus(square(high.minus(7))));
    assertThat(Fletcher.solve(model.problem()).x())
        .containsExactly(new double[] {0.5, 0.75, 1, 7}, within(1e-5));
  }

  @Test
  void aTermMayNotBeInfinite() {
    Field z = model.control("z");
    assertThatThrownBy(() -> z.times(INFINITY)).hasMessageContaining("must be finite");
    assertThatThrownBy(model.minimize(z.times(constant(INFINITY)))::problem)
        .hasMessage("term 1 of the objective holds a number that is not finite");
  }

  @Test
  void replacedBoundsAreNamed() {
    model.minimize(square(model.control("z").boundedBy(1, 2).boundedBy(-INFINITY, 3)));
    assertThat(Fletcher.solve(model.problem()).notices())
        .anyMatch(notice -> notice.contains("control \"z\" was given boundedBy more than once"));
  }

  @Test
  void aControlInNoEquationIsNamed() {
    Field u = model.state("u");
    model.equation(u.minus(1).times(u.test()));
    model.minimize(square(u).plus(square(model.control("z"))));
    assertThat(Fletcher.solve(model.problem()).notices())
        .anyMatch(notice -> notice.contains("control \"z\" appears in no equation"));
  }
}
