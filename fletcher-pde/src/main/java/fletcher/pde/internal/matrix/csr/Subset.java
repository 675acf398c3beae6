package fletcher.pde.internal.matrix.csr;

import fletcher.pde.internal.halo.Shares;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Some of the unknowns of a square matrix, numbered anew.
 *
 * @param members the chosen ones among this rank's, ascending
 * @param number for each local column of the matrix, its new global number or −1
 */
public record Subset(int[] members, Shares shares, double[] number) {
  /** Collective. */
  public static Subset of(RowMatrix a, IntPredicate chosen) {
    int[] members = IntStream.range(0, a.local().size()).filter(chosen).toArray();
    Shares shares = Shares.of(a.space().communicator(), members.length);
    double[] owned = new double[a.local().size()];
    Arrays.fill(owned, -1);
    for (int k = 0; k < members.length; k++) {
      owned[members[k]] = shares.first() + k;
    }
    return new Subset(members, shares, a.columns().extend(owned));
  }

  /** Returns the block of a matrix in these rows and the columns of a subset. Collective. */
  public RowMatrix block(RowMatrix a, Subset columns) {
    Csr all = a.local();
    var rows = new Csr.Builder(members.length, members.length);
    for (int i : members) {
      for (int k = all.start[i]; k < all.start[i + 1]; k++) {
        if (columns.number[all.column[k]] >= 0) {
          rows.add((int) columns.number[all.column[k]], all.value[k]);
        }
      }
      rows.endRow();
    }
    return RowMatrix.ofGlobal(a.space(), shares, columns.shares, Csr.stack(List.of(rows.build())));
  }

  /** Copies the members' values out of a vector that starts at an offset. */
  public void gather(double[] all, int offset, double[] selected) {
    for (int k = 0; k < members.length; k++) {
      selected[k] = all[offset + members[k]];
    }
  }

  /** Undoes {@link #gather}. */
  public void scatter(double[] selected, double[] all, int offset) {
    for (int k = 0; k < members.length; k++) {
      all[offset + members[k]] = selected[k];
    }
  }

  /** Returns the members' values. */
  public double[] select(double[] values) {
    double[] selected = new double[members.length];
    gather(values, 0, selected);
    return selected;
  }
}
