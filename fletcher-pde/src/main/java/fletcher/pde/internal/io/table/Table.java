package fletcher.pde.internal.io.table;

import fletcher.pde.internal.io.file.Encodings;
import fletcher.pde.internal.io.file.FileErrors;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** Columns of finite numbers, read from delimited text by their headers. */
public final class Table {
  /** The text is held about four times over while it is decoded and read. */
  private static final int HEAP_PER_BYTE = 8;

  private final double[][] columns;
  private final int[] lines;

  Table(double[][] columns, int[] lines) {
    this.columns = columns;
    this.lines = lines;
  }

  /**
   * Reads the columns with these lower-case names. Each separator that yields such a header gives
   * one reading; the file is accepted if the valid readings agree.
   */
  public static Table read(Path file, List<String> names) throws IOException {
    String text = load(file);
    var readings = new ArrayList<Reading>();
    for (Separator separator : Separator.values()) {
      Reading.find(file, text, separator, names).ifPresent(readings::add);
    }
    Table table = null;
    Reading chosen = null;
    IOException failure = null;
    readings.sort(Comparator.comparingInt(Reading::headerLine));
    for (Reading reading : readings) {
      Table other;
      try {
        other = reading.table();
      } catch (IOException e) {
        // What looked like a header may be a title, but not once a row of numbers has followed it.
        if (reading.hasRows()) {
          throw e;
        }
        failure = e;
        continue;
      }
      if (table != null && !Arrays.deepEquals(table.columns, other.columns)) {
        throw new IOException(file + ": there are two readings: " + chosen + ", or " + reading);
      }
      table = other;
      chosen = reading;
    }
    if (table == null) {
      throw failure != null ? failure : Reading.noHeader(file, text, names);
    }
    return table;
  }

  private static String load(Path file) throws IOException {
    int limit = (int) Math.min(1 << 29, Runtime.getRuntime().maxMemory() / HEAP_PER_BYTE);
    try (InputStream stream = FileErrors.open(file)) {
      byte[] bytes = Files.size(file) > limit ? null : stream.readNBytes(limit + 1);
      if (bytes == null || bytes.length > limit) {
        throw new IOException(
            file
                + ": the file is larger than the "
                + (limit >> 20)
                + " MB that can be read with this heap");
      }
      return Encodings.decode(bytes).replace("\r\n", "\n").replace('\r', '\n');
    }
  }

  /** Returns the number of rows, at least 1. */
  public int rowCount() {
    return lines.length;
  }

  /** Returns a number from the column at this position among the names asked for. */
  public double get(int row, int column) {
    return columns[column][row];
  }

  /** Returns the line on which a row starts, from 1. */
  public int line(int row) {
    return lines[row];
  }
}
