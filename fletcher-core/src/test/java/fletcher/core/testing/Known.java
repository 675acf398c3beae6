package fletcher.core.testing;

import static fletcher.core.SmallProblem.maximize;
import static fletcher.core.SmallProblem.minimize;
import static org.assertj.core.api.Assertions.assertThat;

import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.SmallProblem;
import fletcher.core.problem.Problem;
import fletcher.core.run.Status;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.differentiation.DerivativeStructure;

/** A problem and its optimal objective. */
public record Known(String name, double optimum, Problem problem) {
  private static final double NONE = Double.POSITIVE_INFINITY;

  /** Returns whether f is within 1e-5 of the optimum, or of its size if that is above 1. */
  public boolean isMetBy(double objective) {
    return Math.abs(objective - optimum) <= 1e-5 * Math.max(1, Math.abs(optimum));
  }

  /** Solves the problem as it is posed, and fails unless that converges to the optimum. */
  public Result assertSolvedAs(Posed posed) {
    Result result = Fletcher.solve(posed);
    assertThat(result.status()).as("%s: %s", name, result).isEqualTo(Status.CONVERGED);
    assertThat(posed.plain(result.objective())).as(name).matches(this::isMetBy, "" + optimum);
    return result;
  }

  /** Does so from entries and from products alone, as written and in a few random units. */
  public void assertSolvedInAnyUnits() {
    for (int seed = 0; seed < 3; seed++) {
      Posed posed = seed == 0 ? new Posed(problem) : new Posed(problem).inRandomUnits(seed);
      assertSolvedAs(posed);
      assertSolvedAs(posed.without(Posed.Part.ENTRIES));
    }
  }

  @Override
  public String toString() {
    return name;
  }

  private static double[] at(double... values) {
    return values;
  }

  private static double[] all(int length, double value) {
    return Posed.vector(length, i -> value);
  }

  private static DerivativeStructure sum(int terms, IntFunction<DerivativeStructure> term) {
    return IntStream.range(0, terms).mapToObj(term).reduce(DerivativeStructure::add).orElseThrow();
  }

  private static DerivativeStructure dot(DerivativeStructure[] x, double... coefficients) {
    return sum(coefficients.length, i -> x[i].multiply(coefficients[i]));
  }

  private static DerivativeStructure squaredDistance(DerivativeStructure[] x, double... point) {
    return sum(point.length, i -> x[i].subtract(point[i]).pow(2));
  }

  private static DerivativeStructure valley(DerivativeStructure[] x, double steepness) {
    return x[1].subtract(x[0].pow(2)).pow(2).multiply(steepness).add(squaredDistance(x, 1));
  }

