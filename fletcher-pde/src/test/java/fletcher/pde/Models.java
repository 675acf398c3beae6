package fletcher.pde;

import static fletcher.pde.Forms.*;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.stream.LongStream;

/** Meshes and models that several tests use. */
final class Models {
  private Models() {}

  /** Returns the unit interval, square or cube. */
  static Mesh box(int dimension, int cells) {
    return switch (dimension) {
      case 1 -> Mesh.interval(0, 1, cells);
      case 2 -> Mesh.rectangle(0, 1, 0, 1, cells, cells);
      default -> Mesh.box(0, 1, 0, 1, 0, 1, cells, cells, cells);
    };
  }

  /**
   * Returns the same domain as a list of cells, with the boundaries left and right. The nodes move
   * by a smooth map that keeps each side in its plane.
   */
  static Mesh unstructured(int dimension, int cells, double distortion) {
    Mesh box = box(dimension, cells);
    var nodes = new double[box.nodeCount()][dimension];
    for (int node = 0; node < nodes.length; node++) {
      for (int axis = 0; axis < dimension; axis++) {
        double t = box.coordinate(node, axis);
        double other = box.coordinate(node, (axis + 1) % dimension);
        nodes[node][axis] = t + distortion * t * (1 - t) * Math.cos(3 * other);
      }
    }
    int[][] corners =
        LongStream.range(0, box.cellCount()).mapToObj(box::corners).toArray(int[][]::new);
    return Mesh.of(nodes, corners)
        .withBoundary("left", p -> p[0] == 0)
        .withBoundary("right", p -> p[0] == 1);
  }

  /** Returns a model with every kind of unknown, term and coefficient. */
  static Model everything(Mesh plain, Space space) {
    int dimension = plain.dimension();
    Model model = Model.on(plain.withRegion("core", p -> p[0] > 0.4), space);
    Part core = region("core");
    Part right = boundary("right");
    Field heat = model.control("heat", core).startAt(0.3);
    Field u = model.state("u").fixedOn(boundary("left"), y().plus(0.2)).startAt(x());
    Field rate = model.parameter("rate").startAt(0.7);
    Field w = model.state("w").startAt(0.5);
    Field flux = model.control("flux", right).startAt(y().minus(0.4));
    Field k = model.control("k").startAt(x().plus(1));
    Field gain = model.parameter("gain").startAt(1.2);
    Expr v = u.test();
    Expr q = w.test();
    Expr wavy = function((x, y, z) -> 2 + Math.sin(3 * x + y - z));
    Expr cubic = w.map(t -> t * t * t, t -> 3 * t * t, t -> 6 * t);
    model.equation(grad(u).dot(grad(v)).times(k.plus(square(u))).times(where(core, 2, 1)));
    model.equation(sinh(u).times(rate).plus(u.times(w)).plus(dx(u)).minus(wavy).times(v));
    model.equation(heat.times(exp(w.times(-0.3))).times(v).negated(), core);
    model.equation(u.pow(4).minus(flux.times(gain)).times(v), right);
    model.equation(grad(w).dot(grad(q)).times(wavy).plus(cubic.plus(w).minus(u).times(q)));
    model.equation(grad(u).dot(normal()).times(0.1).plus(w).times(q), boundary());
    model.minimize(square(u.minus(interpolate(wavy))).plus(square(heat)).plus(square(log(k))));
    model.minimize(square(grad(k)).plus(square(rate.times(gain))).plus(w.times(rate)).times(0.1));
    model.minimize(square(flux).plus(square(grad(flux))).plus(square(w.minus(gain))), right);
    double[][] points = {{0.31, 0.5, 0.2}, {1, 1, 1}, {0.75, 0.1, 0.9}};
    Arrays.setAll(points, i -> Arrays.copyOf(points[i], dimension));
    return model.fit(w, Observations.of(points, new double[] {1, 2, 3}), 0.5);
  }

  /** Returns a nonlinear model with every element, as a scalar and as a vector. */
  static Model mixed(Mesh plain, Space space) {
    Model model = Model.on(plain.withRegion("core", p -> p[0] > 0.4), space);
    Part right = boundary("right");
    VectorField u = model.vectorState("u", Element.P2).startAt(grad(sin(x().plus(y()))));
    u.fixedOn(boundary("left"), 0.1).component(0).fixedOn(right, y());
    Field s = model.state("s", Element.P0).startAt(where(region("core"), 1, 2));
    Field t = model.state("t").fixedOn(nodeAt(new double[plain.dimension()]), 1);
    VectorField push = model.vectorControl("push", Element.P0, region("core"));
    Field flux = model.control("flux", Element.P2, right).startAt(y());
    Field gain = model.parameter("gain").startAt(0.6);
    VectorExpr v = u.test();
    model.equation(sym(grad(u)).inner(grad(v)).times(exp(t.times(0.2))).plus(u.dot(v)));
    model.equation(grad(u).times(u).times(gain).minus(push).dot(v));
    model.equation(s.pow(3).plus(s).minus(div(u)).times(s.test()));
    model.equation(grad(t).dot(grad(t.test())).plus(t.minus(s).times(t.test())));
    model.equation(flux.times(u.dot(normal())).plus(s).times(t.test()), right);
    model.minimize(square(u).plus(square(push)).plus(square(s.minus(gain))).plus(square(t)));
    model.minimize(square(flux).plus(square(grad(flux))), right);
    double[][] point = {Arrays.copyOf(new double[] {0.31, 0.52, 0.2}, plain.dimension())};
    return model.fit(u.component(0), Observations.of(point, new double[] {1}));
  }

  /** Returns −Δu + u³ = z on the unit square, with the objective multiplied by a factor. */
  static Model semilinear(int cells, double alpha, double smoothing, double factor) {
    Model model = Model.on(box(2, cells), Space.ofThreads(1));
    Field u = model.state("u").fixedOnBoundary(0);
    Field z = model.control("z");
    Expr v = u.test();
    model.equation(grad(u).dot(grad(v)).plus(u.pow(3).minus(z).times(v)));
    Expr cost = square(z).times(alpha).plus(square(grad(z)).times(smoothing));
    return model.minimize(square(u.minus(x())).plus(cost).times(factor / 2));
  }

  /** Returns the integral that a model minimizes, at its start. */
  static double objective(Model model) {
    Problem problem = model.problem();
    try (Evaluation point = problem.evaluate(problem.start())) {
      return point.objective();
    }
  }

  /**
   * Returns f, then the vectors of length n (g, Jᵀy, Hv), then those of length m (c, Jv, S(v)v),
   * for a v and a y that do not depend on the number of ranks.
   */
  static double[][] everyOutput(Problem problem, Evaluation point) {
    int n = problem.variables();
    int m = problem.constraints();
    long[] indices = problem.globalIndices().orElseThrow();
    double[] v = Arrays.stream(indices, 0, n).mapToDouble(i -> Math.sin(i + 1.0)).toArray();
    double[] y = Arrays.stream(indices, n, n + m).mapToDouble(i -> Math.cos(2.0 * i)).toArray();
    var out = new double[7][];
    Arrays.setAll(out, k -> new double[k == 0 ? 1 : k < 4 ? n : m]);
    out[0][0] = point.objective();
    point.gradient(out[1]);
    point.adjointProduct(y, out[2]);
    point.hessian(0.7, y).orElseThrow().apply(v, out[3]);
    point.constraints(out[4]);
    point.jacobianProduct(v, out[5]);
    point.constraintCurvature(v).orElseThrow().apply(v, out[6]);
    return out;
  }
}
