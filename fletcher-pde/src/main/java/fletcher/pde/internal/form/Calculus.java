package fletcher.pde.internal.form;

import fletcher.pde.internal.form.Node.Binary;
import fletcher.pde.internal.form.Node.Call;
import fletcher.pde.internal.form.Node.Leaf;
import fletcher.pde.internal.form.Node.Sum;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** Transformations of graphs. Each returned operator remembers the nodes that it has seen. */
public final class Calculus {
  /** Says what becomes of each input. */
  @FunctionalInterface
  public interface Rule {
    Node of(Input input);
  }

  private Calculus() {}

  /** Returns the partial derivative with respect to one input. */
  public static UnaryOperator<Node> derivative(Graph graph, Input variable) {
    Node leaf = graph.input(variable);
    return derivative(
        graph, input -> graph.number(input.equals(variable) ? 1 : 0), node -> node.mayHold(leaf));
  }

  /** Returns the derivative in the direction in which each input changes as the rule says. */
  public static UnaryOperator<Node> derivative(Graph graph, Rule rates) {
    return derivative(graph, rates, node -> true);
  }

  private static UnaryOperator<Node> derivative(
      Graph graph, Rule rates, Predicate<Node> mayChange) {
    return new Rewrite() {
      @Override
      protected Node rewrite(Node node) {
        if (node.operation() instanceof Leaf leaf) {
          return rates.of(leaf.input());
        }
        List<Node> operands = node.operands();
        Graph.Terms terms = graph.terms();
        for (int i = 0; i < operands.size(); i++) {
          Node rate = mayChange.test(operands.get(i)) ? apply(operands.get(i)) : null;
          if (rate == null || rate.isZero()) {
            continue;
          }
          if (node.operation() instanceof Sum sum) {
            terms.add(sum.weights().get(i), rate);
          } else if (node.operation() instanceof Call call) {
            terms.add(1, call.function().chain(graph, operands, i, rate));
          } else if (node.operation() == Binary.PRODUCT) {
            terms.add(1, graph.times(operands.get(1 - i), rate));
          } else {
            terms.add(i == 0 ? 1 : -1, rate);
          }
        }
        return terms.sum();
      }
    };
  }

  /** Returns the operator that replaces each input as the rule says. */
  public static UnaryOperator<Node> substitution(Graph graph, Rule values) {
    return new Rewrite() {
      @Override
      protected Node rewrite(Node node) {
        if (node.operation() instanceof Leaf leaf) {
          return values.of(leaf.input());
        }
        List<Node> operands = new ArrayList<>();
        for (Node operand : node.operands()) {
          operands.add(apply(operand));
        }
        return graph.withOperands(node, operands);
      }
    };
  }

  /** Returns the sum of the node's terms that vary, or else of those that do not. */
  public static Node terms(Graph graph, Node node, boolean varying) {
    if (!node.varies()) {
      return varying ? graph.number(0) : node;
    }
    List<Node> operands = node.operands();
    if (node.operation() instanceof Sum sum) {
      Graph.Terms terms = graph.terms().add(varying ? 0 : 1, graph.number(sum.constant()));
      for (int i = 0; i < operands.size(); i++) {
        terms.add(sum.weights().get(i), terms(graph, operands.get(i), varying));
      }
      return terms.sum();
    }
    for (int i = 0; node.operation() == Binary.PRODUCT && i < 2; i++) {
      if (!operands.get(i).varies()) {
        return graph.times(operands.get(i), terms(graph, operands.get(1 - i), varying));
      }
    }
    return varying ? node : graph.number(0);
  }

  /** Returns the inputs below the nodes, in an order that is the same on every run. */
  public static Set<Input> inputs(Collection<Node> roots) {
    Set<Input> inputs = new LinkedHashSet<>();
    for (Node node : nodes(roots)) {
      if (node.operation() instanceof Leaf leaf) {
        inputs.add(leaf.input());
      }
    }
    return inputs;
  }

  /** Returns the nodes and all below them, in an order that is the same on every run. */
  public static Set<Node> nodes(Collection<Node> roots) {
    Set<Node> seen = new LinkedHashSet<>();
    for (Node root : roots) {
      collect(root, seen);
    }
    return seen;
  }

  private static void collect(Node node, Set<Node> seen) {
    if (seen.add(node)) {
      for (Node operand : node.operands()) {
        collect(operand, seen);
      }
    }
  }

  /** A recursive transformation that visits each node once. */
  public abstract static class Rewrite implements UnaryOperator<Node> {
    private final Map<Node, Node> done = new HashMap<>();

    protected abstract Node rewrite(Node node);

    @Override
    public final Node apply(Node node) {
      Node result = done.get(node);
      if (result == null) {
        result = rewrite(node);
        done.put(node, result);
      }
      return result;
    }
  }
}
