package fletcher.examples.gallery;

import static fletcher.pde.Forms.boundary;
import static fletcher.pde.Forms.div;
import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.sym;
import static fletcher.pde.Forms.vector;

import fletcher.core.Fletcher;
import fletcher.pde.Element;
import fletcher.pde.Mesh;
import fletcher.pde.Model;
import java.io.IOException;
import java.nio.file.Path;

/**
 * Topology optimization with a filter. A beam is clamped on the left and loaded at its tip, and may
 * fill 40% of its box. Its stiffness follows a smoothed density, which is a second state.
 */
public final class Cantilever {
  private static final double FILL = 0.4;

  /** The filter's length. No bar of the design is much thinner than four times this. */
  private static final double RADIUS = 0.025;

  private Cantilever() {}

  /** Returns the model with so many cells, a multiple of 8, across the beam. */
  static Model model(int cells) {
    var mesh =
        Mesh.rectangle(0, 2, 0, 1, 2 * cells, cells)
            .withBoundary("tip", p -> p[0] > 1.999 && Math.abs(p[1] - 0.5) < 0.125);
    var model = Model.on(mesh);
    var density = model.control("density").boundedBy(0, 1).startAt(FILL);
    var filtered = model.state("filtered").startAt(FILL);
    var w = filtered.test();
    model.equation(grad(filtered).dot(grad(w)).times(RADIUS * RADIUS));
    model.equation(filtered.minus(density).times(w));

    var u = model.vectorState("displacement", Element.P1).fixedOn(boundary("left"), 0);
    var v = u.test();
    var load = vector(0, -1);
    // Plane stress with Poisson's ratio 0.3.
    var energy = sym(grad(u)).inner(grad(v)).over(1.3).plus(div(u).times(div(v)).times(0.3 / 0.91));
    model.quadratureDegree(3).equation(filtered.pow(3).plus(1e-3).times(energy));
    model.equation(load.dot(v).negated(), boundary("tip"));

    model.minimize(load.dot(u), boundary("tip"));
    model.integral("fill", density.over(2)).atMost(FILL);
    return model;
  }

  /** Takes a folder for the results. */
  public static void main(String[] args) throws IOException {
    if (args.length != 1) {
      throw new IllegalArgumentException("usage: Cantilever FOLDER");
    }
    var model = model(32);
    var result = Fletcher.solve(model.problem());
    model.write(result, Path.of(args[0]));
    System.out.println(result);
  }
}
