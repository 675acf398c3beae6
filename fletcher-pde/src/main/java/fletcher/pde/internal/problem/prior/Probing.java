package fletcher.pde.internal.problem.prior;

import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Operator;
import fletcher.pde.internal.halo.Shares;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Reads a diagonal block of known pattern from a few products with an operator, as Curtis, Powell
 * and Reid do: columns that share no row get one colour, and are taken in one product.
 */
final class Probing {
  private static final int NONE = -1;

  private final SparseMatrix pattern;
  private final Shares shares;
  private final int[] colours;
  private int count;

  /** Takes the whole symmetric pattern, and the ranks' shares of its rows. */
  Probing(SparseMatrix pattern, Shares shares) {
    this.pattern = pattern;
    this.shares = shares;
    colours = new int[pattern.rows()];
    Arrays.fill(colours, NONE);
    int[] starts = pattern.rowStarts();
    int[] columns = pattern.columnIndices();
    var taken = new BitSet();
    for (int j = 0; j < colours.length; j++) {
      taken.clear();
      for (int k = starts[j]; k < starts[j + 1]; k++) {
        for (int l = starts[columns[k]]; l < starts[columns[k] + 1]; l++) {
          if (colours[columns[l]] != NONE) {
            taken.set(colours[columns[l]]);
          }
        }
      }
      colours[j] = taken.nextClearBit(0);
      count = Math.max(count, colours[j] + 1);
    }
  }

  /** Returns the whole block whose rows start at an offset in each rank's vectors. Collective. */
  SparseMatrix blockOf(Operator operator, int length, int offset) {
    int[] starts = pattern.rowStarts();
    int[] columns = pattern.columnIndices();
    double[] values = new double[columns.length];
    double[] probe = new double[length];
    double[] product = new double[length];
    for (int colour = 0; colour < count; colour++) {
      for (int i = 0; i < shares.owned(); i++) {
        probe[offset + i] = colours[shares.first() + i] == colour ? 1 : 0;
      }
      operator.apply(probe, product);
      double[] sums = shares.gather(Arrays.copyOfRange(product, offset, offset + shares.owned()));
      for (int i = 0; i < sums.length; i++) {
        for (int k = starts[i]; k < starts[i + 1]; k++) {
          values[k] = colours[columns[k]] == colour ? sums[i] : values[k];
        }
      }
    }
    return SparseMatrix.ofRows(pattern.columns(), starts, columns, values);
  }
}
