package fletcher.pde.internal.operator;

import fletcher.pde.internal.matrix.Block;

/** Where a {@link Request}'s result is added. */
public sealed interface Target {
  /** A number: this rank's share of it goes to the array's one entry. */
  record Total(double[] sum) implements Target {}

  /** A vector over the local nodes, which is complete at the owned ones. */
  record Nodal(double[] values) implements Target {}

  /** A block between its {@code clear} and its {@code finish}. */
  record Entries(Block block) implements Target {}
}
