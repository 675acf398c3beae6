package fletcher.examples.problems;

import static fletcher.pde.Element.P2;
import static fletcher.pde.Forms.boundary;
import static fletcher.pde.Forms.cos;
import static fletcher.pde.Forms.div;
import static fletcher.pde.Forms.exp;
import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.interpolate;
import static fletcher.pde.Forms.sin;
import static fletcher.pde.Forms.square;
import static fletcher.pde.Forms.sym;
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
 * Recovers the logarithm m of Young's modulus from the noisy displacement of a square in plane
 * strain, which is clamped on the left and pulled on the right.
 */
final class Elasticity extends PdeExample {
  private static final Parameter POISSON = new Parameter("poisson", 0.3, Range.ANY);
  private static final Parameter NOISE = new Parameter("noise", 0.01, Range.NONNEGATIVE);
  private static final Parameter ALPHA = new Parameter("alpha", 1e-5, Range.POSITIVE);
  private static final Parameter SMOOTHING = new Parameter("smoothing", 1e-5, Range.NONNEGATIVE);

  @Override
  public String name() {
    return "elasticity";
  }

  @Override
  public String summary() {
    return "recovery of a stiffness from a displacement";
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(POISSON, NOISE, ALPHA, SMOOTHING);
  }

  @Override
  public double memoryFactor(Setup setup) {
    return 20;
  }

  @Override
  void state(Model model, Setup setup) {
    Model truth = Model.on(model.mesh(), setup.space()).linearSolver(setup.linearSolver());
    VectorExpr exact = displacement(truth, PlanarData.twoSpots(), setup).frozenAt(solved(truth));
    VectorExpr ripple =
        vector(
            sin(x().times(17)).times(cos(y().times(13))),
            sin(x().times(11)).times(sin(y().times(19))));
    VectorExpr data = interpolate(exact.plus(ripple.times(setup.valueOf(NOISE))), P2);

    Field m = bounded(model.control("m"), setup);
    model.minimize(square(displacement(model, m, setup).minus(data)).over(2));
    model.minimize(square(m).times(setup.valueOf(ALPHA) / 2));
    model.minimize(square(grad(m)).times(setup.valueOf(SMOOTHING) / 2));
  }

  private static VectorField displacement(Model model, Expr m, Setup setup) {
    double nu = setup.valueOf(POISSON);
    if (nu <= -1 || nu >= 0.5) {
      throw new IllegalArgumentException("poisson must be above -1 and below 0.5, but is " + nu);
    }
    VectorField u = model.vectorState("u", P2).fixedOn(boundary("left"), 0);
    VectorExpr v = u.test();
    Expr shear = sym(grad(u)).inner(sym(grad(v))).over(1 + nu);
    Expr bulk = div(u).times(div(v)).times(nu / ((1 + nu) * (1 - 2 * nu)));
    model.equation(exp(m).times(shear.plus(bulk)));
    model.equation(vector(1, -0.25).dot(v).negated(), boundary("right"));
    return u;
  }
}
