package fletcher.pde;

import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.form.Calculus;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Input;
import fletcher.pde.internal.form.Scope;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.form.Symbol;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.operator.NodeSet;
import fletcher.pde.internal.problem.statement.Statement.Limit;
import fletcher.pde.internal.problem.statement.Statement.Term;
import fletcher.pde.internal.problem.statement.Unknown;
import fletcher.pde.internal.problem.statement.Unknown.Role;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a model demands besides its equations. An integral becomes a row of its own. Everything else
 * becomes one more state with one more equation, which is then differentiated like any other.
 */
final class Constraints {
  private final Model model;
  private final Map<String, Integral> integrals = new LinkedHashMap<>();
  private final List<Unknown> liftings = new ArrayList<>();

  /** The balancing source of each state with zero mean. */
  private final Map<Unknown, Unknown> balances = new LinkedHashMap<>();

  private final List<Term> equations = new ArrayList<>();

  Constraints(Model model) {
    this.model = model;
  }

  Integral integral(String name, Expr integrand, Support support) {
    model.requireOpen();
    Declarations.requireName(name);
    if (integrals.containsKey(name)) {
      throw new IllegalArgumentException("name: the model already has an integral \"" + name + '"');
    }
    var term = new Term(Expr.formulaOf(integrand), support);
    var free =
        new Limit(
            number(name, Role.INTEGRAL), term, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    var integral = new Integral(model, integrals.size(), free);
    integrals.put(name, integral);
    return integral;
  }

  Unknown pointwise(String name, Expr expression, Support support) {
    Formula formula = Expr.formulaOf(expression);
    Set<Input> inputs = inputsOf(formula, support);
    requireOwnFields(inputs, "the expression of \"" + name + '"');
    var state = new Unknown(name, Role.POINTWISE, support, basisFor(inputs, support), null);
    collocate(state, formula);
    return state;
  }

  /** Sets Dirichlet values. Those that hold unknowns go to a lifting. */
  void fix(Unknown field, Part part, Formula values) {
    if (balances.containsKey(field)) {
      throw fixedAndCentred(field);
    }
    Support home = part.nodes instanceof NodeSet.Within within ? within.support() : Support.DOMAIN;
    Set<Input> inputs = inputsOf(values, home);
    if (inputs.stream().noneMatch(i -> i instanceof Sample s && s.quantity() instanceof Unknown)) {
      field.fix(part.nodes, values);
      return;
    }
    if (!field.isState() || field.isAuxiliary() || home.isDomain()) {
      throw new IllegalArgumentException(
          "%s cannot follow other fields on %s; only a state can, on a boundary or a region"
              .formatted(field, part));
    }
    requireOwnFields(inputs, "a Dirichlet value of " + field);
    Unknown lifting = field.lift(home);
    liftings.add(lifting);
    collocate(lifting, values);
  }

  /** Adds λ·v to a state's equation, and the equation ∫u = 0 for the number λ. */
  void centre(Unknown state) {
    if (!state.isState() || state.isAuxiliary()) {
      throw new IllegalArgumentException(
          state + " has no equation that could leave its mean open; use integral(...).equalTo(0)");
    }
    if (state.isFixedAnywhere()) {
      throw fixedAndCentred(state);
    }
    if (!balances.containsKey(state)) {
      Unknown source = number("balance of " + state.name(), Role.BALANCE);
      balances.put(state, source);
      equations.add(
          new Term(s -> s.graph().times(s.value(source), s.value(state.test())), Support.DOMAIN));
      equations.add(
          new Term(s -> s.graph().times(s.value(state), s.value(source.test())), Support.DOMAIN));
    }
  }

  Map<String, Integral> integrals() {
    return Collections.unmodifiableMap(integrals);
  }

  List<Limit> limits() {
    return integrals.values().stream().map(Integral::limit).toList();
  }

  /** Returns the states that are no fields of the model. */
  List<Unknown> hiddenStates() {
    List<Unknown> states = new ArrayList<>(liftings);
    states.addAll(balances.values());
    return states;
  }

  List<Term> equations() {
    return equations;
  }

  private void collocate(Unknown state, Formula values) {
    Formula residual =
        scope -> {
          Graph graph = scope.graph();
          return graph.times(
              graph.minus(scope.value(state), scope.of(values)), scope.value(state.test()));
        };
    equations.add(new Term(residual, state.support().atNodesOf(state.basis())));
  }

  private static Basis basisFor(Set<Input> inputs, Support support) {
    Basis highest = LinearBasis.P1;
    boolean jumps = false;
    for (Input input : inputs) {
      if (input instanceof Sample sample && !sample.quantity().isScalar()) {
        Basis basis = sample.quantity().basis();
        highest = basis.degree() > highest.degree() ? basis : highest;
        jumps |= !sample.isValue() || !basis.isContinuous();
      }
      jumps |= input instanceof Symbol.Inside;
    }
    return jumps && !support.isBoundary() ? Element.P0.basis() : highest;
  }

  private Set<Input> inputsOf(Formula formula, Support support) {
    var scope = new Scope(new Graph(), model.mesh().dimension(), support);
    return Calculus.inputs(List.of(scope.of(formula)));
  }

  private void requireOwnFields(Set<Input> inputs, String what) {
    for (Input input : inputs) {
      if (input instanceof Sample sample
          && sample.quantity() instanceof Unknown field
          && !liftings.contains(field)
          && !model.declarations.unknowns().contains(field)) {
        throw new IllegalArgumentException(
            what + " holds " + field + " of another model; use frozenAt to make it a coefficient");
      }
    }
  }

  private static Unknown number(String name, Role role) {
    return new Unknown(name, role, Support.DOMAIN, LinearBasis.P1, null);
  }

  private static IllegalArgumentException fixedAndCentred(Unknown state) {
    return new IllegalArgumentException(
        state
            + " cannot have both Dirichlet values and a zero mean, since either sets its level;"
            + " to steer its mean by the controls, use integral(...).equalTo(0)");
  }
}
