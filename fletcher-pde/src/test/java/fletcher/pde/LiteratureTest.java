package fletcher.pde;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.run.Status;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Standard problems solve with the defaults. Each minimum comes from an assembly of its own. */
class LiteratureTest {
  private static final int MOST_PRODUCTS = 3000;

  record Case(String name, Supplier<Model> model, double minimum) {
    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Case> cases() {
    return Stream.of(
        // By Ipopt.
        new Case("state ceiling", LiteratureModels::stateCeiling, 0.062587554285),
        new Case("boundary observation", LiteratureModels::boundaryObservation, 5.9101138734e-6),
        new Case("sheet", LiteratureModels::sheet, 2.7666763486e-5),
        new Case("subsurface", LiteratureModels::subsurface, 134.34092579),
        new Case("pure Neumann", LiteratureModels::pureNeumann, 1.7811272404e-5),
        new Case("bilinear", LiteratureModels::bilinear, 0.001234975284),
        // By dense least squares.
        new Case("wind", LiteratureModels::wind, 7.3202831657e-2),
        new Case("disjoint strips", LiteratureModels::disjointStrips, 2.8896119506e-3),
        new Case("Helmholtz", LiteratureModels::helmholtz, 5.3220272133e-2),
        // By SciPy's SLSQP.
        new Case("boundary values", LiteratureModels::boundaryValues, 0.10157825347),
        new Case("total variation", LiteratureModels::totalVariation, 1.9954489754e-2),
        new Case("obstacle", LiteratureModels::obstacle, 2.5123170363),
        new Case("furnace", LiteratureModels::furnace, 1428.1622933));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void theMinimumIsReached(Case known) {
    Result result = Fletcher.solve(known.model.get().problem());
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(result.objective()).isCloseTo(known.minimum, withinPercentage(1e-4));
    assertThat(result.adjointProducts()).isLessThan(MOST_PRODUCTS);
  }

  @Test
  void boundsThatNoControlCanMeetAreInfeasible() {
    Result result = Fletcher.solve(LiteratureModels.impossibleHarvest().problem());
    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(result.adjointProducts()).isLessThan(MOST_PRODUCTS);
  }
}
