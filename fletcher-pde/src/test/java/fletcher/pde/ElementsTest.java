package fletcher.pde;

import static fletcher.pde.Element.*;
import static fletcher.pde.Forms.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.problem.Problem;
import fletcher.core.run.Status;
import fletcher.krylov.space.Space;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** An element of degree k approaches a manufactured solution in L² like h to the power k + 1. */
class ElementsTest {
  private static final Expr EXACT = exp(x()).times(cos(y().times(2).plus(z())));

  private static Model on(Mesh mesh) {
    return Model.on(mesh, Space.ofThreads(1));
  }

  /** Solves −Δu + u³ = source with a flux on the right, or for P0 the same without diffusion. */
  @ParameterizedTest
  @CsvSource({
    "P0,1,8,false",
    "P0,2,6,true",
    "P0,3,3,false",
    "P1,2,8,true",
    "P2,1,4,true",
    "P2,2,4,false",
    "P2,2,4,true",
    "P2,3,2,false",
    "P2,3,2,true"
  })
  void scalarState(Element element, int dimension, int cells, boolean unstructured) {
    assertOrder(
        element.basis().degree() + 1,
        meshes(dimension, cells, unstructured),
        mesh -> {
          Model model = on(mesh);
          Field u = model.state("u", element);
          Expr v = u.test();
          model.equation(u.pow(3).plus(u).minus(EXACT.pow(3).plus(EXACT)).times(v));
          if (element != P0) {
            u.fixedOn(boundary("left"), EXACT);
            model.equation(grad(u).dot(grad(v)).plus(div(grad(EXACT)).times(v)));
            model.equation(grad(EXACT).dot(normal()).times(v).negated(), boundary());
          }
          return model.minimize(square(u.minus(EXACT)));
        });
  }

  /** One side slides: its normal component is fixed, and the traction is given for the others. */
  @ParameterizedTest
  @CsvSource({"P1,2,12,true", "P2,1,4,false", "P2,2,4,true", "P2,3,2,false"})
  void elasticity(Element element, int dimension, int cells, boolean unstructured) {
    VectorExpr exact = along(dimension, axis -> sin(x().plus(y().times(axis + 1)).minus(z())));
    Function<VectorExpr, TensorExpr> stress =
        w -> sym(grad(w)).times(2).plus(identity().times(div(w))).times(x().plus(1));
    assertOrder(
        element.basis().degree() + 1,
        meshes(dimension, cells, unstructured),
        mesh -> {
          Model model = on(mesh);
          VectorField u = model.vectorState("u", element).fixedOn(boundary("left"), exact);
          u.component(0).fixedOn(boundary("right"), exact.component(0));
          VectorExpr v = u.test();
          model.equation(stress.apply(u).inner(grad(v)).plus(div(stress.apply(exact)).dot(v)));
          model.equation(stress.apply(exact).times(normal()).dot(v).negated(), boundary());
          return model.minimize(square(u.minus(exact)));
        });
  }

  /** Taylor–Hood gives order 3 in the velocity and 2 in the pressure; a P0 pressure costs one. */
  @ParameterizedTest
  @CsvSource({
    "P1,velocity,3,false",
    "P1,velocity,3,true",
    "P1,pressure,2,true",
    "P0,velocity,2,false"
  })
  void navierStokes(Element pressure, String measured, int order, boolean unstructured) {
    Expr stream = sin(x().times(2)).times(cos(y().times(1.5)));
    VectorExpr flow = vector(dy(stream), dx(stream).negated());
    Expr exact = sin(x().times(3)).times(y()).times(10);
    VectorExpr force = grad(flow).times(flow).minus(div(grad(flow))).plus(grad(exact));
    assertOrder(
        order,
        meshes(2, 8, unstructured),
        mesh -> {
          Model model = on(mesh);
          VectorField u = model.vectorState("u", P2).fixedOnBoundary(flow);
          Field p = model.state("p", pressure).fixedOn(nodeAt(0.5, 0.5), exact);
          VectorExpr v = u.test();
          model.equation(grad(u).inner(grad(v)).plus(grad(u).times(u).minus(force).dot(v)));
          model.equation(p.times(div(v)).plus(p.test().times(div(u))).negated());
          return model.minimize(
              measured.equals("velocity") ? square(u.minus(flow)) : square(p.minus(exact)));
        });
  }

  /** With s = sin πx sin πy and λ = 2π², the target (1 + αλ²)s gives the control λs. */
  @ParameterizedTest
  @EnumSource(Element.class)
  void control(Element element) {
    double alpha = 1e-2;
    double lambda = 2 * Math.PI * Math.PI;
    Expr s = sin(x().times(Math.PI)).times(sin(y().times(Math.PI)));
    assertOrder(
        element.basis().degree() + 1,
        meshes(2, 6, false),
        mesh -> {
          Model model = on(mesh);
          Field u = model.state("u", P2).fixedOnBoundary(0);
          Field z = model.control("z", element);
          model.equation(grad(u).dot(grad(u.test())).minus(z.times(u.test())));
          model.minimize(square(u.minus(s.times(1 + alpha * lambda * lambda))));
          Result result = Fletcher.solve(model.minimize(square(z).times(alpha)).problem());
          assertThat(result.status()).isEqualTo(Status.CONVERGED);
          Model finer = on(mesh.refined()).quadratureDegree(6);
          Field found = finer.state("found", element);
          finer.equation(found.minus(z.frozenAt(result.x())).times(found.test()));
          return finer.minimize(square(found.minus(s.times(lambda))));
        });
  }

