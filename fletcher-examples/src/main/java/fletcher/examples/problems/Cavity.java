package fletcher.examples.problems;

import static fletcher.pde.Element.P1;
import static fletcher.pde.Element.P2;
import static fletcher.pde.Forms.boundary;
import static fletcher.pde.Forms.div;
import static fletcher.pde.Forms.dx;
import static fletcher.pde.Forms.dy;
import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.interpolate;
import static fletcher.pde.Forms.nodeAt;
import static fletcher.pde.Forms.square;
import static fletcher.pde.Forms.vector;
import static fletcher.pde.Forms.x;
import static fletcher.pde.Forms.y;

import fletcher.examples.problems.Parameter.Range;
import fletcher.pde.Expr;
import fletcher.pde.Field;
import fletcher.pde.Model;
import fletcher.pde.VectorExpr;
import fletcher.pde.VectorField;
import java.util.List;

/**
 * Steady Navier–Stokes flow in a square whose lid slides, with Taylor–Hood elements. A body force z
 * is to make the flow turn against the lid.
 */
final class Cavity extends PdeExample {
  private static final Parameter REYNOLDS = new Parameter("reynolds", 100, Range.POSITIVE);
  private static final Parameter CONVECTION = new Parameter("convection", 1, Range.NONNEGATIVE);
  private static final Parameter ALPHA = new Parameter("alpha", 1e-2, Range.POSITIVE);

  @Override
  public String name() {
    return "cavity";
  }

  @Override
  public String summary() {
    return "control of Navier-Stokes flow in a lid-driven cavity";
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(REYNOLDS, CONVECTION, ALPHA);
  }

  @Override
  public double memoryFactor(Setup setup) {
    return 25;
  }

  @Override
  void state(Model model, Setup setup) {
    Expr across = square(x().minus(square(x())));
    Expr stream = across.times(square(y().minus(square(y())))).times(64);
    VectorExpr target = interpolate(vector(dy(stream), dx(stream).negated()), P2);

    VectorField u = model.vectorState("u", P2).fixedOnBoundary(0);
    u.component(0).fixedOn(boundary("top"), across.times(16));
    Field p = model.state("p", P1).fixedOn(nodeAt(0, 0), 0);
    VectorField z = model.vectorControl("z", P1);
    bounded(z.component(0), setup);
    bounded(z.component(1), setup);
    VectorExpr v = u.test();
    model.equation(grad(u).inner(grad(v)).over(setup.valueOf(REYNOLDS)));
    model.equation(grad(u).times(u).times(setup.valueOf(CONVECTION)).minus(z).dot(v));
    model.equation(p.times(div(v)).plus(p.test().times(div(u))).negated());
    model.minimize(square(u.minus(target)).plus(square(z).times(setup.valueOf(ALPHA))).over(2));
  }
}
