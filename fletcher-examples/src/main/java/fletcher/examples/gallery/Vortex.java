package fletcher.examples.gallery;

import static fletcher.pde.Element.P1;
import static fletcher.pde.Element.P2;
import static fletcher.pde.Forms.boundary;
import static fletcher.pde.Forms.div;
import static fletcher.pde.Forms.dt;
import static fletcher.pde.Forms.dx;
import static fletcher.pde.Forms.dy;
import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.square;
import static fletcher.pde.Forms.vector;
import static fletcher.pde.Forms.x;
import static fletcher.pde.Forms.y;

import fletcher.core.Fletcher;
import fletcher.pde.Mesh;
import fletcher.pde.Model;
import java.io.IOException;
import java.nio.file.Path;

/**
 * Unsteady Navier–Stokes flow with Taylor–Hood elements. A vortex turns in a square box, and the
 * lid's speed over time is chosen to bring it to rest.
 */
public final class Vortex {
  private Vortex() {}

  static Model model(int cells, int steps) {
    var model = Model.on(Mesh.rectangle(0, 1, 0, 1, cells, cells));
    model.timeSteps(1, steps).crankNicolson();
    var across = square(x().minus(square(x()))).times(16);
    var stream = across.times(square(y().minus(square(y())))).times(5);
    var speed = model.parameter("speed").varyingInTime();
    var u = model.vectorState("u", P2).initially(vector(dy(stream), dx(stream).negated()));
    u.fixedOnBoundary(0).component(0).fixedOn(boundary("top"), speed.times(across));
    var p = model.state("p", P1).withZeroMean();
    var v = u.test();
    model.equation(dt(u).plus(grad(u).times(u)).dot(v).plus(grad(u).inner(grad(v)).over(50)));
    model.equation(p.times(div(v)).plus(p.test().times(div(u))).negated());
    model.minimize(square(u).plus(square(speed).times(1e-3)).over(2));
    return model;
  }

  /** Takes a folder for the results. */
  public static void main(String[] args) throws IOException {
    if (args.length != 1) {
      throw new IllegalArgumentException("usage: Vortex FOLDER");
    }
    var model = model(24, 20);
    var result = Fletcher.solve(model.problem());
    model.write(result, Path.of(args[0]));
    System.out.println(result);
  }
}
