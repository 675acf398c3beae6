package fletcher.core.internal.check;

import static fletcher.core.internal.check.Specimen.ADJOINT;
import static fletcher.core.internal.check.Specimen.GRADIENT;
import static fletcher.core.internal.check.Specimen.HESSIAN;
import static fletcher.core.internal.check.Specimen.JACOBIAN;

import fletcher.core.internal.check.Directions.Direction;
import fletcher.core.problem.Evaluation;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Compares each derivative with differences of the function below it. */
final class DerivativeTests {
  private static final String CURVATURE = "constraintCurvature";

  /**
   * That {@code derivative} gives the change of {@code function} along a direction.
   *
   * @param scalar whether the function is one number, the same on every rank
   * @param termSize the size of the function's terms, which bounds its rounding errors
   */
  private record Claim(
      String part,
      String text,
      boolean scalar,
      Function<Evaluation, double[]> function,
      UnaryOperator<double[]> derivative,
      double termSize) {}

  private final Specimen specimen;
  private final Space space;
  private final Ledger ledger;
  private final List<Direction> directions;

  DerivativeTests(Specimen specimen) {
    this.specimen = specimen;
    space = specimen.space;
    ledger = specimen.ledger;
    directions = specimen.sampler.directions(specimen.x, specimen.m);
  }

  /** Second derivatives come last, so that none is blamed for a wrong first derivative. */
  void run() {
    test(firstDerivatives());
    if (ledger.trusts(JACOBIAN)) {
      directions.forEach(direction -> testAdjointness(direction.v()));
    }
    test(secondDerivatives());
  }

  private List<Claim> firstDerivatives() {
    double[] adjoint = specimen.adjoint(specimen.y);
    double objectiveSize =
        Math.abs(specimen.evaluation.objective())
            + specimen.termSize(specimen.gradient, specimen.sampler.even(specimen.x));
    return List.of(
        new Claim(
            GRADIENT,
            "differs from the change of f",
            true,
            at -> new double[] {at.objective()},
            v -> new double[] {space.dot(specimen.gradient, v)},
            objectiveSize),
        new Claim(
            JACOBIAN,
            "differs from the change of c",
            false,
            at -> filled(specimen.m, at::constraints),
            specimen::jacobian,
            space.maxAbs(specimen.rowSizes)),
        new Claim(
            ADJOINT,
            "differs from the change of y'c",
            true,
            at -> new double[] {space.dot(specimen.y, filled(specimen.m, at::constraints))},
            v -> new double[] {space.dot(adjoint, v)},
            specimen.termSize(specimen.y, specimen.rowSizes)));
  }

  /** Tests wᵀ(J v) = vᵀ(Jᵀw), which holds to rounding, for a rough and an even w. */
  private void testAdjointness(double[] v) {
    double[] ones = new double[specimen.m];
    Arrays.fill(ones, 1);
    double[] product = specimen.jacobian(v);
    for (double[] w : List.of(specimen.y, ones)) {
      double[] adjoint = specimen.adjoint(w);
      double size = specimen.termSize(w, product) + specimen.termSize(v, adjoint);
      double rounding = 1e-13 * specimen.termSize(w, specimen.rowSizes);
      ledger.compare(
          ADJOINT,
          "is not the transpose of jacobianProduct",
          space.dot(v, adjoint),
          space.dot(w, product),
          size + rounding,
          1e-9 * size + rounding);
    }
  }

