package fletcher.examples.problems;

import static fletcher.examples.problems.PlanarData.within;
import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.interpolate;

import fletcher.core.run.Options;
import fletcher.pde.Expr;
import fletcher.pde.Field;
import fletcher.pde.Mesh;
import fletcher.pde.Model;
import java.util.ArrayList;
import java.util.List;

/** Section 9.2 of the paper: recover z in −∇·(z ∇u) = h, with u = 0 on the boundary, from u. */
final class InversePoisson extends PaperExample {
  InversePoisson() {
    super(2, 32, 1e-4);
  }

  @Override
  public String name() {
    return "inverse-poisson";
  }

  @Override
  public String summary() {
    return "recovery of a diffusion coefficient";
  }

  @Override
  public Options published() {
    return Options.published(1e-2, Options.Hessian.B2);
  }

  @Override
  void constrain(Model model, Field u, Field z, Setup setup) {
    diffuse(model, u.startAt(1), z.startAt(1));
  }

  /** Returns the state for the true coefficient, on the same mesh. */
  @Override
  Expr target(Mesh mesh, Setup setup) {
    Model truth = Model.on(mesh, setup.space()).linearSolver(setup.linearSolver());
    Field u = truth.state("u");
    diffuse(truth, u, interpolate((x, y, z) -> trueCoefficient(x - 0.2, y - 0.2)));
    return u.frozenAt(solved(truth));
  }

  private static void diffuse(Model model, Field u, Expr coefficient) {
    Expr v = u.fixedOnBoundary(0).test();
    model.equation(coefficient.times(grad(u).dot(grad(v))).minus(PlanarData.source().times(v)));
  }

  private static double trueCoefficient(double dx, double dy) {
    return 1
        + 0.5 * within(0.3, Math.sqrt(dx * dx + dy * dy))
        + 0.5 * within(0.6, Math.abs(dx) + Math.abs(dy));
  }

  @Override
  List<String> cautions(Mesh mesh, Setup setup) {
    var cautions = new ArrayList<String>();
    boolean refined = mesh.nodeCount() > Math.pow(defaultCells() + 1, mesh.dimension());
    boolean mayTurnNegative = setup.controlMin() <= 0;
    if (setup.valueOf(SMOOTHING) == 0) {
      cautions.add(
          "Nothing penalizes the gradient of z, so z oscillates: it forms a checkerboard, with"
              + " creases from node to node"
              + (mayTurnNegative ? ", and can turn negative. " : ". ")
              + (refined && mayTurnNegative
                  ? "On a mesh this fine the problem is ill-posed, with several local minima. "
                  : "")
              + "Use --set smoothing=1e-6"
              + (mayTurnNegative ? "; a positive --control-min keeps z a conductivity." : "."));
    }
    if (setup.valueOf(alpha) > 1e-3) {
      cautions.add("With alpha above 1e-3 the problem has several local minima.");
    }
    return cautions;
  }
}
