package fletcher.pde;

import static fletcher.pde.Forms.*;

import fletcher.core.Fletcher;
import fletcher.core.run.Options;
import fletcher.krylov.space.Space;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Supplier;

/**
 * The models of the checkpoints in {@code compatibility/format-1/models}, which the first release
 * wrote by running this class. They must stay as they are.
 */
final class ReleasedModels {
  static final Map<String, Supplier<Model>> ALL =
      Map.of(
          "semilinear", ReleasedModels::semilinear,
          "coefficient", ReleasedModels::coefficient,
          "radiation", ReleasedModels::radiation,
          "coupled", ReleasedModels::coupled,
          "sparse", ReleasedModels::sparse,
          "unstructured", ReleasedModels::unstructured);

  private ReleasedModels() {}

  public static void main(String[] args) {
    ALL.forEach(
        (name, model) ->
            Fletcher.solve(
                model.get().problem(),
                Options.defaults()
                    .withIterationLimit(2)
                    .withCheckpoint(Path.of(args[0], name + ".bin"))));
  }

  private static Model on(Mesh mesh) {
    return Model.on(mesh, Space.ofThreads(1));
  }

  private static Model semilinear() {
    Model model = on(Mesh.rectangle(0, 1, 0, 2, 5, 6));
    Field u = model.state("u").fixedOnBoundary(0);
    Field z = model.control("z").boundedBy(constant(-1), x().plus(4));
    model.equation(grad(u).dot(grad(u.test())).plus(sinh(u).minus(z).times(u.test())));
    Expr target = interpolate((x, y, h) -> x * y);
    return model.minimize(square(u.minus(target)).plus(square(z).times(1e-3)).times(0.5));
  }

  private static Model coefficient() {
    Model model = on(Mesh.rectangle(0, 1, 0, 1, 6, 5));
    Field u = model.state("u").fixedOn(boundary("left", "right"), x());
    Field m = model.control("m");
    model.equation(grad(u).times(exp(m)).dot(grad(u.test())).minus(u.test()));
    model.minimize(square(grad(m)).plus(square(m)).times(1e-3));
    double[][] points = {{0.3, 0.4}, {0.7, 0.2}, {0.5, 0.9}};
    return model.fit(u, Observations.of(points, new double[] {0.5, 0.7, 0.8}), 2);
  }

  private static Model radiation() {
    Model model = on(Mesh.box(0, 1, 0, 1, 0, 1, 3, 2, 2).withRegion("core", p -> p[0] < 0.4));
    Field t = model.state("t").fixedOn(boundary("left"), 1);
    Field flux = model.control("flux", boundary("right"));
    Field heat = model.control("heat", region("core"));
    Expr v = t.test();
    VectorExpr wind = vector(y(), constant(0.5), z().negated());
    model.equation(grad(t).dot(grad(v)).times(where(region("core"), 3, 1)));
    model.equation(wind.dot(grad(t)).minus(heat).times(v));
    model.equation(t.pow(4).minus(flux).plus(wind.dot(normal())).times(v), boundary("right"));
    model.minimize(square(t.minus(2)).plus(square(heat).times(0.01)));
    return model.minimize(square(flux).times(0.01), boundary("right"));
  }

  private static Model coupled() {
    Model model = on(Mesh.interval(0, 1, 12));
    Field a = model.state("a").fixedOn(boundary("left"), 1);
    Field b = model.state("b");
    Field rate = model.parameter("rate").startAt(1).boundedBy(0, 10);
    Expr reaction = rate.times(a.map(s -> s * s, s -> 2 * s, s -> 2)).over(square(b).plus(1));
    model.equation(dx(a).times(dx(a.test())).plus(reaction.times(a.test())));
    model.equation(dx(b).times(dx(b.test())).plus(b.minus(reaction).times(b.test())));
    return model.minimize(square(b.minus(function((x, y, z) -> 0.8 + 0.1 * x))));
  }

  private static Model sparse() {
    Model model = on(Mesh.rectangle(0, 1, 0, 1, 7, 6));
    Field u = model.state("u").fixedOnBoundary(0);
    Field z = model.control("z").boundedBy(constant(-20), x().times(20).minus(4));
    model.equation(grad(u).dot(grad(u.test())).minus(z.times(u.test())));
    model.minimize(square(u.minus(x().minus(0.5))).plus(square(z).times(1e-4)));
    return model.minimize(abs(z).times(2e-3));
  }

  private static Model unstructured() {
    double[][] nodes = {{0, 0}, {1, 0}, {1.2, 1}, {0, 0.9}, {0.4, 0.5}};
    int[][] cells = {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}};
    Model model = on(Mesh.of(nodes, cells).refined());
    Field u = model.state("u").fixedOnBoundary(y());
    Field z = model.control("z");
    model.equation(grad(u).dot(grad(u.test())).times(sqrt(square(grad(u)).plus(1))));
    model.equation(z.times(u.test()).negated());
    return model.minimize(square(u.minus(cos(x()))).plus(square(z).times(1e-3)));
  }
}