  @ParameterizedTest
  @CsvSource({"1", "2", "3"})
  void quadratureIsExactUpToItsDegree(int dimension) {
    for (int degree : new int[] {1, 2, 4, 5, 6, 7, 10}) {
      Model model = on(Models.box(dimension, 1)).quadratureDegree(degree);
      int inY = dimension > 1 ? degree / 2 : 0;
      Expr monomial = x().pow(degree - inY).times(y().pow(inY));
      double exact = 1.0 / ((degree - inY + 1) * (inY + 1));
      model.minimize(monomial.times(model.parameter("one").startAt(1)));
      assertThat(Models.objective(model)).as("degree " + degree).isCloseTo(exact, within(1e-14));
    }
  }

  @Test
  void tensorsFollowTheRulesOfMatrices() {
    TensorExpr a = tensor(vector(1, 2), vector(3, 4));
    TensorExpr b = grad(vector(x().times(5).plus(y().times(6)), x().times(7).plus(y().times(8))));
    Expr[] forms = {
      a.times(b).component(0, 1),
      a.inner(b),
      trace(a.minus(identity())),
      sym(a).component(0, 1),
      transpose(b).component(0, 1),
      a.times(vector(1, -1)).component(1),
      square(a)
    };
    double[] values = {22, 70, 3, 2.5, 7, -1, 30};
    for (int k = 0; k < forms.length; k++) {
      Model model = on(Models.box(2, 1));
      model.minimize(forms[k].times(model.parameter("one").startAt(1)));
      assertThat(Models.objective(model)).isCloseTo(values[k], within(1e-13));
    }
  }

  @Test
  void fieldsGiveTheirValuesAtPointsNodesAndCells() {
    Mesh mesh = Models.unstructured(2, 3, 0.3);
    Model model = on(mesh);
    VectorField q = model.vectorControl("q", P2).startAt(vector(x().times(y()), square(x())));
    double[] numbers = IntStream.range(0, 18).asDoubleStream().toArray();
    Field c = model.control("c", P0).startAt(cellwise(numbers));
    double[] x = model.minimize(square(q).plus(square(c))).problem().start();
    assertThat(q.valueAt(x, 0.3, 0.7)).containsExactly(new double[] {0.21, 0.09}, within(1e-15));
    assertThat(q.component(1).values(x)).hasSize(mesh.nodeCount());
    assertThat(q.component(1).values(x)[5]).isEqualTo(Math.pow(mesh.coordinate(5, 0), 2));
    assertThat(c.values(x)).isEqualTo(numbers);
    assertThat(model.fields()).extracting(Field::name).containsExactly("q.x", "q.y", "c");
  }

  /** A P0 control without diffusion is the target's mean in each cell, cut off at the bound. */
  @Test
  void boundsHoldAtTheNodesOfEachElement() {
    Model model = on(Models.box(1, 4));
    Field steps = model.control("steps", P0).boundedBy(0.3, 0.7);
    Field curve = model.control("curve", P2).boundedBy(constant(-1), square(x()));
    model.minimize(square(steps.minus(x())).plus(square(curve.minus(2))));
    double[] x = Fletcher.solve(model.problem()).x();
    assertThat(steps.values(x))
        .containsExactly(new double[] {0.3, 0.375, 0.625, 0.7}, within(1e-6));
    assertThat(curve.valueAt(x, 0.4)).isCloseTo(0.16, within(1e-6));
  }

  private static VectorExpr along(int dimension, Function<Integer, Expr> component) {
    return vector(IntStream.range(0, dimension).boxed().map(component).toArray(Expr[]::new));
  }

  private static Mesh[] meshes(int dimension, int cells, boolean unstructured) {
    return IntStream.of(cells, 2 * cells)
        .mapToObj(
            n -> unstructured ? Models.unstructured(dimension, n, 0.3) : Models.box(dimension, n))
        .toArray(Mesh[]::new);
  }

  /** Takes models whose objective is the squared error of their state. */
  private static void assertOrder(int order, Mesh[] meshes, Function<Mesh, Model> model) {
    var errors = new double[2];
    for (int level = 0; level < 2; level++) {
      Problem problem = model.apply(meshes[level]).problem();
      Result result = Fletcher.solveState(problem, problem.start());
      assertThat(result.status()).isEqualTo(Status.CONVERGED);
      errors[level] = Math.sqrt(result.objective());
    }
    assertThat(Math.log(errors[0] / errors[1]) / Math.log(2)).isCloseTo(order, within(0.25));
  }
}
