package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * A matrix in one process. Row i has its entries at {@code start[i]} up to {@code start[i + 1]}, in
 * any order. The arrays are shared, and may be longer than the entries need.
 */
public final class Csr {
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

    public void endRow() {
      start[++rows] = entries;
    }

    /** Returns a matrix in which the ended rows can be read, until the next entry is added. */
    public Csr view() {
      return new Csr(start, column, value);
    }

    /** Returns the rows that have been ended. */
    public Csr build() {
      return new Csr(
          rows + 1 == start.length ? start : Arrays.copyOf(start, rows + 1), column, value);
    }
  }

  /** Computes a range of the rows of a matrix. */
  @FunctionalInterface
  public interface Range {
    Csr rows(int from, int to);
  }

  public Csr(int[] start, int[] column, double[] value) {
    this.start = start;
    this.column = column;
    this.value = value;
  }

  /** Returns a matrix whose rows the threads compute in ranges. */
  public static Csr inParallel(Space space, int rows, int workPerRow, Range range) {
    Csr[] parts = new Csr[space.threads()];
    int count =
        space.forRange(rows, workPerRow, (part, from, to) -> parts[part] = range.rows(from, to));
    return stack(Arrays.asList(parts).subList(0, count));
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

  /** Returns the product with a matrix of {@code width} columns, by Gustavson's method. */
  public Csr times(Space space, Csr right, int width) {
    return inParallel(space, size(), 30, (from, to) -> times(right, width, from, to));
  }

  private Csr times(Csr right, int width, int from, int to) {
    var product = new Builder(to - from, 3 * (start[to] - start[from]) / 2);
    var row = new RowSum(width);
    for (int i = from; i < to; i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        row.add(value[k], right, column[k]);
      }
      row.moveTo(product);
    }
    return product.build();
  }
}
