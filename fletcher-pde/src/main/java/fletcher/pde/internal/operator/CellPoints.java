package fletcher.pde.internal.operator;

import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.element.Quadrature;
import fletcher.pde.internal.form.Calculus;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Input;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Symbol;
import fletcher.pde.internal.form.Symbol.Sample;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The quadrature points of one cell: turns nodes over {@link Symbol}s into ones over locals. */
final class CellPoints {
  final Cell cell;
  final Quadrature rule;
  private final Graph graph;
  private final int index;
  private final List<UnaryOperator<Node>> atPoints = new ArrayList<>();
  private final Map<Basis, Tabulation> tabulations = new HashMap<>();
  private final Map<Node, Boolean> uniform = new HashMap<>();
  private final Mean mean = new Mean();

  /** Takes the cell's index within its unit. */
  CellPoints(Graph graph, Cell cell, int index, Quadrature rule) {
    this.graph = graph;
    this.cell = cell;
    this.index = index;
    this.rule = rule;
    for (int q = 0; q < rule.weights().length; q++) {
      int point = q;
      atPoints.add(Calculus.substitution(graph, symbol -> valueAt(point, symbol)));
    }
  }

  /** Returns a node's value at one point. */
  Node at(int point, Node node) {
    return atPoints.get(point).apply(node);
  }

  /** Returns a node's mean over the cell. */
  Node mean(Node node) {
    return mean.apply(node);
  }

  /** Returns the basis of one of a request's variables, which it need not have. */
  Tabulation tabulation(List<Quantity> variables, int which) {
    if (which >= variables.size()) {
      return Tabulation.unit(rule);
    }
    Quantity variable = variables.get(which);
    return variable instanceof Lump
        ? Tabulation.lumped(variable.basis(), cell, rule)
        : tabulation(variable.basis());
  }

  private Tabulation tabulation(Basis basis) {
    return tabulations.computeIfAbsent(basis, key -> Tabulation.of(key, cell, rule));
  }

  /** Returns whether a node is the same at all points of the cell. */
  boolean isUniform(Node node) {
    Boolean known = uniform.get(node);
    if (known == null) {
      known = true;
      if (node.operation() instanceof Node.Leaf leaf) {
        known =
            leaf.input() instanceof Sample sample
                ? sample.quantity().isScalar()
                    || sample.quantity().basis().degree() <= (sample.isValue() ? 0 : 1)
                : !(leaf.input() instanceof Symbol.Coordinate);
      }
      for (Node operand : node.operands()) {
        known &= isUniform(operand);
      }
      uniform.put(node, known);
    }
    return known;
  }

  private Node valueAt(int point, Input symbol) {
    if (symbol instanceof Symbol.Normal normal) {
      return cell.normal(normal.axis());
    }
    if (symbol instanceof Symbol.Inside inside) {
      return graph.input(new Local.Member(inside.region(), index));
    }
    Graph.Terms value = graph.terms();
    if (symbol instanceof Symbol.Coordinate coordinate) {
      double[] lambda = rule.points()[point];
      for (int k = 0; k < lambda.length; k++) {
        value.add(lambda[k], cell.position(cell.corners()[k], coordinate.axis()));
      }
      return value.sum();
    }
    var sample = (Sample) symbol;
    Quantity quantity = sample.quantity();
    if (quantity.isScalar()) {
      return nodal(quantity, 0);
    }
    Tabulation basis = tabulation(quantity.basis());
    if (sample.isValue()) {
      for (int node = 0; node < basis.size(); node++) {
        value.add(basis.at(Sample.VALUE, node)[point], nodal(quantity, basis.place(node)));
      }
    } else {
      cell.edgeFactors(sample)
          .forEach(
              (edge, factor) -> value.add(1, graph.times(factor, rise(quantity, edge, point))));
    }
    return value.sum();
  }

  /**
   * Returns a derivative along an edge. It is made from differences of the nodal values, since a
   * sum of large terms would lose digits as the mesh is refined.
   */
  private Node rise(Quantity quantity, int edge, int point) {
    Tabulation basis = tabulation(quantity.basis());
    Node origin = nodal(quantity, 1 << cell.corners()[cell.tail(edge)]);
    Graph.Terms rise = graph.terms();
    for (int node = 0; node < basis.size(); node++) {
      rise.add(
          basis.at(edge, node)[point],
          graph.difference(nodal(quantity, basis.place(node)), origin));
    }
    return rise.sum();
  }

  private Node nodal(Quantity quantity, int place) {
    return graph.input(new Local.Value(quantity, place));
  }

  /** Takes uniform factors out of the quadrature. */
  private final class Mean extends Calculus.Rewrite {
    @Override
    protected Node rewrite(Node node) {
      if (isUniform(node)) {
        return at(0, node);
      }
      List<Node> operands = node.operands();
      if (node.operation() instanceof Node.Sum
          || (node.operation() == Node.Binary.PRODUCT
              && (isUniform(operands.get(0)) || isUniform(operands.get(1))))) {
        List<Node> means = new ArrayList<>();
        for (Node operand : operands) {
          means.add(apply(operand));
        }
        return graph.withOperands(node, means);
      }
      Graph.Terms sum = graph.terms();
      for (int q = 0; q < atPoints.size(); q++) {
        sum.add(rule.weights()[q], at(q, node));
      }
      return sum.sum();
    }
  }
}
