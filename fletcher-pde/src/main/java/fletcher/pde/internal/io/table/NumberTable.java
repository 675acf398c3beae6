package fletcher.pde.internal.io.table;

import fletcher.pde.internal.io.file.Encodings;
import fletcher.pde.internal.io.file.FileErrors;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;

/** Columns of finite numbers, read from delimited text by their headers. */
public final class NumberTable {
  /** The text is held about four times over while it is decoded and read. */
  private static final int HEAP_PER_BYTE = 8;

  private final List<String> names;
  private final Heading header;
  private final double[][] columns;
  private final int[] lines;
  private final BitSet withDigits;

  NumberTable(
      List<String> names, Heading header, double[][] columns, int[] lines, BitSet withDigits) {
    this.names = names;
    this.header = header;
    this.columns = columns;
    this.lines = lines;
    this.withDigits = withDigits;
  }

  /**
   * Reads the first of several lists of lower-case column names that the file has a header for. A
   * file of nothing but numbers and comments must have just the columns of the first list.
   */
  public static NumberTable read(Path file, List<List<String>> choices) throws IOException {
    String text = load(file);
    for (List<String> names : choices) {
      var headers = new ArrayList<Heading>();
      for (Delimiter separator : Delimiter.values()) {
        headers.add(Heading.best(text, separator, names));
      }
      headers.removeIf(header -> !header.missing(names).isEmpty());
      headers.sort(Comparator.comparingInt(Heading::line));
      if (!headers.isEmpty()) {
        return new Candidates(file, text, names).below(headers);
      }
    }
    return new Candidates(file, text, choices.get(0)).withoutHeader();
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

  /** Returns the names that were read. */
  public List<String> names() {
    return names;
  }

  /** Returns whether the file names its columns, or their order was assumed. */
  public boolean hasHeader() {
    return header.line() > 0;
  }

  /** Returns whether the header has a column, read or not. */
  public boolean hasColumn(String name) {
    return header.positions(name).length > 0;
  }

  /** Returns whether a column, read or not, has a digit in any row. */
  public boolean hasDigitsIn(String name) {
    return Arrays.stream(header.positions(name)).anyMatch(withDigits::get);
  }

  /** Returns the unit that the header gives a column that was read, or an empty text. */
  public String unit(int column) {
    return header.unit(header.positions(names.get(column))[0]);
  }

  boolean hasTheNumbersOf(NumberTable other) {
    return Arrays.deepEquals(columns, other.columns);
  }
}
