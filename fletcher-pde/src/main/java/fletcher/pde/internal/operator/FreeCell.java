package fletcher.pde.internal.operator;

import fletcher.pde.internal.form.Elementary;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Symbol.Sample;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A simplex of any shape and orientation, or its facet opposite the last corner. Its geometry is
 * computed from the corners' positions as part of each kernel.
 */
final class FreeCell implements Cell {
  private static final int[] FACTORIAL = {1, 1, 2, 6};

  private final Graph graph;
  private final int dimension;
  private final boolean isFacet;

  /** Row k is corner k + 1 minus corner 0. */
  private final Node[][] edges;

  /** Row k is the gradient of the hat function of corner k + 1. */
  private final Node[][] gradients;

  /** The determinant's magnitude. */
  final Node span;

  FreeCell(Graph graph, int dimension, boolean isFacet) {
    this.graph = graph;
    this.dimension = dimension;
    this.isFacet = isFacet;
    edges = new Node[dimension][dimension];
    for (int k = 0; k < dimension; k++) {
      for (int axis = 0; axis < dimension; axis++) {
        edges[k][axis] = graph.difference(position(k + 1, axis), position(0, axis));
      }
    }
    Graph.Terms expansion = graph.terms();
    for (int axis = 0; axis < dimension; axis++) {
      expansion.add(1, graph.times(edges[0][axis], cofactor(0, axis)));
    }
    Node determinant = expansion.sum();
    span = Elementary.ABS.of(graph, determinant);
    Node reciprocal = Elementary.RECIPROCAL.of(graph, determinant);
    gradients = new Node[dimension][dimension];
    for (int k = 0; k < dimension; k++) {
      for (int axis = 0; axis < dimension; axis++) {
        gradients[k][axis] = graph.times(reciprocal, cofactor(k, axis));
      }
    }
  }

  @Override
  public int[] corners() {
    return IntStream.rangeClosed(0, dimension).toArray();
  }

  @Override
  public int dimension() {
    return isFacet ? dimension - 1 : dimension;
  }

  @Override
  public int tail(int edge) {
    return 0;
  }

  /** A facet's measure is the dimension times the cell's, over the height of the last corner. */
  @Override
  public Node measure() {
    Node volume = graph.scale(1.0 / FACTORIAL[dimension], span);
    return isFacet ? graph.scale(dimension, graph.times(volume, reciprocalHeight())) : volume;
  }

  @Override
  public Node position(int corner, int axis) {
    return graph.input(new Local.Position(corner, axis));
  }

  /** A quantity that lives on the boundary has only the gradient along it. */
  @Override
  public Map<Integer, Node> edgeFactors(Sample slope) {
    int axis = slope.axis();
    boolean tangential = slope.quantity().isTangential();
    Map<Integer, Node> factors = new TreeMap<>();
    for (int k = 0; k < (tangential ? dimension - 1 : dimension); k++) {
      Graph.Terms gradient = graph.terms().add(1, gradients[k][axis]);
      for (int other = 0; tangential && other < dimension; other++) {
        gradient.add(
            -1, graph.times(normal(axis), graph.times(normal(other), gradients[k][other])));
      }
      factors.put(k, gradient.sum());
    }
    return factors;
  }

  @Override
  public Node normal(int axis) {
    Node height = Elementary.RECIPROCAL.of(graph, reciprocalHeight());
    return graph.scale(-1, graph.times(height, gradients[dimension - 1][axis]));
  }

  private Node reciprocalHeight() {
    Graph.Terms squares = graph.terms();
    for (Node component : gradients[dimension - 1]) {
      squares.add(1, graph.square(component));
    }
    return Elementary.SQRT.of(graph, squares.sum());
  }

  private Node cofactor(int row, int column) {
    if (dimension == 1) {
      return graph.number(1);
    }
    if (dimension == 2) {
      return graph.scale(row == column ? 1 : -1, edges[1 - row][1 - column]);
    }
    Node[] first = edges[(row + 1) % 3];
    Node[] second = edges[(row + 2) % 3];
    int next = (column + 1) % 3;
    int last = (column + 2) % 3;
    return graph.minus(
        graph.times(first[next], second[last]), graph.times(first[last], second[next]));
  }
}
