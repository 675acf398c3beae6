package fletcher.pde;

import static fletcher.pde.Forms.*;
import static fletcher.pde.LiteratureModels.on;
import static fletcher.pde.LiteratureModels.stiffness;
import static fletcher.pde.LiteratureModels.unitSquare;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.run.Status;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Neither units, nor a prohibitive price, nor a bound that is not active changes a minimum. */
class SolvedInAnyUnitsTest {
  private static final Expr HILL = sin(x().times(Math.PI)).times(sin(y().times(Math.PI)));

  private static Result solved(Model model) {
    Result result = Fletcher.solve(model.problem());
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(result.adjointProducts()).isLessThan(3000);
    return result;
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e9})
  void aModulusIsFitted(double gigapascal) {
    Model model = on(unitSquare(32));
    Field u = model.state("u").fixedOnBoundary(0);
    Field modulus = model.parameter("E").startAt(70 * gigapascal);
    Expr load = HILL.times(2 * Math.PI * Math.PI * 200 * gigapascal * 1e-3);
    model.equation(modulus.times(stiffness(u, u.test())).minus(load.times(u.test())));
    model.minimize(square(u.minus(HILL.times(1e-3))));
    assertThat(modulus.valueAt(solved(model).x()) / gigapascal).isCloseTo(199.519, within(1e-3));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e9})
  void aPricedZoneIsNotHeated(double price) {
    Model model = on(unitSquare(16).withRegion("dear", p -> p[0] < 0.25));
    Field u = model.state("u").fixedOnBoundary(0);
    Field z = model.control("z").boundedBy(0, Double.POSITIVE_INFINITY);
    model.equation(stiffness(u, u.test()).minus(z.times(u.test())));
    model.minimize(square(u.minus(1)).plus(square(z).times(1e-4)).times(0.5));
    model.minimize(z.times(price), region("dear"));
    assertThat(solved(model).objective()).isCloseTo(0.16688869, within(2e-7));
  }

  @ParameterizedTest
  @CsvSource({"1, 1, false", "1e-9, 1, true", "1e11, 1e-5, true"})
  void aCoefficientIsFitted(double sizeOfK, double sizeOfU, boolean bounded) {
    Model model = on(unitSquare(12));
    Field u = model.state("u").fixedOnBoundary(0);
    Field k = model.control("k").startAt(sizeOfK);
    if (bounded) {
      k.boundedBy(0, Double.POSITIVE_INFINITY);
    }
    Expr source = HILL.times(4 * Math.PI * Math.PI * sizeOfK * sizeOfU);
    model.equation(k.times(stiffness(u, u.test())).minus(source.times(u.test())));
    model.minimize(square(u.minus(HILL.times(sizeOfU))));
    model.minimize(square(grad(k)).times(1e-3 * Math.pow(sizeOfU / sizeOfK, 2)));
    assertThat(k.valueAt(solved(model).x(), 0.5, 0.5) / sizeOfK).isCloseTo(1.96599, within(1e-5));
  }
}
