package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.matrix.BlockSystem;
import java.util.Arrays;
import java.util.List;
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
    Csr[] fields = new Csr[ghosts.length];
    Arrays.setAll(fields, f -> pattern(system, f));
    Csr pattern = fields.length == 1 ? fields[0] : Csr.stack(List.of(fields));
    start = pattern.start;
    column = pattern.column;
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
    for (int f = 0; f < columnOfEntry.length; f++) {
      Term[] terms = terms(system, f);
      int offset = system.offset(f);
      space.forRange(
          system.fields().get(f).size(),
          30,
          (part, from, to) -> sum(terms, offset, from, to, rows.value));
    }
    if (shift != null) {
      addShift(rows, columns.extend(shift));
    }
    return new RowMatrix(space, columns.shares(), columns, rows);
  }

  private void addShift(Csr rows, double[] shifts) {
    boolean loose = Arrays.stream(shifts, 0, columns.size()).anyMatch(Double::isInfinite);
    for (int i = 0; i < rows.size(); i++) {
      int first = rows.start[i];
      rows.value[first] += rows.value[first] < 0 ? -shifts[i] : shifts[i];
      for (int k = first; loose && k < rows.start[i + 1]; k++) {
        if (Double.isInfinite(shifts[i]) || Double.isInfinite(shifts[rows.column[k]])) {
          rows.value[k] = k == first ? 1 : 0;
        }
      }
    }
  }

  private record Term(Csr entries, int[] columnOfEntry) {}

  private Term[] terms(BlockSystem system, int field) {
    return system.couplings().stream()
        .filter(coupling -> coupling.rowField() == field)
        .map(c -> new Term(SparseBlock.entriesOf(c.block()), columnOfEntry[c.columnField()]))
        .toArray(Term[]::new);
  }

  private Csr pattern(BlockSystem system, int field) {
    Term[] terms = terms(system, field);
    return Csr.inParallel(
        space,
        system.fields().get(field).size(),
        30,
        (from, to) -> {
          int expected =
              Arrays.stream(terms).mapToInt(t -> t.entries.start[to] - t.entries.start[from]).sum();
          var rows = new Csr.Builder(to - from, expected + to - from);
          var row = new RowSum(columns.size());
          for (int i = from; i < to; i++) {
            row.add(columnOfEntry[field][i], 0);
            for (Term term : terms) {
              for (int k = term.entries.start[i]; k < term.entries.start[i + 1]; k++) {
                row.add(term.columnOfEntry[term.entries.column[k]], 0);
              }
            }
            row.moveTo(rows);
          }
          return rows.build();
        });
  }

  private void sum(Term[] terms, int offset, int from, int to, double[] values) {
    int[] place = new int[columns.size()];
    for (int i = from; i < to; i++) {
      for (int k = start[offset + i]; k < start[offset + i + 1]; k++) {
        place[column[k]] = k;
      }
      for (Term term : terms) {
        Csr entries = term.entries;
        for (int k = entries.start[i]; k < entries.start[i + 1]; k++) {
          values[place[term.columnOfEntry[entries.column[k]]]] += entries.value[k];
        }
      }
    }
  }
}
