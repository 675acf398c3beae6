package fletcher.pde.internal.form;

import fletcher.pde.internal.form.Symbol.Sample;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Finds where a form's first derivative jumps. Every max and min is written with |a|. */
public final class Corners {
  /** Stands for one |a| while a form is differentiated by it. */
  private enum Marker implements Quantity {
    INSTANCE;

    @Override
    public boolean varies() {
      return true;
    }
  }

  private Corners() {}

  /**
   * Returns the varying quantities under an |a| whose factor does not vanish with a. So a |a| and
   * max(a, 0)² have none.
   */
  public static Set<Quantity> quantitiesIn(Form form) {
    Graph graph = form.graph();
    Sample marker = Sample.valueOf(Marker.INSTANCE);
    Set<Quantity> found = new LinkedHashSet<>();
    for (Node corner : below(form.integrands().values())) {
      Node argument = corner.operands().get(0);
      Form jump =
          form.map(replacing(graph, corner, graph.input(marker)))
              .derivative(marker)
              .map(replacing(graph, graph.input(marker), graph.number(0)))
              .map(atRootOf(graph, argument));
      if (!jump.isZero()) {
        found.addAll(Form.of(graph, Support.DOMAIN, argument).variables());
      }
    }
    return found;
  }

  static boolean isCorner(Node node) {
    return node.varies() && node.operation().equals(new Node.Call(Elementary.ABS));
  }

  static List<Node> below(Collection<Node> roots) {
    return Calculus.nodes(roots).stream().filter(Corners::isCorner).toList();
  }

  /** A sum is merged into the sums around it, so it is set to 0 through one of its terms. */
  private static UnaryOperator<Node> atRootOf(Graph graph, Node argument) {
    if (argument.operation() instanceof Node.Sum sum) {
      for (int i = 0; i < argument.operands().size(); i++) {
        Node term = argument.operands().get(i);
        if (term.varies()) {
          Node root = graph.terms().add(1, term).add(-1 / sum.weights().get(i), argument).sum();
          return replacing(graph, term, root);
        }
      }
    }
    return replacing(graph, argument, graph.number(0));
  }

  private static UnaryOperator<Node> replacing(Graph graph, Node old, Node replacement) {
    return new Calculus.Rewrite() {
      @Override
      protected Node rewrite(Node node) {
        return node.equals(old)
            ? replacement
            : graph.withOperands(node, node.operands().stream().map(this).toList());
      }
    };
  }
}
