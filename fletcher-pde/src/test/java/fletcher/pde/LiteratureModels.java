package fletcher.pde;

import static fletcher.pde.Forms.*;

import fletcher.krylov.space.Space;

/** The hard cases of the field's standard kinds of problem, on the unit square unless stated. */
final class LiteratureModels {
  private static final double INFINITY = Double.POSITIVE_INFINITY;
  private static final Expr BOWL = x().times(x().minus(1)).plus(y().times(y().minus(1)));
  private static final Expr HILL = sin(x().times(Math.PI)).times(sin(y().times(Math.PI)));

  private LiteratureModels() {}

  static Mesh unitSquare(int cells) {
    return Mesh.rectangle(0, 1, 0, 1, cells, cells);
  }

  static Model on(Mesh mesh) {
    return Model.on(mesh, Space.ofThreads(1));
  }

  static Expr stiffness(Expr u, Expr v) {
    return grad(u).dot(grad(v));
  }

  private static Expr penalty(Expr error, double weight) {
    return square(error).times(weight / 2);
  }

  /** Maurer and Mittelmann: a free source, a cubic equation and a ceiling on the state. */
  static Model stateCeiling() {
    Model model = on(unitSquare(8));
    Field u = model.state("u").fixedOnBoundary(0).boundedBy(-INFINITY, 0.185);
    Field z = model.control("z").boundedBy(1.5, 4.5);
    model.equation(stiffness(u, u.test()).plus(u.pow(3).minus(u).minus(z).times(u.test())));
    return model.minimize(penalty(u.minus(BOWL.times(2).plus(1)), 1));
  }

  /** After the same: free boundary values, imposed by a stiff Robin term, under a ceiling. */
  static Model boundaryValues() {
    Model model = on(unitSquare(8));
    Field u = model.state("u").boundedBy(-INFINITY, 3.5);
    Field z = model.control("z", boundary()).boundedBy(0, 10);
    model.equation(stiffness(u, u.test()).minus(u.test().times(20)));
    model.equation(u.minus(z).times(u.test()).times(1e4), boundary());
    Expr target = x().times(x().minus(1)).times(y()).times(y().minus(1)).times(5).plus(3);
    return model.minimize(penalty(u.minus(target), 1));
  }

  /** After the same: a population whose bounds no harvest can meet. */
  static Model impossibleHarvest() {
    Model model = on(unitSquare(8));
    Field u = model.state("u").boundedBy(3, 6.09).startAt(6);
    Field z = model.control("z").boundedBy(1.4, 1.6).startAt(1.5);
    Expr growth = sin(x().times(y()).times(2 * Math.PI)).times(4).plus(7);
    model.equation(stiffness(u, u.test()).plus(u.times(z.plus(u).minus(growth)).times(u.test())));
    return model.minimize(z.times(z.minus(u.times(0.8))));
  }

  /** After Pearson and Wathen: a circling wind on (−1, 1)², stabilized along the streamlines. */
  static Model wind() {
    Model model = on(Mesh.rectangle(-1, 1, -1, 1, 8, 8));
    Field u = model.state("u").fixedOnBoundary(0).fixedOn(boundary("right"), 1);
    Field z = model.control("z");
    Expr v = u.test();
    VectorExpr w =
        vector(y().times(square(x()).minus(1)).over(-2), x().times(square(y()).minus(1)).over(2));
    model.equation(stiffness(u, v).times(2e-3).plus(w.dot(grad(u)).minus(z).times(v)));
    model.equation(w.dot(grad(u)).times(w.dot(grad(v))).over(8));
    return model.minimize(penalty(u, 1).plus(penalty(z, 1e-4)));
  }

  /** A nearly free control that acts on one strip, for a state that is seen on another. */
  static Model disjointStrips() {
    Model model =
        on(unitSquare(8).withRegion("acts", p -> p[0] < 0.25).withRegion("seen", p -> p[0] > 0.5));
    Field u = model.state("u").fixedOnBoundary(0);
    Field z = model.control("z", region("acts"));
    model.equation(stiffness(u, u.test()).minus(z.times(u.test())));
    return model.minimize(penalty(u.minus(HILL), 1), region("seen")).minimize(penalty(z, 1e-8));
  }

  /** After Mardal, Nielsen and Nordaas: a nearly free control, observed only on the boundary. */
  static Model boundaryObservation() {
    Model model = on(unitSquare(32));
    Field u = model.state("u");
    Field z = model.control("z");
    model.equation(stiffness(u, u.test()).plus(u.minus(z).times(u.test())));
    model.minimize(penalty(u.minus(cos(x().times(3 * Math.PI))).minus(y()), 1), boundary());
    return model.minimize(penalty(z, 1e-10));
  }

  /** Waves of number 25, far above the lowest resonance. */
  static Model helmholtz() {
    Model model = on(unitSquare(8));
    Field u = model.state("u").fixedOnBoundary(0);
    Field z = model.control("z");
    model.equation(stiffness(u, u.test()).minus(u.times(625).plus(z).times(u.test())));
    return model.minimize(penalty(u.minus(x().times(y())), 1).plus(penalty(z, 1e-4)));
  }

