package fletcher.pde;

import static fletcher.pde.Forms.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** Each mistake in a model is refused with its cause. */
class IllFormedModelTest {
  private final Model model = Model.on(Models.box(2, 3).withRegion("nowhere", p -> false));
  private final Field u = model.state("u");
  private final Expr v = u.test();
  private final Expr laplace = grad(u).dot(grad(v));

  @Test
  void noUnknown() {
    refused(Model.on(model.mesh())::problem, "no state and no control");
  }

  @Test
  void noEquation() {
    refused(model::problem, "state \"u\" has no equation");
  }

  @Test
  void anEquationWithoutItsState() {
    refused(model.equation(v)::problem, "state \"u\" appears in no equation");
  }

  @Test
  void anUnusedControl() {
    model.control("z");
    refused(model.equation(laplace)::problem, "control \"z\" appears in no equation and no");
  }

  @Test
  void anElementThatDoesNotSuit() {
    refused(() -> Element.ofDegree(3), "the elements are P0, P1 and P2");
    refused(() -> model.control("g", Element.P0, boundary()), "cannot live on the whole boundary");
    refused(() -> model.quadratureDegree(11), "degree must be from 1 to 10");
    Field z = model.control("z", Element.P0);
    model.equation(laplace.plus(dx(z).times(v)));
    refused(model::problem, "derivative of control \"z\", which is P0");
  }

  @Test
  void boundaryValuesOfAFieldWithoutNodesThere() {
    model.equation(laplace.plus(model.control("z", Element.P0).fixedOnBoundary(0).times(v)));
    refused(model::problem, "those of P0 lie inside the cells");
  }

  @Test
  void shapesThatDoNotMatch() {
    VectorField w = model.vectorControl("w", Element.P1);
    refused(() -> w.component(2), "\"w\" has 2 components");
    refused(() -> model.state("w"), "already has a field \"w\"");
    model.equation(laplace.plus(tensor(w).times(grad(u)).dot(grad(v))));
    refused(model::problem, "a tensor has 1 rows, but the mesh has dimension 2");
  }

  @Test
  void aNodeThatIsMisused() {
    refused(
        () -> model.minimize(u, nodeAt(0, 0)), "the node at (0.0, 0.0), which can only be fixed");
    u.fixedOn(nodeAt(2, 0), 0);
    refused(model.equation(laplace)::problem, "the point [2.0, 0.0] is outside the mesh");
  }

  @Test
  void anUnstablePairUnlessItIsStabilized() {
    refused(
        stokes(2, Element.P1, Element.P1, 0)::problem,
        "P1 for \"u\" with P1 for \"p\" is an unstable");
    refused(stokes(2, Element.P1, Element.P0, 0)::problem, "unstable pair");
    refused(stokes(2, Element.P2, Element.P2, 0)::problem, "unstable pair");
    refused(stokes(3, Element.P2, Element.P0, 0)::problem, "unstable pair");
    assertThat(stokes(2, Element.P1, Element.P1, 0.01).problem().constraints()).isEqualTo(8 + 15);
  }

  private static Model stokes(
      int dimension, Element velocity, Element pressure, double stabilizer) {
    Model flow = Model.on(Models.box(dimension, 3));
    VectorField u = flow.vectorState("u", velocity).fixedOnBoundary(0);
    Field p = flow.state("p", pressure).fixedOn(nodeAt(new double[dimension]), 0);
    flow.equation(grad(u).inner(grad(u.test())).minus(p.times(div(u.test()))));
    flow.equation(p.test().times(div(u)));
    return stabilizer == 0 ? flow : flow.equation(grad(p).dot(grad(p.test())).times(stabilizer));
  }

  @Test
  void aForgottenTestFunction() {
    model.equation(laplace).equation(u.times(v).minus(1));
    refused(model::problem, "term 2 of the equation has a summand without a test function");
  }

  @Test
  void aSquaredTestFunction() {
    refused(model.equation(laplace.times(v))::problem, "not linear in the test function of state");
  }

