package fletcher.pde.internal.operator;

import fletcher.pde.internal.matrix.Block;
import java.util.BitSet;

/** A few hundred elements that a kernel handles in one run, each at one index of its arrays. */
interface Batch {
  int count();

  /** Returns whether this rank counts the elements in an integral's total. */
  boolean isOwned();

  int lowestNode();

  int highestNode();

  /** Writes a nodal vector's value at one corner of each element. */
  void gather(int corner, double[] nodal, double[] out);

  /** Writes one coordinate of one corner of each element. */
  void position(int corner, int axis, double[] out);

  /** Writes 1 where one of each element's cells is in the set, and 0 elsewhere. */
  void membership(int cell, BitSet cells, double[] out);

  /** Adds a value to a nodal vector at one corner of each element. */
  void scatter(int corner, double[] values, double[] nodal);

  /** Adds a value to a block at two corners of each element; scratch is as long as a batch. */
  void scatter(int row, int column, double[] values, Block block, double[] scratch);
}
