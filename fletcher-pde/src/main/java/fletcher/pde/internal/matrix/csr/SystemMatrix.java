package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.Layout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Joins the blocks of a system, and a diagonal shift, into one matrix. */
public final class SystemMatrix {
  private final Space space;
  private final BlockSystem system;
  private final Columns columns;

  /** For each field, the matrix column of each entry of its layout. */
  private final int[][] columnOfEntry;

  /** Numbers the system's unknowns. Collective. */
  public SystemMatrix(Space space, BlockSystem system) {
    this.space = space;
    this.system = system;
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
  }

  /**
   * Returns the matrix at the blocks' present values, with the same pattern every time and each
   * row's diagonal entry first. The shift moves that entry away from zero. An unknown whose shift
   * is infinite is cut loose: it gets the row and column of the identity.
   */
  public RowMatrix read(double @Nullable [] shift) {
    List<Csr> fields = new ArrayList<>();
    for (int f = 0; f < columnOfEntry.length; f++) {
      fields.add(equations(f));
    }
    Csr rows = fields.size() == 1 ? fields.get(0) : Csr.stack(fields);
    double[] shifts = columns.extend(shift == null ? new double[rows.size()] : shift);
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
    return new RowMatrix(space, columns.shares(), columns, rows);
  }

  private record Term(Csr entries, int[] columnOfEntry) {}

  private Csr equations(int field) {
    Term[] terms =
        system.couplings().stream()
            .filter(coupling -> coupling.rowField() == field)
            .map(c -> new Term(SparseBlock.entriesOf(c.block()), columnOfEntry[c.columnField()]))
            .toArray(Term[]::new);
    Layout layout = system.fields().get(field);
    return Csr.inParallel(space, layout.size(), 30, (from, to) -> sum(field, terms, from, to));
  }

  private Csr sum(int field, Term[] terms, int from, int to) {
    int expected =
        Arrays.stream(terms).mapToInt(t -> t.entries().start[to] - t.entries().start[from]).sum();
    var rows = new Csr.Builder(to - from, expected);
    var row = new RowSum(columns.size());
    for (int i = from; i < to; i++) {
      row.add(columnOfEntry[field][i], 0);
      for (Term term : terms) {
        Csr entries = term.entries();
        for (int k = entries.start[i]; k < entries.start[i + 1]; k++) {
          row.add(term.columnOfEntry()[entries.column[k]], entries.value[k]);
        }
      }
      row.moveTo(rows);
    }
    return rows.build();
  }
}