  @Test
  void aTestFunctionInTheObjective() {
    refused(model.equation(laplace).minimize(v)::problem, "objective holds the test function");
  }

  @Test
  void aFieldOfAnotherModel() {
    Field other = Model.on(model.mesh()).control("z");
    refused(model.equation(laplace.times(other))::problem, "control \"z\" of another model");
  }

  @Test
  void aBoundaryControlInTheDomain() {
    Field flux = model.control("flux", boundary("top"));
    model.equation(laplace.plus(flux.times(v)));
    refused(
        model::problem, "lives on the boundary \"top\", so it cannot appear in a term on the d");
  }

  @Test
  void aNormalInTheDomain() {
    refused(model.equation(grad(u).dot(normal()).times(v))::problem, "is on no boundary");
  }

  @Test
  void aSecondDerivative() {
    refused(model.equation(dx(dx(u)).times(v))::problem, "second derivative of state \"u\"");
  }

  @Test
  void theGradientOfAFunction() {
    model.equation(laplace.plus(dx(function((x, y, z) -> x)).times(v)));
    refused(model::problem, "a function of position has no gradient");
  }

  @Test
  void aThirdDerivativeOfAUsersFunction() {
    model.equation(grad(u.map(Math::exp, Math::exp, Math::exp)).dot(grad(v)));
    refused(model::problem, "third derivative");
  }

  @Test
  void aVectorOfTheWrongLength() {
    model.equation(vector(u).dot(grad(v)));
    refused(model::problem, "1 components, but the mesh has dimension 2");
  }

  @Test
  void anEmptyRegion() {
    model.equation(laplace).minimize(u, region("nowhere"));
    refused(model::problem, "the region \"nowhere\" has no cell");
  }

  @Test
  void nodalValuesOfTheWrongLength() {
    model.equation(laplace.times(nodal(new double[3])));
    refused(model::problem, "3 values, but the mesh has 16 nodes");
  }

  @Test
  void aDirichletValueThatIsNotFinite() {
    u.fixedOnBoundary(log(x()));
    refused(model.equation(laplace)::problem, "state \"u\" is not finite at the node [0.0, 0.0]");
  }

  @Test
  void aStartThatDependsOnAField() {
    u.startAt(u);
    refused(model.equation(laplace)::problem, "the start of state \"u\" must not depend on");
  }

  @Test
  void boundsThatCross() {
    u.boundedBy(x(), constant(0.9));
    refused(model.equation(laplace)::problem, "between its bounds at the node [1.0, 0.0]");
  }

  @Test
  void anObservationOutsideTheMesh() {
    model.fit(u, Observations.of(new double[][] {{1.1, 0.5}}, new double[] {0}));
    refused(model.equation(laplace)::problem, "(1.1, 0.5) is outside the mesh");
  }

  @Test
  void badArgumentsAreRefusedAtOnce() {
    refused(() -> u.fixedOn(boundary("inlet"), 0), "\"inlet\"; the mesh has \"left\", \"right\"");
    refused(() -> model.control("u"), "already has a field \"u\"");
    refused(() -> model.control("z").test(), "only states have");
    refused(() -> model.parameter("p").fixedOnBoundary(0), "no Dirichlet values");
    refused(() -> u.boundedBy(1, 0), "lower = 1.0 and upper = 0.0");
    refused(() -> u.times(Double.NaN), "must be finite");
    refused(() -> where(boundary(), 1, 0), "must be a region");
  }

  @Test
  void aBuiltModelIsClosed() {
    model.equation(laplace).problem();
    assertThatIllegalStateException().isThrownBy(() -> u.startAt(1));
    assertThatIllegalStateException().isThrownBy(() -> model.minimize(u));
    refused(() -> u.values(new double[2]), "x has length 2, but the problem has 16 variables");
  }

  private static void refused(ThrowingCallable call, String cause) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(cause);
  }
}
