package fletcher.pde.internal.form;

import fletcher.pde.internal.form.Symbol.Sample;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * An immutable sum of integrals over {@link Symbol}s: at most one over the domain, and one over
 * each boundary. A term on a region is part of the first, masked by the region's indicator.
 */
public final class Form {
  private final Graph graph;
  private final Map<Support, Node> integrands;

  private Form(Graph graph, Map<Support, Node> integrands) {
    this.graph = graph;
    this.integrands = integrands;
    integrands.values().removeIf(Node::isZero);
  }

  public static Form zero(Graph graph) {
    return new Form(graph, new LinkedHashMap<>());
  }

  /** Returns the form of one integral. */
  public static Form of(Graph graph, Support support, Node integrand) {
    return zero(graph).plus(support, integrand);
  }

  /** Returns this form plus one integral. */
  public Form plus(Support support, Node integrand) {
    if (!support.isBoundary() && !support.isDomain()) {
      Node inside = graph.input(new Symbol.Inside(support.atNodesOf(null)));
      return plus(
          Support.DOMAIN.atNodesOf(support.collocation()), Mask.of(graph, inside, integrand));
    }
    var sum = new LinkedHashMap<>(integrands);
    sum.merge(support, integrand, graph::plus);
    return new Form(graph, sum);
  }

  public Form plus(Form other) {
    var sum = new LinkedHashMap<>(integrands);
    other.integrands.forEach((support, node) -> sum.merge(support, node, graph::plus));
    return new Form(graph, sum);
  }

  public Form times(Node factor) {
    return map(node -> graph.times(factor, node));
  }

  /** Returns the form with each integrand transformed. */
  public Form map(UnaryOperator<Node> transformation) {
    var mapped = new LinkedHashMap<Support, Node>();
    integrands.forEach((support, node) -> mapped.put(support, transformation.apply(node)));
    return new Form(graph, mapped);
  }

  /** Returns the form whose integrands are these integrands' partial derivatives. */
  public Form derivative(Symbol symbol) {
    return map(Calculus.derivative(graph, symbol));
  }

  /** Returns the integrands that are not zero. Callers do not change the map. */
  public Map<Support, Node> integrands() {
    return integrands;
  }

  public Graph graph() {
    return graph;
  }

  public boolean isZero() {
    return integrands.isEmpty();
  }

  /** Returns whether both forms have the very same integrands. */
  public boolean isSameAs(Form other) {
    return integrands.equals(other.integrands);
  }

  /** Returns a hash of the form's structure and numbers that is the same in every process. */
  public long signature() {
    Map<Node, Long> known = new HashMap<>();
    long hash = 0;
    for (var integral : integrands.entrySet()) {
      hash =
          mix(mix(hash, integral.getKey().toString().hashCode()), hash(integral.getValue(), known));
    }
    return hash;
  }

  private static long hash(Node node, Map<Node, Long> known) {
    Long hash = known.get(node);
    if (hash == null) {
      Node.Operation operation = node.operation();
      // A user's function prints its address, so it cannot be told from another.
      boolean opaque = operation instanceof Node.Call call && !(call.function() instanceof Enum);
      hash = opaque ? 0L : operation.toString().hashCode();
      if (operation instanceof Node.Sum sum) {
        // Not from the text, since JDKs print some doubles differently.
        hash = mix(Double.hashCode(sum.constant()), sum.weights().hashCode());
      }
      for (Node operand : node.operands()) {
        hash = mix(hash, hash(operand, known));
      }
      known.put(node, hash);
    }
    return hash;
  }

  private static long mix(long hash, long next) {
    return Long.rotateLeft(hash, 23) * 0x9E3779B97F4A7C15L + next;
  }

  /** Returns the values and derivatives of a quantity that the form holds. */
  public Set<Sample> samplesOf(Quantity quantity) {
    Set<Sample> samples = new LinkedHashSet<>();
    for (Input input : Calculus.inputs(integrands.values())) {
      if (input instanceof Sample sample && sample.quantity().equals(quantity)) {
        samples.add(sample);
      }
    }
    return samples;
  }

  /** Returns the quantities in the form that {@linkplain Quantity#varies vary}. */
  public Set<Quantity> variables() {
    Set<Quantity> variables = new LinkedHashSet<>();
    for (Input input : Calculus.inputs(integrands.values())) {
      if (input instanceof Sample sample && sample.varies()) {
        variables.add(sample.quantity());
      }
    }
    return variables;
  }
}
