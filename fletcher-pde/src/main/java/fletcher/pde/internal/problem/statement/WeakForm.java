package fletcher.pde.internal.problem.statement;

import fletcher.pde.internal.form.Calculus;
import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Input;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Scope;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.form.Symbol;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.operator.Moment;
import fletcher.pde.internal.operator.Signal;
import fletcher.pde.internal.problem.statement.Statement.Term;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A statement's integrals as forms, checked to be well-formed. Every function and operator of the
 * problem is a derivative of one of them: c, for one, is that of the residual with respect to the
 * test functions.
 */
public record WeakForm(Graph graph, Form residual, Form objective) {
  /** The factor of the objective in the Lagrangian. */
  public enum Weight implements Quantity {
    INSTANCE;

    @Override
    public boolean varies() {
      return true;
    }

    @Override
    public boolean isScalar() {
      return true;
    }
  }

  public static WeakForm of(Statement statement, int dimension) {
    if (statement.unknowns().isEmpty()) {
      throw new IllegalArgumentException("the model has no state and no control");
    }
    WeakForm form = ofPart(statement, dimension);
    form.requireEveryUnknown(statement);
    StablePairs.require(form.residual, statement.unknowns(), dimension);
    // A function that lacks a derivative is refused now, not in the middle of a solve.
    form.directional(form.directional(form.lagrangian()));
    return form;
  }

  /** Returns the forms of a part of a model, which need not hold every unknown. */
  public static WeakForm ofPart(Statement statement, int dimension) {
    var graph = new Graph();
    return new WeakForm(
        graph,
        sum(graph, dimension, statement.equations(), statement.unknowns(), true)
            .plus(integrals(graph, dimension, statement)),
        sum(graph, dimension, statement.objective(), statement.unknowns(), false));
  }

  /**
   * Returns the default degree of quadrature: enough for the mass matrix of P1, and with P2 in a
   * form, for convection by a P2 velocity.
   */
  public int quadratureDegree() {
    int degree = 1;
    for (Form form : List.of(residual, objective)) {
      for (Input input : Calculus.inputs(form.integrands().values())) {
        if (input instanceof Sample sample) {
          degree = Math.max(degree, sample.quantity().basis().degree());
        }
      }
    }
    return 3 * degree - 1;
  }

  /** Returns weight·f − yᵀc, where the test functions hold y. */
  public Form lagrangian() {
    return objective
        .times(graph.input(Sample.valueOf(Weight.INSTANCE)))
        .plus(residual.times(graph.number(-1)));
  }

  /** Returns a form's derivative in the direction that the unknowns' companions hold. */
  public Form directional(Form form) {
    Calculus.Rule rates =
        input ->
            input instanceof Sample sample && sample.quantity() instanceof Unknown unknown
                ? graph.input(new Sample(unknown.direction(), sample.axis()))
                : graph.number(0);
    return form.map(Calculus.derivative(graph, rates));
  }

  private static Form sum(
      Graph graph, int dimension, List<Term> terms, List<Unknown> unknowns, boolean equation) {
    Form sum = Form.zero(graph);
    for (int i = 0; i < terms.size(); i++) {
      Term term = terms.get(i);
      String name = "term " + (i + 1) + " of the " + (equation ? "equation" : "objective");
      Node integrand = new Scope(graph, dimension, term.support()).of(term.integrand());
      requireWellFormed(integrand, term.support(), unknowns, name, equation);
      if (equation) {
        requireLinear(graph, integrand, name);
      }
      sum = sum.plus(term.support(), integrand);
    }
    return sum;
  }

  /** Returns the constrained integrals, each times its multiplier. */
  private static Form integrals(Graph graph, int dimension, Statement statement) {
    Form sum = Form.zero(graph);
    for (Statement.Limit limit : statement.integrals()) {
      Support support = limit.term().support();
      String name = "the " + limit.row();
      Node integrand = new Scope(graph, dimension, support).of(limit.term().integrand());
      requireWellFormed(integrand, support, statement.unknowns(), name, false);
      if (!integrand.varies()) {
        throw new IllegalArgumentException(name + " holds no state and no control");
      }
      Node multiplier = graph.input(Sample.valueOf(limit.row().test()));
      sum = sum.plus(support, graph.times(multiplier, integrand));
    }
    return sum;
  }

  static void requireWellFormed(
      Node integrand, Support support, List<Unknown> unknowns, String name, boolean equation) {
    if (!Calculus.nodes(List.of(integrand)).stream().allMatch(Node::hasFiniteNumbers)) {
      throw new IllegalArgumentException(name + " holds a number that is not finite");
    }
    for (Input input : Calculus.inputs(List.of(integrand))) {
      if (input instanceof Symbol.Normal && !support.isBoundary()) {
        throw new IllegalArgumentException(name + " holds the normal, but is on no boundary");
      }
      if (input instanceof Sample sample && sample.varies()) {
        requireDeclared(sample.quantity(), unknowns, name);
        if (isTest(input) && !equation) {
          throw new IllegalArgumentException(name + " holds " + sample.quantity());
        }
      }
    }
  }

  private static void requireDeclared(Quantity quantity, List<Unknown> unknowns, String name) {
    if (quantity instanceof TimeDerivative.Edge edge && unknowns.contains(edge.state())) {
      Moment.NONE.timeFor(edge.toString());
    }
    if (!(quantity instanceof Signal)
        && unknowns.stream().noneMatch(u -> quantity.equals(u) || quantity.equals(u.test()))) {
      throw new IllegalArgumentException(
          name + " holds " + quantity + " of another model; use frozenAt to make it a coefficient");
    }
  }

  private static void requireLinear(Graph graph, Node integrand, String name) {
    for (Input input : Calculus.inputs(List.of(integrand))) {
      if (isTest(input)) {
        Node factor = Calculus.derivative(graph, input).apply(integrand);
        if (Calculus.inputs(List.of(factor)).stream().anyMatch(WeakForm::isTest)) {
          throw new IllegalArgumentException(
              name + " is not linear in " + ((Sample) input).quantity());
        }
      }
    }
    Calculus.Rule withoutTests = input -> isTest(input) ? graph.number(0) : graph.input(input);
    if (!Calculus.substitution(graph, withoutTests).apply(integrand).isZero()) {
      throw new IllegalArgumentException(
          name + " has a summand without a test function; multiply it by state.test()");
    }
  }

  private static boolean isTest(Input input) {
    return input instanceof Sample sample && sample.quantity() instanceof Unknown.Companion;
  }

  private void requireEveryUnknown(Statement statement) {
    Set<Quantity> inEquation = residual.variables();
    Set<Quantity> inObjective = new HashSet<>(objective.variables());
    statement.fits().forEach(fit -> inObjective.add(fit.field()));
    statement.unknowns().stream().filter(u -> u.belief().isPresent()).forEach(inObjective::add);
    for (Unknown unknown : statement.unknowns()) {
      if (unknown.isState() && !inEquation.contains(unknown.test())) {
        throw new IllegalArgumentException(
            unknown + " has no equation: no term holds its test function");
      }
      if (!inEquation.contains(unknown) && (unknown.isState() || !inObjective.contains(unknown))) {
        throw new IllegalArgumentException(
            unknown + " appears in no equation" + (unknown.isState() ? "" : " and no objective"));
      }
    }
  }
}
