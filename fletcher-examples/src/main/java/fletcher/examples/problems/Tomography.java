package fletcher.examples.problems;

import static fletcher.pde.Element.P1;
import static fletcher.pde.Forms.boundary;
import static fletcher.pde.Forms.exp;
import static fletcher.pde.Forms.function;
import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.inEachExperiment;
import static fletcher.pde.Forms.square;

import fletcher.examples.problems.Parameter.Range;
import fletcher.pde.Expr;
import fletcher.pde.Field;
import fletcher.pde.Model;
import java.util.List;

/**
 * Recovers the logarithm m of a conductivity from the potentials on the boundary, under currents of
 * rising frequency.
 */
final class Tomography extends PdeExample {
  private static final Parameter EXPERIMENTS = new Parameter("experiments", 8, Range.COUNT);
  private static final Parameter ALPHA = new Parameter("alpha", 1e-5, Range.POSITIVE);
  private static final Parameter SMOOTHING = new Parameter("smoothing", 1e-5, Range.NONNEGATIVE);

  @Override
  public String name() {
    return "tomography";
  }

  @Override
  public String summary() {
    return "recovery of a conductivity from many experiments";
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(EXPERIMENTS, ALPHA, SMOOTHING);
  }

  @Override
  void state(Model model, Setup setup) {
    Model truth = Model.on(model.mesh(), setup.space()).linearSolver(setup.linearSolver());
    Expr data = potential(truth, PlanarData.twoSpots(), setup).frozenAt(solved(truth));

    Field m = bounded(model.control("m"), setup);
    model.minimize(square(potential(model, m, setup).minus(data)).over(2), boundary());
    model.minimize(square(m).times(setup.valueOf(ALPHA) / 2));
    model.minimize(square(grad(m)).times(setup.valueOf(SMOOTHING) / 2));
  }

  private static Field potential(Model model, Expr m, Setup setup) {
    model.experiments((int) setup.valueOf(EXPERIMENTS)).quadratureDegree(5);
    Field u = model.state("u");
    model.equation(exp(m).times(grad(u).dot(grad(u.test()))));
    model.equation(u.minus(inEachExperiment(Tomography::current, P1)).times(u.test()), boundary());
    return u;
  }

  /** Returns cos t, sin t, cos 2t, sin 2t and so on, where t is the angle around the middle. */
  private static Expr current(int experiment) {
    int waves = experiment / 2 + 1;
    double phase = experiment % 2 * Math.PI / 2;
    return function((x, y, z) -> Math.cos(waves * Math.atan2(y - 0.5, x - 0.5) - phase));
  }
}
