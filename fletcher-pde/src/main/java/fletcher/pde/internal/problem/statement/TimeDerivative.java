package fletcher.pde.internal.problem.statement;

import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.form.Calculus;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Input;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Scope;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.operator.Signal;

/**
 * A formula's change over a step, divided by the step's length. Taking the difference of the whole
 * formula, and not the chain rule, conserves what it stands for, such as an enthalpy.
 */
public record TimeDerivative(Formula formula) implements Formula {
  /** A state at the start or the end of a step. {@code SeriesForms} says what that stands for. */
  public record Edge(Unknown state, boolean end) implements Quantity {
    @Override
    public boolean varies() {
      return true;
    }

    @Override
    public Basis basis() {
      return state.basis();
    }

    @Override
    public String toString() {
      return "the time derivative of " + state;
    }
  }

  @Override
  public Node build(Scope scope) {
    Graph graph = scope.graph();
    Node node = scope.of(formula);
    Node after = Calculus.substitution(graph, input -> atEdge(graph, input, true)).apply(node);
    Node before = Calculus.substitution(graph, input -> atEdge(graph, input, false)).apply(node);
    return graph.times(scope.value(Signal.RATE), graph.difference(after, before));
  }

  private static Node atEdge(Graph graph, Input input, boolean end) {
    return graph.input(
        input instanceof Sample sample
            ? new Sample(atEdge(sample.quantity(), end), sample.axis())
            : input);
  }

  private static Quantity atEdge(Quantity quantity, boolean end) {
    if (quantity.equals(Signal.RATE)) {
      throw new IllegalArgumentException(
          "the form takes a second derivative in time; make the first one a state of its own");
    }
    if (quantity instanceof Unknown control && control.variesInTime()) {
      throw new IllegalArgumentException(
          "%s jumps from step to step, so it has no time derivative; make it a state whose rate is"
                  .formatted(control)
              + " the control");
    }
    if (quantity instanceof Unknown state && state.isState()) {
      return new Edge(state, end);
    }
    return quantity instanceof Signal signal && signal.followsTime()
        ? signal.atEdge(end)
        : quantity;
  }
}
