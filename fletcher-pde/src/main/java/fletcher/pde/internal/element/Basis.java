package fletcher.pde.internal.element;

/**
 * The nodal basis of a scalar element, in the barycentric coordinates λ of a simplex.
 *
 * <p>A node is named by its <em>place</em>: a set of corners, with bit k for corner k. It lies at
 * their centre, and all cells that hold those corners share it. A place is one corner, two, or all.
 */
public interface Basis {
  /** Returns the polynomial degree. */
  int degree();

  /** Returns the places of the nodes of a simplex with so many corners. */
  int[] places(int corners);

  /** Returns the value of a node's function. */
  double value(int place, double[] lambda);

  /** Returns the partial derivative of a node's function with respect to λ at one corner. */
  double derivative(int place, double[] lambda, int corner);

  /** Returns whether functions are continuous between cells, so that they have a gradient. */
  default boolean isContinuous() {
    return degree() > 0;
  }

  /** Returns the barycentric coordinates of a node. */
  static double[] position(int place, int corners) {
    var lambda = new double[corners];
    for (int k = 0; k < corners; k++) {
      lambda[k] = ((place >> k) & 1) / (double) Integer.bitCount(place);
    }
    return lambda;
  }
}