  /** Returns problems with one local minimum each, derived by hand. */
  public static List<Known> minima() {
    return List.of(
        new Known("valley", 0, minimize(x -> valley(x, 100), -1.2, 1)),
        new Known("valley from zero", 0, minimize(x -> valley(x, 100), 0, 0)),
        new Known(
            "valley cut by a bound",
            0.25,
            minimize(x -> valley(x, 100), -1, 2).withBounds(at(-NONE, -NONE), at(0.5, NONE))),
        new Known(
            "parabola",
            0,
            minimize(x -> squaredDistance(x, 1), -1.2, 1)
                .withEquation(x -> x[1].subtract(x[0].pow(2)))),
        new Known(
            "plane on a sphere",
            -7,
            minimize(x -> dot(x, 2, 3, 6), 1, 0, 0)
                .withEquation(x -> squaredDistance(x, 0, 0, 0).subtract(1))),
        new Known(
            "nearest point of a ball",
            16,
            minimize(x -> squaredDistance(x, 3, 4), 0, 0)
                .withRange(-NONE, x -> squaredDistance(x, 0, 0), 1)),
        new Known(
            "nearest point of a simplex",
            1.5,
            minimize(x -> squaredDistance(x, 1, 1, -1), 0, 0, 0)
                .withEquation(x -> dot(x, 1, 1, 1).subtract(1))
                .withBounds(all(3, 0), all(3, NONE))),
        new Known(
            "linear program",
            36,
            maximize(x -> dot(x, 3, 5), 0, 0)
                .withRange(-NONE, x -> dot(x, 3, 2), 18)
                .withRange(-NONE, x -> dot(x, 0, 2), 12)
                .withBounds(at(0, 0), at(4, NONE))),
        new Known(
            "entropy",
            -Math.log(4),
            minimize(x -> sum(4, i -> x[i].multiply(x[i].log())), 0.7, 0.01, 2, 0.3)
                .withEquation(x -> dot(x, 1, 1, 1, 1).subtract(1))
                .withBounds(all(4, 0), all(4, NONE))),
        new Known(
            "can",
            6 * Math.PI,
            minimize(x -> x[0].multiply(x[0].add(x[1])).multiply(2 * Math.PI), 3, 0.1)
                .withEquation(x -> x[0].pow(2).multiply(x[1]).subtract(2))
                .withBounds(all(2, 0), all(2, NONE))),
        new Known(
            "box",
            8,
            maximize(x -> x[0].multiply(x[1]).multiply(x[2]), 1, 0.5, 3)
                .withRange(-NONE, x -> dot(x, 1, 1, 1), 6)
                .withBounds(all(3, 0), all(3, NONE))),
        new Known(
            "decay fit",
            0,
            minimize(
                x ->
                    sum(
                        6,
                        t ->
                            x[0].multiply(x[1].multiply(-t).exp())
                                .subtract(5 * Math.exp(-0.4 * t))
                                .pow(2)),
                1,
                1)),
        new Known(
            "exponentials",
            3 * Math.E,
            minimize(x -> sum(3, i -> x[i].exp()), 0, 0, 0)
                .withEquation(x -> dot(x, 1, 1, 1).subtract(3))),
        new Known(
            "portfolio",
            4.0 / 7,
            minimize(x -> sum(3, i -> x[i].pow(2).multiply(1 << i)), 1, 0, 0)
                .withLinearEquation(at(1, 1, 1), 1)),
        new Known(
            "truss",
            36,
            minimize(x -> dot(x, 1, 1, 1), 1, 1, 1)
                .withRange(
                    -NONE, x -> sum(3, i -> x[i].reciprocal().multiply((i + 1) * (i + 1))), 1)
                .withBounds(all(3, 0.1), all(3, 100))),
        new Known(
            "cubic state",
            0,
            minimize(x -> squaredDistance(x, 2), 0, 0)
                .withEquation(x -> x[0].pow(3).add(x[0]).subtract(x[1]))),
        new Known(
            "lens",
            -Math.sqrt(3),
            minimize(x -> x[1], 3, 3)
                .withRange(-NONE, x -> squaredDistance(x, 1, 0), 4)
                .withRange(-NONE, x -> squaredDistance(x, -1, 0), 4)),
        new Known(
            "inactive bounds and range",
            5,
            minimize(x -> squaredDistance(x, 1, -2).add(5), 0, 0)
                .withRange(-1e6, x -> dot(x, 1, 1), 1e6)
                .withBounds(at(0, -1e9), at(1e9, 0))),
        new Known(
            "utility",
            Math.log(2 * 2 * 2 * 2),
            maximize(x -> x[0].log().add(x[1].log().multiply(3)), 1, 1)
                .withRange(-NONE, x -> dot(x, 1, 3), 8)),
        new Known(
            "square system",
            5,
            minimize(x -> dot(x, 1, 2), 5, 5)
                .withEquation(x -> x[0].exp().subtract(Math.E))
                .withEquation(x -> x[1].pow(3).add(x[0]).subtract(9))));
  }

  /** Returns problems in which one large price could excuse every other derivative. */
  public static List<Known> priced(double price) {
    return List.of(
        new Known(
            "linear program",
            3,
            minimize(x -> dot(x, price, 1, 2), 0, 0, 0)
                .withEquation(x -> dot(x, 1, 1, 1).subtract(3))
                .withBounds(all(3, 0), all(3, NONE))),
        new Known(
            "soft constraint",
            0,
            minimize(x -> valley(x, 10).add(x[2].multiply(price)), 0, 0, 0)
                .withRange(-NONE, x -> squaredDistance(x, 0, 0).subtract(x[2]), 4)
                .withBounds(at(-NONE, -NONE, 0), all(3, NONE))),
        new Known(
            "variable held by an equation",
            0,
            minimize(x -> squaredDistance(x, 3).add(x[1].multiply(price)), 1, 0)
                .withEquation(x -> x[1])),
        new Known(
            "slacks on both sides of an equation",
            8,
            minimize(x -> squaredDistance(x, 3, 3).add(dot(x, 0, 0, price, price)), 0, 0, 1, 1)
                .withEquation(x -> dot(x, 1, 1, 1, -1).subtract(2))
                .withBounds(at(-NONE, -NONE, 0, 0), all(4, NONE))));
  }

