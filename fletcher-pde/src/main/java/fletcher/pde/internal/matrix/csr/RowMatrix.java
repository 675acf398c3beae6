package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.halo.Shares;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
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
  /** A pass over fewer entries is not worth a thread. */
  private static final int LEAST_ENTRIES = 8000;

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

  /** Does something for each of this rank's rows, on all threads. */
  public void forEachRow(IntConsumer action) {
    RowRanges ranges = ranges();
    ranges
        .task(
            (thread, range) -> {
              for (int i = ranges.first(range), end = ranges.first(range + 1); i < end; i++) {
                action.accept(i);
              }
            })
        .run();
  }

  /** Returns whether a row on any rank passes a test. Collective. */
  public boolean anyRow(IntPredicate test) {
    boolean[] found = {false};
    forEachRow(
        i -> {
          if (!found[0] && test.test(i)) {
            found[0] = true;
          }
        });
    return space.any(found[0]);
  }

  /** Returns ranges for work in proportion to the entries. */
  RowRanges ranges() {
    return new RowRanges(space, local.size(), LEAST_ENTRIES / local.perRow() + 1);
  }

  /** Returns the diagonal of a square matrix. */
  public double[] diagonal() {
    double[] diagonal = new double[local.size()];
    forEachRow(i -> diagonal[i] = local.get(i, i));
    return diagonal;
  }

  /** Returns the inverse of a square matrix's diagonal, as a matrix. */
  public RowMatrix inverseDiagonal() {
    int[] counted = IntStream.rangeClosed(0, local.size()).toArray();
    return with(new Csr(counted, counted, Arrays.stream(diagonal()).map(d -> 1 / d).toArray()));
  }

  /**
   * Returns the product of three matrices, which must be square, with each row's diagonal entry
   * first. This is Gustavson's method, and the product of two is not stored.
   */
  public RowMatrix times(RowMatrix middle, RowMatrix right) {
    RowMatrix second = reach(middle);
    RowMatrix third = second.reach(right);
    Supplier<Csr.RowWriter> writers =
        () -> {
          var ofTwo = new RowSum(second.columns.size());
          var ofThree = new RowSum(third.columns.size());
          return (i, row) -> {
            ofTwo.addProduct(local, i, second.local);
            ofThree.add(i, 0);
            ofThree.addProduct(ofTwo, third.local);
            ofThree.moveTo(row);
          };
        };
    Csr product = Csr.ofRows(space, local.size(), 2 * middle.local.perRow(), writers);
    return new RowMatrix(space, rows, third.columns, product);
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
