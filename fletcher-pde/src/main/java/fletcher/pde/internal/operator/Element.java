package fletcher.pde.internal.operator;

import fletcher.pde.internal.element.Quadrature;
import fletcher.pde.internal.form.Calculus;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Input;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Symbol;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.mesh.Box;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * The unit of assembly: a simplex, a facet, or on a box a whole cube.
 *
 * <p>It turns an integrand into one node over the values at its corners, with the quadrature rule
 * written out. Element vectors and matrices are that node's derivatives, and the graph shares
 * whatever the points and the simplices have in common.
 */
final class Element {
  private final Graph graph;
  private final int cornerCount;
  private final List<Mean> means = new ArrayList<>();
  private final Map<Node, Boolean> uniform = new HashMap<>();
  private final Map<Input, UnaryOperator<Node>> derivatives = new HashMap<>();

  private Element(Graph graph, int cornerCount, List<Cell> cells) {
    this.graph = graph;
    this.cornerCount = cornerCount;
    for (Cell cell : cells) {
      means.add(new Mean(cell, means.size()));
    }
  }

  static Element cube(Graph graph, Box box) {
    List<Cell> cells = new ArrayList<>();
    for (int shape = 0; shape < box.shapeCount(); shape++) {
      cells.add(new BoxCell(graph, box, shape));
    }
    return new Element(graph, 1 << box.dimension(), cells);
  }

  static Element simplex(Graph graph, int dimension, boolean isFacet) {
    return new Element(graph, dimension + 1, List.of(new FreeCell(graph, dimension, isFacet)));
  }

  int cornerCount() {
    return cornerCount;
  }

  /** Returns the integral of a node over {@link Symbol}s, as a node over {@link Local}s. */
  Node integrate(Node integrand) {
    Graph.Terms integral = graph.terms();
    for (Mean mean : means) {
      integral.add(1, graph.times(mean.cell.measure(), mean.apply(integrand)));
    }
    return integral.sum();
  }

  /** Returns the derivative with respect to a value at a corner. */
  Node derivative(Node node, Local.Value value) {
    return derivatives.computeIfAbsent(value, key -> Calculus.derivative(graph, key)).apply(node);
  }

  /** Returns whether a node is the same at all points of a cell. */
  private boolean isUniform(Node node) {
    Boolean known = uniform.get(node);
    if (known == null) {
      known = true;
      if (node.operation() instanceof Node.Leaf leaf) {
        known =
            leaf.input() instanceof Sample sample
                ? !sample.isValue() || sample.quantity().isScalar()
                : !(leaf.input() instanceof Symbol.Coordinate);
      }
      for (Node operand : node.operands()) {
        known &= isUniform(operand);
      }
      uniform.put(node, known);
    }
    return known;
  }

  /** The mean over one cell, with uniform factors taken out of the quadrature. */
  private final class Mean extends Calculus.Rewrite {
    private final Cell cell;
    private final int index;
    private final Quadrature rule;
    private final List<UnaryOperator<Node>> atPoints = new ArrayList<>();

    Mean(Cell cell, int index) {
      this.cell = cell;
      this.index = index;
      rule = Quadrature.onSimplex(cell.corners().length - 1, 2);
      for (double[] point : rule.points()) {
        atPoints.add(Calculus.substitution(graph, symbol -> valueAt(point, symbol)));
      }
    }

    @Override
    protected Node rewrite(Node node) {
      if (isUniform(node)) {
        return atPoints.get(0).apply(node);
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
      Graph.Terms mean = graph.terms();
      for (int q = 0; q < atPoints.size(); q++) {
        mean.add(rule.weights()[q], atPoints.get(q).apply(node));
      }
      return mean.sum();
    }

    private Node valueAt(double[] point, Input symbol) {
      if (symbol instanceof Symbol.Normal normal) {
        return cell.normal(normal.axis());
      }
      if (symbol instanceof Symbol.Inside inside) {
        return graph.input(new Local.Member(inside.region(), index));
      }
      if (symbol instanceof Sample sample && sample.quantity().isScalar()) {
        return graph.input(new Local.Value(sample.quantity(), 0));
      }
      if (symbol instanceof Sample sample && !sample.isValue()) {
        return cell.slope(sample.quantity(), sample.axis());
      }
      int[] corners = cell.corners();
      Graph.Terms value = graph.terms();
      for (int k = 0; k < point.length; k++) {
        value.add(
            point[k],
            symbol instanceof Sample sample
                ? graph.input(new Local.Value(sample.quantity(), corners[k]))
                : cell.position(corners[k], ((Symbol.Coordinate) symbol).axis()));
      }
      return value.sum();
    }
  }
}
