package fletcher.pde.internal.operator;

import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Symbol.Sample;
import java.util.Map;

/** The geometry of one simplex of a unit, or of one of its facets, as nodes of a graph. */
interface Cell {
  /** Returns the unit's corners that are the simplex's. A facet lacks the last of them. */
  int[] corners();

  /** Returns the dimension of what is integrated over. */
  int dimension();

  /** Returns its length, area or volume. */
  Node measure();

  /** Returns one coordinate of a corner of the unit. */
  Node position(int corner, int axis);

  /** Derivatives are taken along one edge for each axis: edge k runs from this corner to k + 1. */
  int tail(int edge);

  /** Returns a derivative along an axis as a combination of those along the edges. */
  Map<Integer, Node> edgeFactors(Sample slope);

  /** Returns a component of a facet's outward unit normal. */
  default Node normal(int axis) {
    throw new IllegalStateException("only a facet has a normal");
  }
}
