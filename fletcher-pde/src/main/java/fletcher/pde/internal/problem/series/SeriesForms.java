package fletcher.pde.internal.problem.series;

import fletcher.pde.internal.form.Calculus;
import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Input;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Scope;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.operator.Signal;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.statement.Schedule;
import fletcher.pde.internal.problem.statement.Statement;
import fletcher.pde.internal.problem.statement.Statement.Term;
import fletcher.pde.internal.problem.statement.TimeDerivative.Edge;
import fletcher.pde.internal.problem.statement.Unknown;
import fletcher.pde.internal.problem.statement.WeakForm;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * A statement that holds in many steps or experiments, as three steady ones: one step, the cost at
 * the end, and a summary. A state <em>evolves</em> if the forms take its time derivative; in a step
 * its previous values are one more control.
 */
public final class SeriesForms {
  /** A steady statement with its forms. */
  record Part(Statement statement, WeakForm form) {
    Discretization on(Sampler sampler) {
      return new Discretization(statement, form, sampler);
    }
  }

  final Statement declared;
  final Schedule schedule;
  final Part step;
  final Optional<Part> end;

  /**
   * One implicit step over the whole interval, with every cost and observation in its objective. It
   * shows whether the model is well-formed, and how much each unknown weighs.
   */
  final Part summary;

  /** Each state that evolves, with the unknown that holds its previous values. */
  final Map<Unknown, Unknown> previous = new LinkedHashMap<>();

  private final Map<Unknown, Quantity> origins = new LinkedHashMap<>();
  private final int dimension;

  public SeriesForms(Statement declared, Schedule schedule, List<Term> finalCost, int dimension) {
    this.declared = declared;
    this.schedule = schedule;
    this.dimension = dimension;
    Set<Unknown> evolving = evolvingIn(declared.terms());
    if (!evolvingIn(finalCost.stream()).isEmpty()) {
      throw new IllegalArgumentException("a cost at the end must not hold a time derivative");
    }
    for (Unknown unknown : declared.unknowns()) {
      requireConsistent(unknown, evolving.contains(unknown));
      if (evolving.contains(unknown)) {
        origins.put(unknown, originOf(unknown));
        String name = unknown.name() + " before the step";
        previous.put(
            unknown,
            new Unknown(name, Unknown.Role.CONTROL, Support.DOMAIN, unknown.basis(), null));
      }
    }
    summary = summary(finalCost);
    var degree =
        OptionalInt.of(declared.quadratureDegree().orElseGet(summary.form::quadratureDegree));
    List<Unknown> unknowns = new ArrayList<>(declared.unknowns());
    unknowns.addAll(previous.values());
    Set<Quantity> constraints = constraintTests();
    step = part(declared.mapped(formula -> inStep(formula, constraints)).within(unknowns, degree));
    end =
        finalCost.isEmpty()
            ? Optional.empty()
            : Optional.of(part(declared.costing(finalCost).within(unknowns, degree)));
  }

  /** Refuses what has a meaning only in time, if there is none. */
  public static void requireTimeFor(Statement statement, Schedule schedule, List<Term> finalCost) {
    List<String> users = new ArrayList<>();
    for (Unknown unknown : statement.unknowns()) {
      unknown.initial().ifPresent(values -> users.add("an initial condition for " + unknown));
      if (unknown.variesInTime()) {
        users.add(unknown + ", which varies in time");
      }
    }
    if (!finalCost.isEmpty()) {
      users.add("a cost at the end");
    }
    if (schedule.isMidpoint()) {
      users.add("the Crank-Nicolson rule");
    }
    users.forEach(schedule.moment(0)::timeFor);
  }

  /** Returns what an evolving state equals at the start: a control, or data. */
  Quantity origin(Unknown state) {
    return Objects.requireNonNull(origins.get(state));
  }

  private Part part(Statement statement) {
    return new Part(statement, WeakForm.ofPart(statement, dimension));
  }

  private Part summary(List<Term> finalCost) {
    Statement whole = declared.mapped(formula -> replaced(formula, this::inSummary));
    List<Term> cost = new ArrayList<>();
    for (Term term : whole.objective()) {
      Formula integral =
          scope -> scope.graph().scale(schedule.duration(), scope.of(term.integrand()));
      cost.add(new Term(integral, term.support()));
    }
    cost.addAll(finalCost);
    Statement statement = whole.withObjective(cost);
    return new Part(statement, WeakForm.of(statement, dimension));
  }

  private Node inSummary(Graph graph, Sample sample) {
    return sample.quantity() instanceof Edge edge
        ? atEdge(graph, sample, edge, origins)
        : graph.input(sample);
  }

  /** What stands for a state before the step holds its whole field, with that of its liftings. */
  private static Node atEdge(
      Graph graph, Sample sample, Edge edge, Map<Unknown, ? extends Quantity> before) {
    if (!edge.end() && edge.state().role() == Unknown.Role.LIFTING) {
      return graph.number(0);
    }
    Quantity known = before.get(edge.state());
    // Only a state of another model is not known, and the weak form refuses that.
    return as(graph, sample, edge.end() ? edge.state() : known != null ? known : edge);
  }

