package fletcher.pde.internal.form;

import fletcher.pde.internal.form.Symbol.Coordinate;
import fletcher.pde.internal.form.Symbol.Inside;
import fletcher.pde.internal.form.Symbol.Sample;
import java.util.HashMap;
import java.util.Map;

/** Turns formulas into nodes over {@link Symbol}s, for one integral in one dimension. */
public final class Scope {
  private final Graph graph;
  private final int dimension;
  private final Support support;
  private final Map<Formula, Node> built = new HashMap<>();

  public Scope(Graph graph, int dimension, Support support) {
    this.graph = graph;
    this.dimension = dimension;
    this.support = support;
  }

  public Graph graph() {
    return graph;
  }

  public int dimension() {
    return dimension;
  }

  /** Returns a formula's node, which is built only once. */
  public Node of(Formula formula) {
    Node node = built.get(formula);
    if (node == null) {
      node = formula.build(this);
      built.put(formula, node);
    }
    return node;
  }

  public Node coordinate(int axis) {
    return along(axis, new Coordinate(axis));
  }

  /** Returns a symbol that belongs to an axis, or 0 if the mesh has no such axis. */
  public Node along(int axis, Symbol symbol) {
    return axis < dimension ? graph.input(symbol) : graph.number(0);
  }

  /** Returns a quantity's value, which is 0 outside its region. */
  public Node value(Quantity quantity) {
    Node value = graph.input(Sample.valueOf(quantity));
    Support home = quantity.support();
    if (home.covers(support)) {
      return value;
    }
    if (home.isBoundary()) {
      throw new IllegalArgumentException(
          "%s lives on %s, so it cannot appear in a term on %s".formatted(quantity, home, support));
    }
    return Mask.of(graph, graph.input(new Inside(home)), value);
  }

  /** Returns the first node within a region and the second elsewhere. */
  public Node select(Support region, Node inside, Node outside) {
    Node indicator = graph.input(new Inside(region));
    return graph.plus(
        Mask.of(graph, indicator, inside),
        Mask.of(graph, graph.minus(graph.number(1), indicator), outside));
  }

  /** Returns a node's derivative along an axis, by the chain rule. */
  public Node slope(Node node, int axis) {
    if (axis >= dimension) {
      return graph.number(0);
    }
    return Calculus.derivative(graph, (Calculus.Rule) input -> slope(input, axis)).apply(node);
  }

  private Node slope(Input input, int axis) {
    if (input instanceof Sample sample && !sample.quantity().isScalar()) {
      if (!sample.isValue()) {
        throw new IllegalArgumentException(
            "the form takes a second derivative of " + sample.quantity() + "; integrate by parts");
      }
      if (!sample.quantity().basis().isContinuous()) {
        throw new IllegalArgumentException(
            "the form takes a derivative of %s, which is %s and jumps between cells; use P1 or P2,"
                    .formatted(sample.quantity(), sample.quantity().basis())
                + " or integrate by parts");
      }
      return graph.input(new Sample(sample.quantity(), axis));
    }
    return graph.number(input.equals(new Coordinate(axis)) ? 1 : 0);
  }
}
