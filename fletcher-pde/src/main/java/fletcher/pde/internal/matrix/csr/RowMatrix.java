package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.halo.Shares;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A matrix whose rows are shared out among the ranks, with the algebra that multigrid's setup
 * needs. Every method that returns a matrix is collective.
 *
 * @param rows how the rows are shared out
 * @param columns the columns that this rank's rows touch
 * @param local this rank's rows, with the local numbers of {@code columns}
 */
public record RowMatrix(Space space, Shares rows, Columns columns, Csr local) {
  /** Returns the matrix with these rows, whose columns have global numbers. */
  public static RowMatrix ofGlobal(Space space, Shares rows, Shares columns, Csr global) {
    if (space.communicator().size() == 1) {
      return new RowMatrix(space, rows, Columns.around(columns, IntStream.empty()), global);
    }
    Columns reached = Columns.around(columns, Arrays.stream(global.column, 0, global.entries()));
    return new RowMatrix(space, rows, reached, global.relabelled(reached::local));
  }

  /** Returns the matrix with other rows over the same columns. */
  public RowMatrix with(Csr other) {
    return new RowMatrix(space, rows, columns, other);
  }

  /** Returns the diagonal of a square matrix. */
  public double[] diagonal() {
    double[] diagonal = new double[local.size()];
    Arrays.setAll(diagonal, i -> local.get(i, i));
    return diagonal;
  }

  /** Returns the matrix with each row multiplied by its factor. */
  public RowMatrix scaled(double[] factors) {
    double[] values = new double[local.entries()];
    for (int i = 0; i < local.size(); i++) {
      for (int k = local.start[i]; k < local.start[i + 1]; k++) {
        values[k] = factors[i] * local.value[k];
      }
    }
    return with(new Csr(local.start, local.column, values));
  }

  public RowMatrix times(RowMatrix right) {
    RowMatrix reach = reach(right);
    return new RowMatrix(
        space, rows, reach.columns, local.times(space, reach.local, reach.columns.size()));
  }

  /** Returns the rows of a right factor that a product reads: one for each local column. */
  public RowMatrix reach(RowMatrix right) {
    double[][] messages = new double[columns.halo().neighbours().length][];
    Arrays.setAll(messages, p -> right.encode(columns.halo().sent(p), j -> true));
    Csr ghostRows = decode(columns.halo().exchange(messages)).rows();
    Columns reached =
        Columns.around(
            right.columns.shares(),
            IntStream.concat(
                IntStream.range(right.columns.owned(), right.columns.size())
                    .map(right.columns::global),
                Arrays.stream(ghostRows.column, 0, ghostRows.entries())));
    Csr factor = right.local;
    if (ghostRows.size() > 0) {
      Csr owned = factor.relabelled(j -> reached.local(right.columns.global(j)));
      factor = Csr.stack(List.of(owned, ghostRows.relabelled(reached::local)));
    }
    return new RowMatrix(space, right.rows, reached, factor);
  }

  /** Returns the transpose. Each neighbour is sent the entries in the columns that it owns. */
  public RowMatrix transpose() {
    int[] border = borderRows();
    int[] neighbours = columns.halo().neighbours();
    double[][] messages = new double[neighbours.length][];
    for (int p = 0; p < messages.length; p++) {
      int from = columns.firstOf(neighbours[p]);
      int to = columns.firstOf(neighbours[p] + 1);
      IntPredicate theirs = j -> j >= from && j < to;
      messages[p] = encode(Arrays.stream(border).filter(i -> touches(i, theirs)).toArray(), theirs);
    }
    Received received = decode(columns.halo().exchange(messages));
    Csr all =
        received.rows().size() == 0
            ? local
            : Csr.stack(List.of(local, received.rows().relabelled(columns::local)));
    return new RowMatrix(
        space,
        columns.shares(),
        Columns.around(rows, received.numbers()),
        all.transpose(columns.owned()));
  }

  /** Returns the whole matrix on every rank, in a space of one thread: the same bits everywhere. */
  public RowMatrix gathered() {
    if (space.communicator().size() == 1) {
      return this;
    }
    double[] mine = encode(IntStream.range(0, local.size()).toArray(), j -> true);
    double[] all = Shares.of(space.communicator(), mine.length).gather(mine);
    Space alone = Space.ofThreads(1);
    return ofGlobal(
        alone,
        Shares.of(alone.communicator(), rows.total()),
        Shares.of(alone.communicator(), columns.shares().total()),
        Csr.stack(List.of(decode(new double[][] {all}).rows())));
  }

  /** Returns the rows that have an entry in a ghost column. */
  private int[] borderRows() {
    int owned = columns.owned();
    return IntStream.range(0, columns.ghosts() == 0 ? 0 : local.size())
        .filter(i -> touches(i, j -> j >= owned))
        .toArray();
  }

  private boolean touches(int i, IntPredicate column) {
    for (int k = local.start[i]; k < local.start[i + 1]; k++) {
      if (column.test(local.column[k])) {
        return true;
      }
    }
    return false;
  }

  /** Writes each row as its global number, its pairs of global column and value, and -1. */
  private double[] encode(int[] which, IntPredicate column) {
    DoubleStream.Builder message = DoubleStream.builder();
    for (int i : which) {
      message.add(rows.first() + i);
      for (int k = local.start[i]; k < local.start[i + 1]; k++) {
        if (column.test(local.column[k])) {
          message.add(columns.global(local.column[k])).add(local.value[k]);
        }
      }
      message.add(-1);
    }
    return message.build().toArray();
  }

  private record Received(IntStream numbers, Csr rows) {}

  private static Received decode(double[][] messages) {
    int pairs = Arrays.stream(messages).mapToInt(message -> message.length / 2).sum();
    var rows = new Csr.Builder(pairs, pairs);
    IntStream.Builder numbers = IntStream.builder();
    for (double[] message : messages) {
      int k = 0;
      while (k < message.length) {
        numbers.add((int) message[k++]);
        for (; message[k] >= 0; k += 2) {
          rows.add((int) message[k], message[k + 1]);
        }
        rows.endRow();
        k++;
      }
    }
    return new Received(numbers.build(), rows.build());
  }
}
