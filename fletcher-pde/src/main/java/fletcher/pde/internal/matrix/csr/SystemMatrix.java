package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.BlockSystem.Coupling;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Joins the blocks of a system, and a diagonal shift, into one matrix. Systems whose blocks have
 * the same patterns may share it.
 */
public final class SystemMatrix {
  private final Space space;
  private final Columns columns;

  /** For each field, the matrix column of each entry of its layout. */
  private final int[][] columnOfEntry;

  private final int[] start;
  private final int[] column;

  /**
   * For each coupling, the place of each of its entries, in the order in which they are visited.
   */
  private final int[][] places;

  /** Numbers the system's unknowns. Collective. */
  public SystemMatrix(Space space, BlockSystem system) {
    this.space = space;
    Shares shares = Shares.of(space.communicator(), system.size());
    int[][] ghosts = new int[system.fields().size()][];
    Arrays.setAll(
        ghosts,
        f -> Pattern.ghostNumbers(system.fields().get(f), shares.first() + system.offset(f)));
    columns = Columns.around(shares, Arrays.stream(ghosts).flatMapToInt(Arrays::stream));
    columnOfEntry = new int[ghosts.length][];
    for (int f = 0; f < ghosts.length; f++) {
      IntStream owned = IntStream.range(system.offset(f), system.offset(f + 1));
      columnOfEntry[f] =
          IntStream.concat(owned, Arrays.stream(ghosts[f]).map(columns::local)).toArray();
    }

    // Blocks between the same two fields have the same pattern.
    Map<List<Integer>, Term> terms = new LinkedHashMap<>();
    places =
        system.couplings().stream()
            .map(
                c ->
                    terms.computeIfAbsent(
                        List.of(c.rowField(), c.columnField()), k -> term(system, c)))
            .map(Term::places)
            .toArray(int[][]::new);
    int[] next = new int[system.size()];
    terms.values().forEach(term -> term.count(next));
    start = new int[next.length + 1];
    for (int i = 0; i < next.length; i++) {
      start[i + 1] = Math.addExact(start[i], 1 + next[i]);
      next[i] = start[i] + 1;
    }
    column = new int[start[next.length]];
    for (int i = 0; i < next.length; i++) {
      column[start[i]] = i;
    }
    terms.values().forEach(term -> term.place(start, next, column));
  }

  private Term term(BlockSystem system, Coupling c) {
    Csr entries = SparseBlock.entriesOf(c.block());
    return new Term(
        entries,
        system.offset(c.rowField()),
        columnOfEntry[c.columnField()],
        new int[entries.entries()]);
  }

  /** Returns the global number of the unknown at an entry of a field, which may be a ghost. */
  public int number(int field, int entry) {
    return columns.global(columnOfEntry[field][entry]);
  }

  /**
   * Returns the matrix at the blocks' present values, with the same pattern every time and each
   * row's diagonal entry first. The shift moves that entry away from zero. An unknown whose shift
   * is infinite is cut loose: it gets the row and column of the identity.
   */
  public RowMatrix read(BlockSystem system, double @Nullable [] shift) {
    var rows = new Csr(start, column, new double[column.length]);
    for (int k = 0; k < places.length; k++) {
      system.couplings().get(k).block().addEntriesTo(rows.value, places[k]);
    }
    var matrix = new RowMatrix(space, columns.shares(), columns, rows);
    if (shift != null) {
      double[] shifts = columns.extend(shift);
      boolean loose = space.maxAbs(shifts) == Double.POSITIVE_INFINITY;
      matrix.forEachRow(i -> addShift(rows, i, shifts, loose));
    }
    return matrix;
  }

  private static void addShift(Csr rows, int i, double[] shifts, boolean loose) {
    int first = rows.start[i];
    rows.value[first] += rows.value[first] < 0 ? -shifts[i] : shifts[i];
    for (int k = first; loose && k < rows.start[i + 1]; k++) {
      if (Double.isInfinite(shifts[i]) || Double.isInfinite(shifts[rows.column[k]])) {
        rows.value[k] = k == first ? 1 : 0;
      }
    }
  }

  /** The pattern between two fields, whose rows begin at an offset in the matrix. */
  private record Term(Csr entries, int offset, int[] columnOfEntry, int[] places) {
    /** Adds the number of entries off the diagonal to each row's count. */
    void count(int[] counts) {
      for (int i = 0; i < entries.size(); i++) {
        for (int k = entries.start[i]; k < entries.start[i + 1]; k++) {
          counts[offset + i] += columnOfEntry[entries.column[k]] == offset + i ? 0 : 1;
        }
      }
    }

    /** Appends the entries off the diagonal to each row, from its next free place on. */
    void place(int[] start, int[] next, int[] column) {
      for (int i = 0; i < entries.size(); i++) {
        for (int k = entries.start[i]; k < entries.start[i + 1]; k++) {
          int j = columnOfEntry[entries.column[k]];
          places[k] = j == offset + i ? start[j] : next[offset + i]++;
          column[places[k]] = j;
        }
      }
    }
  }
}