  /** Returns problems that people pose in numbers far from 1. */
  public static List<Known> inSiUnits() {
    return List.of(
        new Known(
            "tiny bounds",
            2,
            minimize(x -> x[0].multiply(2e12), 3e-12).withBounds(at(1e-12), at(4e-12))),
        new Known(
            "resistor and capacitor",
            2,
            minimize(x -> dot(x, 1e-6, 1e6), 1e5, 1e-6)
                .withEquation(x -> x[0].multiply(x[1]).subtract(1))
                .withBounds(at(1, 1e-12), all(2, NONE))),
        new Known(
            "corner of a square metre in map coordinates",
            2,
            minimize(x -> squaredDistance(x, 5e6 + 2, 5e6 - 1), 5e6 + 0.5, 5e6 + 0.5)
                .withBounds(all(2, 5e6), all(2, 5e6 + 1))),
        new Known("modulus in pascals", 0, modulus()));
  }

  /** Fits k in −k u″ = 1e6 on nine nodes, so that the middle one moves as it does for k = 2e11. */
  private static SmallProblem modulus() {
    double[] start = Posed.vector(10, i -> i < 9 ? 1e6 / 7e10 * (i + 1) * (9 - i) / 200 : 7e10);
    double[] lower = all(10, -NONE);
    lower[9] = 0;
    SmallProblem problem =
        minimize(x -> x[4].multiply(1.6e6).subtract(1).pow(2), start)
            .withBounds(lower, all(10, NONE));
    for (int node = 0; node < 9; node++) {
      double[] stencil = new double[9];
      Arrays.fill(stencil, Math.max(0, node - 1), Math.min(9, node + 2), -100);
      stencil[node] = 200;
      problem = problem.withRange(1e6, x -> dot(x, stencil).multiply(x[9]), 1e6);
    }
    return problem;
  }

  /** Returns problems that start at a saddle, at a maximum or on a plane of symmetry. */
  public static List<Known> stationaryStarts() {
    return List.of(
        new Known("maximum", -1, minimize(x -> x[0].cos(), 0)),
        new Known(
            "plane of symmetry",
            -0.25,
            minimize(x -> x[0].pow(2).subtract(x[1].pow(2)).add(x[1].pow(4)), 1, 0)),
        new Known(
            "far side of a circle",
            -1,
            minimize(x -> x[0], 1, 0).withEquation(x -> squaredDistance(x, 0, 0).subtract(1))),
        new Known(
            "saddle in a box",
            -1,
            minimize(x -> x[0].multiply(x[1]), 0, 0).withBounds(all(2, -1), all(2, 1))),
        new Known(
            "saddle in a disc",
            25,
            maximize(x -> x[0].multiply(x[1]), 0, 0)
                .withRange(-NONE, x -> squaredDistance(x, 0, 0), 50)),
        new Known("inflection", -27.0 / 256, minimize(x -> x[0].pow(3).add(x[0].pow(4)), 0)),
        new Known("flat maximum", -4.0 / 27, minimize(x -> x[0].pow(6).subtract(x[0].pow(4)), 0)),
        new Known(
            "second eigenvector",
            1,
            minimize(x -> sum(4, i -> x[i].pow(2).multiply(i + 1)), 0, 1, 0, 0)
                .withEquation(x -> squaredDistance(x, 0, 0, 0, 0).subtract(1))),
        new Known(
            "corner with zero multipliers",
            1,
            maximize(x -> x[0].multiply(x[1]), 0, 0)
                .withRange(-NONE, x -> dot(x, 1, 1), 2)
                .withBounds(all(2, 0), all(2, NONE))));
  }
}
