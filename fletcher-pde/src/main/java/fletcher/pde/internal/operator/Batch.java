package fletcher.pde.internal.operator;

import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.EntryList;
import fletcher.pde.internal.space.FunctionSpace;
import java.util.Arrays;
import java.util.BitSet;

/**
 * A few hundred units that a kernel handles in one run, each at one index of its arrays, with the
 * restriction of functions to them. One thread uses a batch at a time.
 */
abstract class Batch {
  /**
   * The node of a space at one place among the corners of each unit.
   *
   * @param number counts the sites of a {@link Patch} from 0
   */
  record Site(FunctionSpace space, int place, int number) {}

  // By the numbers of sites. Hash maps here would be compiled into every loop that uses them.
  private int[][] tables = {};
  private EntryList[][] entries = {};

  abstract int count();

  /** Returns whether this rank counts the units in an integral's total. */
  abstract boolean isOwned();

  abstract int lowestVertex();

  abstract int highestVertex();

  /** Writes one coordinate of one corner of each unit. */
  abstract void position(int corner, int axis, double[] out);

  /** Writes 1 where one of each unit's cells is in the set, and 0 elsewhere. */
  abstract void membership(int cell, BitSet cells, double[] out);

  /** Returns each unit's node at a site. */
  abstract int[] findNodes(Site site);

  /** Writes a function's value at one site of each unit. */
  void gather(Site site, double[] nodal, double[] out) {
    int[] at = nodes(site);
    for (int i = 0; i < at.length; i++) {
      out[i] = nodal[at[i]];
    }
  }

  /** Adds a value to a nodal vector at one site of each unit. */
  void scatter(Site site, double[] values, double[] nodal) {
    int[] at = nodes(site);
    for (int i = 0; i < at.length; i++) {
      nodal[at[i]] += values[i];
    }
  }

  /** Adds a value to a block at two sites of each unit; scratch is as long as a batch. */
  void scatter(Site row, Site column, double[] values, Block block, double[] scratch) {
    int i = row.number();
    int j = column.number();
    if (i >= entries.length
        || entries[i] == null
        || j >= entries[i].length
        || entries[i][j] == null) {
      list(row, column);
    }
    block.addAll(entries[i][j], values);
  }

  private void list(Site row, Site column) {
    var list = new EntryList(nodes(row), nodes(column));
    int i = row.number();
    entries = Arrays.copyOf(entries, tables.length);
    entries[i] =
        entries[i] == null
            ? new EntryList[tables.length]
            : Arrays.copyOf(entries[i], tables.length);
    entries[i][column.number()] = list;
  }

  private int[] nodes(Site site) {
    if (site.number() >= tables.length || tables[site.number()] == null) {
      tables = Arrays.copyOf(tables, Math.max(tables.length, site.number() + 1));
      tables[site.number()] = findNodes(site);
    }
    return tables[site.number()];
  }
}
