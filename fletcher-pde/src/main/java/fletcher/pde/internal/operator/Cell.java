package fletcher.pde.internal.operator;

import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Quantity;

/** The geometry of one simplex of an element, or of one of its facets, as nodes of a graph. */
interface Cell {
  /** Returns the element's corners that span what is integrated over. */
  int[] corners();

  /** Returns its length, area or volume. */
  Node measure();

  /** Returns one coordinate of a corner. */
  Node position(int corner, int axis);

  /**
   * Returns a derivative of a piecewise-linear quantity. It is made from differences of the corner
   * values, since a sum of large terms would lose digits as the mesh is refined.
   */
  Node slope(Quantity quantity, int axis);

  /** Returns a component of a facet's outward unit normal. */
  default Node normal(int axis) {
    throw new IllegalStateException("only a facet has a normal");
  }

  /** Returns a quantity's value at one corner minus that at another. */
  static Node rise(Graph graph, Quantity quantity, int from, int to) {
    return graph.difference(
        graph.input(new Local.Value(quantity, to)), graph.input(new Local.Value(quantity, from)));
  }
}
