package fletcher.examples.problems;

import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.sinh;

import fletcher.core.run.Options;
import fletcher.pde.Expr;
import fletcher.pde.Field;
import fletcher.pde.Mesh;
import fletcher.pde.Model;

/** Section 9.3 of the paper: −Δu + sinh u = h + z, with u = 0 on the boundary. */
class PoissonBoltzmann extends PaperExample {
  PoissonBoltzmann() {
    super(2, 100, 1e-4);
  }

  @Override
  public String name() {
    return "poisson-boltzmann";
  }

  @Override
  public String summary() {
    return "control of the Poisson-Boltzmann equation";
  }

  @Override
  public Options published() {
    return Options.published(1e-1, Options.Hessian.B2);
  }

  @Override
  void constrain(Model model, Field u, Field z, Setup setup) {
    u.fixedOnBoundary(0).startAt(1);
    z.startAt(1);
    Expr v = u.test();
    Expr h = PlanarData.source();
    model.equation(grad(u).dot(grad(v)).plus(reaction(u).minus(h).minus(z).times(v)));
  }

  Expr reaction(Expr u) {
    return sinh(u);
  }

  @Override
  Expr target(Mesh mesh, Setup setup) {
    return PlanarData.plateau();
  }
}