  /** A disc is recovered from its blurred picture under a cost on the total variation. */
  static Model totalVariation() {
    Model model = on(unitSquare(8));
    Field u = model.state("u").fixedOnBoundary(0);
    Field z = model.control("z");
    model.equation(stiffness(u, u.test()).times(0.01).plus(u.minus(z).times(u.test())));
    model.minimize(sqrt(square(grad(z)).plus(1e-2)).times(1e-3));
    Expr disc = function((x, y, h) -> Math.hypot(x - 0.5, y - 0.5) < 0.3 ? 1 : 0);
    return model.minimize(penalty(u.minus(disc), 1));
  }

  /** A surface of least area over a square table. */
  static Model obstacle() {
    Model model = on(unitSquare(8));
    Expr table =
        function((x, y, h) -> Math.max(Math.abs(x - 0.5), Math.abs(y - 0.5)) < 0.3 ? 1 : 0);
    Field z = model.control("z").fixedOnBoundary(x().times(x().minus(1)).times(-4));
    return model.minimize(sqrt(square(grad(z.boundedBy(table, constant(INFINITY)))).plus(1)));
  }

  /** The walls of a furnace heat a body by radiation, in kelvins, from a cold start. */
  static Model furnace() {
    Model model = on(unitSquare(8));
    Field u = model.state("u").startAt(300).boundedBy(-INFINITY, 950);
    Field wall = model.control("wall", boundary()).startAt(400).boundedBy(300, 1200);
    model.equation(stiffness(u, u.test()).times(20).plus(u.minus(300).times(u.test()).times(50)));
    model.equation(u.pow(4).minus(wall.pow(4)).times(5.67e-8).times(u.test()), boundary());
    model.minimize(penalty(u.minus(x().times(200).plus(800)), 1));
    return model.minimize(penalty(wall, 1e-4), boundary());
  }

  /** A sheet of variable thickness, whose volume is limited through a nearly constant state. */
  static Model sheet() {
    Model model = on(unitSquare(16));
    Field u = model.state("u").fixedOn(boundary("left", "top"), 0);
    Field a = model.control("a").boundedBy(0, 1).startAt(0.4);
    Field mean = model.state("mean").boundedBy(-INFINITY, 0.4).startAt(0.4);
    model.equation(a.times(0.999).plus(1e-3).times(stiffness(u, u.test())));
    model.equation(u.test().times(-0.01));
    model.equation(stiffness(mean, mean.test()).times(1e4).plus(mean.minus(a).times(mean.test())));
    return model.minimize(u.times(0.01).plus(square(grad(a)).times(1e-8)));
  }

  /** After hIPPYlib: a log-permeability from 300 noisy heads, under a bi-Laplacian prior. */
  static Model subsurface() {
    var points = new double[300][];
    var heads = new double[points.length];
    for (int i = 0; i < points.length; i++) {
      double a = 0.1 + 0.8 * ((i + 1) * 0.7548776662466927 % 1);
      double b = 0.1 + 0.8 * ((i + 1) * 0.5698402909980532 % 1);
      points[i] = new double[] {a, b};
      heads[i] =
          b
              + 0.15 * Math.sin(Math.PI * b) * Math.cos(Math.PI * a)
              + 0.06 * Math.sin(2 * Math.PI * b)
              + 0.01 * Math.sqrt(2) * Math.sin((double) i * i);
    }
    Model model = on(unitSquare(16));
    Field u = model.state("u").fixedOn(boundary("top", "bottom"), y());
    Field k = model.state("k");
    Field noise = model.control("noise");
    model.equation(exp(k).times(stiffness(u, u.test())));
    model.equation(stiffness(k, k.test()).over(10).plus(k.over(2).minus(noise).times(k.test())));
    return model.fit(u, Observations.of(points, heads), 300 / 1e-4).minimize(penalty(noise, 1));
  }

  /** A conductivity under flux conditions alone, so that the equations sum to 0. */
  static Model pureNeumann() {
    Model model = on(unitSquare(32));
    Field u = model.state("u");
    Field k = model.control("k");
    model.equation(exp(k).times(stiffness(u, u.test())));
    model.equation(normal().component(0).times(u.test()).negated(), boundary());
    model.minimize(stiffness(k, k).times(0.5e-4));
    return model.minimize(penalty(u.minus(x()).minus(square(x()).over(2)), 1));
  }

  /** A potential shapes a ground state. Only the start leads away from the trivial branch u = 0. */
  static Model bilinear() {
    Model model = on(unitSquare(16));
    Field u = model.state("u").fixedOnBoundary(0).startAt(HILL);
    Field z = model.control("z");
    model.equation(stiffness(u, u.test()).plus(u.pow(3).minus(z.times(u)).times(u.test())));
    return model.minimize(penalty(u.minus(HILL), 1).plus(penalty(z, 1e-5)));
  }
}
