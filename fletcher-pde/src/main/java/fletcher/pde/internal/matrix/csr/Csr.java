package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A matrix in one process. Row i has its entries at {@code start[i]} up to {@code start[i + 1]}, in
 * any order. The arrays are shared, and may be longer than the entries need.
 */
public final class Csr {
  /** Fewer new entries are not worth a thread. */
  private static final int LEAST_WRITTEN = 2000;

  public final int[] start;
  public final int[] column;
  public final double[] value;

  /** Writes the rows of a matrix one after the other. */
  public static final class Builder {
    private final int[] start;
    private int[] column;
    private double[] value;
    private int rows;
    private int entries;

    public Builder(int rows, int expectedEntries) {
      start = new int[rows + 1];
      column = new int[expectedEntries];
      value = new double[expectedEntries];
    }

    /** Adds an entry to the open row. */
    public void add(int j, double entry) {
      if (entries == column.length) {
        int capacity = Math.addExact(entries, entries / 2 + 16);
        column = Arrays.copyOf(column, capacity);
        value = Arrays.copyOf(value, capacity);
      }
      column[entries] = j;
      value[entries++] = entry;
    }

    /** Multiplies the open row. */
    public void scaleRow(double factor) {
      for (int k = start[rows]; k < entries; k++) {
        value[k] *= factor;
      }
    }

    public void endRow() {
      start[++rows] = entries;
    }

    /** Returns the rows that have been ended. */
    public Csr build() {
      return new Csr(
          rows + 1 == start.length ? start : Arrays.copyOf(start, rows + 1), column, value);
    }
  }

  /** Adds the entries of one row after another to a builder, on one thread. */
  @FunctionalInterface
  public interface RowWriter {
    void write(int i, Builder row);
  }

  public Csr(int[] start, int[] column, double[] value) {
    this.start = start;
    this.column = column;
    this.value = value;
  }

  /** Returns a matrix of about so many entries a row, which each thread's own writer computes. */
  public static Csr ofRows(Space space, int rows, int perRow, Supplier<RowWriter> writers) {
    var ranges = new RowRanges(space, rows, LEAST_WRITTEN / perRow + 1);
    List<RowWriter> own = Stream.generate(writers).limit(ranges.threads()).toList();
    Csr[] parts = new Csr[ranges.count()];
    ranges
        .task(
            (thread, k) ->
                parts[k] = written(own.get(thread), ranges.first(k), ranges.first(k + 1), perRow))
        .run();
    return stack(Arrays.asList(parts));
  }

  private static Csr written(RowWriter writer, int from, int to, int perRow) {
    var rows = new Builder(to - from, Math.multiplyExact(to - from, perRow));
    for (int i = from; i < to; i++) {
      writer.write(i, rows);
      rows.endRow();
    }
    return rows.build();
  }

  /** Returns the matrices one below the other, in arrays of the exact length. */
  public static Csr stack(List<Csr> parts) {
    int[] start = new int[parts.stream().mapToInt(Csr::size).sum() + 1];
    int[] column = new int[Math.toIntExact(parts.stream().mapToLong(Csr::entries).sum())];
    double[] value = new double[column.length];
    int row = 0;
    for (Csr part : parts) {
      int first = start[row];
      System.arraycopy(part.column, 0, column, first, part.entries());
      System.arraycopy(part.value, 0, value, first, part.entries());
      for (int i = 1; i <= part.size(); i++) {
        start[++row] = first + part.start[i];
      }
    }
    return new Csr(start, column, value);
  }

  /** Returns the number of rows. */
  public int size() {
    return start.length - 1;
  }

  public int entries() {
    return start[size()];
  }

  /** Returns the mean number of entries in a row, rounded up to at least 1. */
  public int perRow() {
    return entries() / (size() + 1) + 1;
  }

  /** Returns row i times the vector that begins at {@code x[offset]}. */
  public double rowTimes(int i, double[] x, int offset) {
    double sum = 0;
    for (int k = start[i], end = start[i + 1]; k < end; k++) {
      sum += value[k] * x[offset + column[k]];
    }
    return sum;
  }

  /** Returns the entry in row i and column j. */
  public double get(int i, int j) {
    for (int k = start[i]; k < start[i + 1]; k++) {
      if (column[k] == j) {
        return value[k];
      }
    }
    return 0;
  }

  /** Returns the same entries in other columns. */
  public Csr relabelled(IntUnaryOperator newColumn) {
    int[] relabelled = new int[entries()];
    Arrays.setAll(relabelled, k -> newColumn.applyAsInt(column[k]));
    return new Csr(start, relabelled, value);
  }

  /** Returns the transpose of the first {@code width} columns, with each row in ascending order. */
  public Csr transpose(int width) {
    int[] next = new int[width + 1];
    for (int k = 0, entries = entries(); k < entries; k++) {
      if (column[k] < width) {
        next[column[k] + 1]++;
      }
    }
    for (int j = 0; j < width; j++) {
      next[j + 1] += next[j];
    }
    Csr result = new Csr(next.clone(), new int[next[width]], new double[next[width]]);
    for (int i = 0; i < size(); i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        if (column[k] < width) {
          int place = next[column[k]]++;
          result.column[place] = i;
          result.value[place] = value[k];
        }
      }
    }
    return result;
  }
}