  private List<Claim> secondDerivatives() {
    Evaluation here = specimen.evaluation;
    double[] minusY = Arrays.stream(specimen.y).map(value -> -value).toArray();
    double[] p = specimen.sampler.randomDirection(specimen.x);
    List<Claim> claims = new ArrayList<>();
    if (ledger.trusts(GRADIENT)) {
      secondDerivative(
              HESSIAN,
              "with weight 1 and y = 0 differs from the change of the gradient",
              at -> filled(specimen.n, at::gradient),
              () -> here.hessian(1, new double[specimen.m]))
          .ifPresent(claims::add);
    }
    if (ledger.trusts(ADJOINT)) {
      secondDerivative(
              HESSIAN,
              "with weight 0 differs from the change of -J'y",
              at -> filled(specimen.n, out -> at.adjointProduct(minusY, out)),
              () -> here.hessian(0, specimen.y))
          .ifPresent(claims::add);
    }
    if (ledger.trusts(JACOBIAN)) {
      secondDerivative(
              CURVATURE,
              "differs from the change of J p",
              at -> filled(specimen.m, out -> at.jacobianProduct(p, out)),
              () -> here.constraintCurvature(p))
          .ifPresent(claims::add);
    }
    return claims;
  }

  /** The operator is asked for anew at each use, since only the last one need be valid. */
  private Optional<Claim> secondDerivative(
      String part,
      String text,
      Function<Evaluation, double[]> function,
      Supplier<Optional<Operator>> operator) {
    if (operator.get().isEmpty()) {
      return Optional.empty();
    }
    double[] value = function.apply(specimen.evaluation);
    UnaryOperator<double[]> derivative =
        v -> ledger.product(part, operator.get().orElseThrow(), v, value.length);
    double size =
        space.maxAbs(value)
            + space.maxAbs(derivative.apply(specimen.sampler.randomDirection(specimen.x)));
    return Optional.of(new Claim(part, text, false, function, derivative, size));
  }

  private void test(List<Claim> claims) {
    if (claims.isEmpty()) {
      return;
    }
    for (Direction direction : directions) {
      List<Differences> sweeps = sweep(claims, direction.v());
      for (int k = 0; k < claims.size(); k++) {
        judge(claims.get(k), direction, sweeps.get(k));
      }
    }
  }

  private void judge(Claim claim, Direction direction, Differences sweep) {
    String text = claim.text + " along " + direction.name();
    if (!sweep.isConclusive()) {
      ledger.require(Checker.EVALUATE, false, "the functions are not defined around the point");
    } else if (claim.scalar) {
      double claimed = sweep.claimed[0];
      double size = Math.max(Math.abs(claimed), Math.abs(sweep.closest[0])) + sweep.allowed(0);
      ledger.compare(claim.part, text, claimed, sweep.closest[0], size, sweep.allowed(0));
    } else {
      ledger.compare(claim.part, text, sweep.claimed, sweep.closest, sweep::allowed);
    }
  }

  /** Takes growing steps along v, for as long as the functions are defined. */
  private List<Differences> sweep(List<Claim> claims, double[] v) {
    List<Differences> sweeps =
        claims.stream().map(c -> new Differences(c.derivative.apply(v), c.termSize)).toList();
    for (int step = 0; step < Differences.STEPS; step++) {
      List<double[]> forward = values(claims, v, Differences.step(step));
      List<double[]> backward = values(claims, v, -Differences.step(step));
      if (forward.isEmpty() || backward.isEmpty()) {
        break;
      }
      for (int k = 0; k < claims.size(); k++) {
        sweeps.get(k).add(forward.get(k), backward.get(k));
      }
    }
    return sweeps;
  }

  /** Returns each claim's function at x + t v, or nothing if one is not defined there. */
  private List<double[]> values(List<Claim> claims, double[] v, double t) {
    double[] x = new double[specimen.n];
    space.combine(1, specimen.x, t, v, x);
    try (Probe probe = new Probe(specimen.problem, space, x)) {
      if (probe.isRefused()) {
        return List.of();
      }
      List<double[]> values =
          claims.stream().map(claim -> claim.function.apply(probe.evaluation())).toList();
      return values.stream().allMatch(f -> Double.isFinite(space.maxAbs(f))) ? values : List.of();
    }
  }

  private static double[] filled(int length, Consumer<double[]> writer) {
    double[] out = new double[length];
    writer.accept(out);
    return out;
  }
}
