package fletcher.pde.internal.form;

import fletcher.pde.internal.form.Node.Binary;
import fletcher.pde.internal.form.Node.Call;
import fletcher.pde.internal.form.Node.Sum;
import fletcher.pde.internal.form.Symbol.Sample;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Takes a form apart into its terms k |z − c|, where z is a quantity's value and neither k nor c
 * varies, and the rest. A quantity has one c: a term with another stays in the rest.
 */
public final class AbsoluteTerms {
  /** The integral of weight · |quantity − corner|. The corner has a value at each node. */
  public record Absolute(Quantity quantity, Node corner, Form weight) {}

  private final Graph graph;
  private final Predicate<Quantity> eligible;
  private final Map<Quantity, Absolute> terms = new LinkedHashMap<>();
  private final Form rest;

  public AbsoluteTerms(Form form, Predicate<Quantity> eligible) {
    this.eligible = eligible;
    graph = form.graph();
    Form others = Form.zero(graph);
    for (var integral : form.integrands().entrySet()) {
      Support support = integral.getKey();
      others = others.plus(support, without(integral.getValue(), graph.number(1), support));
    }
    rest = terms.isEmpty() ? form : others;
  }

  public List<Absolute> terms() {
    return List.copyOf(terms.values());
  }

  public Form rest() {
    return rest;
  }

  /** Descends through all that is linear, where the factor is what multiplies the node. */
  private Node without(Node node, Node factor, Support support) {
    if (!node.varies() || Corners.below(List.of(node)).isEmpty()) {
      return node;
    }
    List<Node> operands = new ArrayList<>(node.operands());
    if (node.operation() instanceof Sum sum) {
      for (int i = 0; i < operands.size(); i++) {
        operands.set(
            i, without(operands.get(i), graph.scale(sum.weights().get(i), factor), support));
      }
    } else if (node.operation().equals(new Call(Mask.INSTANCE))) {
      operands.set(1, without(operands.get(1), Mask.of(graph, operands.get(0), factor), support));
    } else if (node.operation() == Binary.PRODUCT
        && operands.get(0).varies() != operands.get(1).varies()) {
      int i = operands.get(0).varies() ? 0 : 1;
      operands.set(i, without(operands.get(i), graph.times(factor, operands.get(1 - i)), support));
    } else {
      boolean isConcave = factor.isNumber() && factor.number() < 0;
      return Corners.isCorner(node) && !isConcave
          ? take(operands.get(0), factor, support).orElse(node)
          : node;
    }
    return graph.withOperands(node, operands);
  }

  /** Records factor · |argument| if it has the shape, and returns what is left of |argument|. */
  private Optional<Node> take(Node argument, Node factor, Support support) {
    List<Input> varying =
        Calculus.inputs(List.of(argument)).stream().filter(Input::varies).toList();
    if (varying.size() != 1
        || !(varying.get(0) instanceof Sample z && z.isValue() && eligible.test(z.quantity()))) {
      return Optional.empty();
    }
    Node slope = Calculus.derivative(graph, z).apply(argument);
    Symbol.Inside home = new Symbol.Inside(z.quantity().support());
    Node offset = with(with(argument, home, 1), z, 0);
    Node rate = with(slope, home, 1);
    if (slope.varies() || !(offset.isZero() || rate.isNumber())) {
      return Optional.empty();
    }
    Node corner = offset.isZero() ? offset : graph.scale(-1 / rate.number(), offset);
    Absolute known =
        terms.getOrDefault(z.quantity(), new Absolute(z.quantity(), corner, Form.zero(graph)));
    if (!known.corner().equals(corner) || !hasNodalValues(corner, z.quantity())) {
      return Optional.empty();
    }
    Node weight = graph.times(factor, Elementary.ABS.of(graph, slope));
    terms.put(
        z.quantity(), new Absolute(z.quantity(), corner, known.weight().plus(support, weight)));
    if (!Calculus.inputs(List.of(argument)).contains(home)) {
      return Optional.of(graph.number(0));
    }
    // Outside its region a control is 0.
    return Optional.of(
        Mask.of(
            graph,
            graph.minus(graph.number(1), graph.input(home)),
            Elementary.ABS.of(graph, with(with(argument, home, 0), z, 0))));
  }

  private static boolean hasNodalValues(Node corner, Quantity quantity) {
    return Calculus.inputs(List.of(corner)).stream()
        .allMatch(
            input ->
                !quantity.isScalar()
                    && (input instanceof Symbol.Coordinate
                        || (input instanceof Sample data && data.isValue())));
  }

  private Node with(Node node, Input input, double value) {
    Calculus.Rule rule = other -> other.equals(input) ? graph.number(value) : graph.input(other);
    return Calculus.substitution(graph, rule).apply(node);
  }
}
