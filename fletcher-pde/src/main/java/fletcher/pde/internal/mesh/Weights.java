package fletcher.pde.internal.mesh;

/**
 * How the values at one mesh's local nodes follow from those at a range of another mesh's nodes.
 */
interface Weights {
  /** Returns the first global node of the source that is read. */
  int first();

  /** Returns one past the last global node of the source that is read. */
  int end();

  /** Returns the values at the target's local nodes, from the source's at {@code first} and on. */
  double[] apply(double[] window, int first);

  /** A corner of weight 0 is not read: it may be infinite, like an absent bound, or not exist. */
  static double term(double weight, double[] values, int node) {
    return weight > 0 ? weight * values[node] : 0;
  }
}
