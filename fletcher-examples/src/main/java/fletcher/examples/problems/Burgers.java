package fletcher.examples.problems;

import static fletcher.pde.Forms.boundary;
import static fletcher.pde.Forms.dx;
import static fletcher.pde.Forms.interpolate;
import static fletcher.pde.Forms.square;
import static fletcher.pde.Forms.x;

import fletcher.core.run.Options;
import fletcher.examples.problems.Parameter.Range;
import fletcher.pde.Expr;
import fletcher.pde.Field;
import fletcher.pde.Mesh;
import fletcher.pde.Model;
import java.util.List;

/** Section 9.1 of the paper: −ν u″ + u u′ = z + h on (0, 1), with u(0) = 0 and u(1) = −1. */
final class Burgers extends PaperExample {
  private static final Parameter NU = new Parameter("nu", 0.08, Range.POSITIVE);
  private static final Parameter AMPLITUDE = new Parameter("amplitude", 1, Range.ANY);

  Burgers() {
    super(1, 512, 1e-2);
  }

  @Override
  public String name() {
    return "burgers";
  }

  @Override
  public String summary() {
    return "control of Burgers' equation on an interval";
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(alpha, SMOOTHING, NU, AMPLITUDE);
  }

  @Override
  public Options published() {
    return Options.published(1e3, Options.Hessian.B1);
  }

  @Override
  void constrain(Model model, Field u, Field z, Setup setup) {
    double nu = setup.valueOf(NU);
    u.fixedOn(boundary("left"), 0).fixedOn(boundary("right"), -1).startAt(0);
    Expr v = u.test();
    Expr h = x().pow(3).plus(nu).times(2);
    model.equation(dx(u).times(dx(v)).times(nu).plus(u.times(dx(u)).minus(z).minus(h).times(v)));
  }

  @Override
  Expr target(Mesh mesh, Setup setup) {
    return interpolate(square(x()).times(-setup.valueOf(AMPLITUDE)));
  }
}
