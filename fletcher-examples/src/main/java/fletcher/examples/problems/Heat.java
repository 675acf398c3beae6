package fletcher.examples.problems;

import static fletcher.pde.Forms.cos;
import static fletcher.pde.Forms.dt;
import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.interpolate;
import static fletcher.pde.Forms.sin;
import static fletcher.pde.Forms.square;
import static fletcher.pde.Forms.t;
import static fletcher.pde.Forms.x;
import static fletcher.pde.Forms.y;

import fletcher.examples.problems.Parameter.Range;
import fletcher.pde.Expr;
import fletcher.pde.Field;
import fletcher.pde.Model;
import java.util.List;

/** A source z in space and time makes a nonlinear heat equation follow a spot around a circle. */
final class Heat extends PdeExample {
  private static final Parameter STEPS = new Parameter("steps", 20, Range.COUNT);
  private static final Parameter NU = new Parameter("nu", 0.1, Range.POSITIVE);
  private static final Parameter REACTION = new Parameter("reaction", 10, Range.NONNEGATIVE);
  private static final Parameter ALPHA = new Parameter("alpha", 1e-3, Range.POSITIVE);
  private static final Parameter TERMINAL = new Parameter("terminal", 0.1, Range.NONNEGATIVE);

  @Override
  public String name() {
    return "heat";
  }

  @Override
  public String summary() {
    return "control of a nonlinear heat equation in time";
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(STEPS, NU, REACTION, ALPHA, TERMINAL);
  }

  @Override
  void state(Model model, Setup setup) {
    Expr angle = t().times(2 * Math.PI);
    Expr target =
        interpolate(PlanarData.bump(cos(angle).over(4).plus(0.5), sin(angle).over(4).plus(0.5)));
    Expr hill = x().minus(square(x())).times(y().minus(square(y()))).times(16);

    model.timeSteps(1, (int) setup.valueOf(STEPS)).quadratureDegree(4);
    Field u = model.state("u").fixedOnBoundary(0).initially(hill);
    Field z = bounded(model.control("z").varyingInTime(), setup);
    Expr v = u.test();
    model.equation(dt(u).plus(u.pow(3).times(setup.valueOf(REACTION))).minus(z).times(v));
    model.equation(grad(u).dot(grad(v)).times(setup.valueOf(NU)));
    model.minimize(square(u.minus(target)).plus(square(z).times(setup.valueOf(ALPHA))).over(2));
    model.minimizeAtEnd(square(u.minus(target)).times(setup.valueOf(TERMINAL) / 2));
  }
}