  /**
   * Returns an integrand of one step. An equation that only constrains evolving states, such as
   * that of continuity, holds at the step's end: at its middle, an error would never decay.
   */
  private Formula inStep(Formula formula, Set<Quantity> constraints) {
    if (!schedule.isMidpoint()) {
      return replaced(formula, this::atEnd);
    }
    Formula others =
        replaced(
            formula,
            (graph, sample) ->
                constraints.contains(sample.quantity())
                    ? graph.number(0)
                    : atMiddle(graph, sample));
    Formula constraining =
        replaced(
            formula,
            (graph, sample) ->
                sample.quantity() instanceof Signal signal
                        && signal.followsTime()
                        && !signal.equals(Signal.RATE)
                    ? as(graph, sample, signal.atEdge(true))
                    : atEnd(graph, sample));
    return scope -> {
      Graph graph = scope.graph();
      Calculus.Rule own =
          input ->
              input instanceof Sample sample && constraints.contains(sample.quantity())
                  ? graph.input(input)
                  : graph.number(0);
      // An equation is linear in its tests, so this derivative keeps just the terms of some.
      Node kept = Calculus.derivative(graph, own).apply(scope.of(constraining));
      return graph.plus(scope.of(others), kept);
    };
  }

  /**
   * Returns the test functions of the equations that hold no rate and no state but evolving ones.
   */
  private Set<Quantity> constraintTests() {
    Set<Quantity> tests = new HashSet<>();
    Form residual = summary.form.residual();
    for (Unknown state : declared.unknowns()) {
      boolean constrains =
          residual.samplesOf(state.test()).stream()
              .flatMap(test -> residual.derivative(test).variables().stream())
              .noneMatch(quantity -> quantity.equals(Signal.RATE) || isAlgebraic(quantity));
      if (state.isState() && !previous.containsKey(state) && constrains) {
        tests.add(state.test());
      }
    }
    return tests;
  }

  private boolean isAlgebraic(Quantity quantity) {
    return quantity instanceof Unknown state
        && (state.role() == Unknown.Role.STATE || state.role() == Unknown.Role.POINTWISE)
        && !previous.containsKey(state);
  }

  /** Even steps have a number as their rate, so that the blocks that hold it can be shared. */
  private Node atEnd(Graph graph, Sample sample) {
    if (sample.quantity() instanceof Edge edge) {
      return atEdge(graph, sample, edge, previous);
    }
    return sample.quantity().equals(Signal.RATE) && schedule.isEven()
        ? graph.number(schedule.steps() / schedule.duration())
        : graph.input(sample);
  }

  private Node atMiddle(Graph graph, Sample sample) {
    for (Unknown state : previous.keySet()) {
      if (sample.quantity() instanceof Unknown part
          && (state.equals(part) || state.liftings().contains(part))) {
        Node before = atEdge(graph, sample, new Edge(part, false), previous);
        return graph.scale(0.5, graph.plus(graph.input(sample), before));
      }
    }
    return atEnd(graph, sample);
  }

  private static Node as(Graph graph, Sample sample, Quantity other) {
    return graph.input(new Sample(other, sample.axis()));
  }

  private static Formula replaced(Formula formula, BiFunction<Graph, Sample, Node> rule) {
    return scope -> {
      Graph graph = scope.graph();
      Calculus.Rule values =
          input -> input instanceof Sample sample ? rule.apply(graph, sample) : graph.input(input);
      return Calculus.substitution(graph, values).apply(scope.of(formula));
    };
  }

  private Set<Unknown> evolvingIn(Stream<Term> terms) {
    var graph = new Graph();
    Set<Unknown> states = new HashSet<>();
    List<Node> nodes =
        terms
            .map(term -> new Scope(graph, dimension, term.support()).of(term.integrand()))
            .toList();
    for (Input input : Calculus.inputs(nodes)) {
      if (input instanceof Sample sample && sample.quantity() instanceof Edge edge) {
        schedule.moment(0).timeFor(edge.toString());
        states.add(edge.state());
      }
    }
    states.removeIf(state -> state.role() == Unknown.Role.LIFTING);
    return states;
  }

  private void requireConsistent(Unknown unknown, boolean evolves) {
    if (evolves && unknown.initial().isEmpty()) {
      throw new IllegalArgumentException(
          unknown + " has a time derivative, but no initial condition; call initially");
    }
    if (!evolves && unknown.initial().isPresent()) {
      throw new IllegalArgumentException(
          unknown + " has an initial condition, but no term holds its time derivative");
    }
    if (!unknown.isState()) {
      unknown
          .formulas()
          .flatMap(formula -> Signal.in(formula, dimension).stream())
          .filter(signal -> !unknown.variesInTime() || !signal.followsTime())
          .findFirst()
          .ifPresent(
              signal -> {
                throw new IllegalArgumentException(
                    "%s is the same %s, so its start, bounds and fixed values must not hold %s"
                        .formatted(
                            unknown,
                            unknown.variesInTime() ? "in all experiments" : "throughout",
                            signal));
              });
    }
  }

  private Quantity originOf(Unknown state) {
    Formula formula = state.initial().orElseThrow();
    var scope = new Scope(new Graph(), dimension, Support.DOMAIN);
    Node node = scope.of(formula);
    for (Input input : Calculus.inputs(List.of(node))) {
      if (input instanceof Sample sample && sample.quantity() instanceof Unknown control) {
        boolean suits =
            declared.unknowns().contains(control)
                && !control.isState()
                && !control.isScalar()
                && !control.variesInTime()
                && control.support().isDomain()
                && control.basis().equals(state.basis());
        if (!suits || !node.equals(scope.value(control))) {
          throw new IllegalArgumentException(
              ("the initial condition of %s holds %s; it must be data, or else a %s control of"
                      + " this model by itself, on the whole domain and constant in time")
                  .formatted(state, control, state.basis()));
        }
        return control;
      }
    }
    String what = "the initial condition of " + state;
    return Signal.of(what, state.basis(), on -> on.atNodes(formula, what, state.basis()));
  }
}
