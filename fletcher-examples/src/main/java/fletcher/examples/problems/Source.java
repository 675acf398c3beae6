package fletcher.examples.problems;

import static fletcher.pde.Forms.dt;
import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.square;
import static fletcher.pde.Forms.vector;
import static fletcher.pde.Forms.x;
import static fletcher.pde.Forms.y;

import fletcher.examples.problems.Parameter.Range;
import fletcher.pde.Expr;
import fletcher.pde.Field;
import fletcher.pde.FieldPrior;
import fletcher.pde.FieldSnapshot;
import fletcher.pde.Model;
import fletcher.pde.Observations;
import fletcher.pde.VectorExpr;
import java.util.Arrays;
import java.util.List;

/** Where did a pollutant start? Finds the initial state m from 25 sensors, each read four times. */
final class Source extends PdeExample {
  private static final Parameter STEPS = new Parameter("steps", 20, Range.COUNT);
  private static final Parameter KAPPA = new Parameter("kappa", 0.01, Range.POSITIVE);
  private static final Parameter SIGMA = new Parameter("sigma", 0.05, Range.POSITIVE);
  private static final Parameter GAMMA = new Parameter("gamma", 0.1, Range.ANY);
  private static final Parameter DELTA = new Parameter("delta", 2, Range.ANY);
  private static final Parameter ORDER = new Parameter("order", 2, Range.COUNT);

  @Override
  public String name() {
    return "source";
  }

  @Override
  public String summary() {
    return "recovery of a pollutant's initial state, with a prior";
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(STEPS, KAPPA, SIGMA, GAMMA, DELTA, ORDER);
  }

  @Override
  public boolean hasNoiseLevels() {
    return true;
  }

  @Override
  void state(Model model, Setup setup) {
    FieldPrior prior = FieldPrior.ofCoefficients(setup.valueOf(GAMMA), setup.valueOf(DELTA));
    Field m = bounded(model.control("m"), setup).prior(prior.withOrder((int) setup.valueOf(ORDER)));
    Field u = pollutant(model, m, setup);

    Model truth = Model.on(model.mesh(), setup.space()).linearSolver(setup.linearSolver());
    Field exact = pollutant(truth, PlanarData.bump(0.3, 0.7), setup);
    FieldSnapshot spill = truth.snapshot(solved(truth));
    double[][] sensors = new double[25][];
    Arrays.setAll(
        sensors, i -> new double[] {0.1 + 0.2 * (i % 5), 0.1 + 0.2 * Math.floorDiv(i, 5)});
    for (double t : new double[] {0.25, 0.5, 0.75, 1}) {
      double[] read =
          Arrays.stream(sensors).mapToDouble(p -> spill.atTime(t).valueAt(exact, p)).toArray();
      model.fit(u, Observations.of(sensors, read).atTimes(t).withNoise(setup.valueOf(SIGMA)));
    }
  }

  private static Field pollutant(Model model, Expr initial, Setup setup) {
    int steps = (int) setup.valueOf(STEPS);
    if (steps % 4 != 0) {
      throw new IllegalArgumentException("steps must be a multiple of 4, but is " + steps);
    }
    Expr alongX = x().minus(square(x())).times(y().times(-8).plus(4));
    VectorExpr wind = vector(alongX, y().minus(square(y())).times(x().times(8).minus(4)));
    Field u = model.timeSteps(1, steps).quadratureDegree(4).state("u").initially(initial);
    Expr v = u.test();
    model.equation(dt(u).plus(wind.dot(grad(u))).times(v));
    model.equation(grad(u).dot(grad(v)).times(setup.valueOf(KAPPA)));
    return u;
  }
}
