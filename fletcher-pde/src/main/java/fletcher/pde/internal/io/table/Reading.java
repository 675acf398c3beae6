package fletcher.pde.internal.io.table;

import static fletcher.pde.internal.io.file.FileErrors.quote;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** One way to read a text as a table: with one separator, from the first header that it yields. */
final class Reading {
  /** A header is sought on this many lines. */
  private static final int TITLE_LINES = 1000;

  /** Finds a letter that is not a number's exponent. */
  private static final Pattern HAS_WORD = Pattern.compile("[\\p{L}&&[^eE]]");

  private record Header(int line, int offset, List<String> cells) {}

  private final Path file;
  private final String text;
  private final Separator separator;
  private final List<String> names;
  private final Header header;

  /** The positions of each name in the header, of which there may be several. */
  private final int[][] positions;

  private final List<NumberColumn> columns = new ArrayList<>();
  private final IntStream.Builder lines = IntStream.builder();
  private boolean hasRows;

  private Reading(Path file, String text, Separator separator, List<String> names, Header header) {
    this.file = file;
    this.text = text;
    this.separator = separator;
    this.names = names;
    this.header = header;
    positions = new int[names.size()][];
    for (int c = 0; c < positions.length; c++) {
      String name = names.get(c);
      positions[c] =
          IntStream.range(0, header.cells().size())
              .filter(i -> header.cells().get(i).equals(name))
              .toArray();
      columns.add(new NumberColumn(file, name));
    }
  }

  static Optional<Reading> find(Path file, String text, Separator separator, List<String> names)
      throws IOException {
    Header header = bestHeader(text, separator, names);
    return header.cells().containsAll(names)
        ? Optional.of(new Reading(file, text, separator, names, header))
        : Optional.empty();
  }

  /** Returns the first row that has the most of the names. */
  private static Header bestHeader(String text, Separator separator, List<String> names)
      throws IOException {
    var best = new Header(0, 0, List.of());
    int offset = 0;
    for (int line = 1; offset < text.length() && line <= TITLE_LINES; line++) {
      int end = text.indexOf('\n', offset);
      end = end < 0 ? text.length() : end;
      if (HAS_WORD.matcher(text).region(offset, end).find()) {
        var row =
            new Header(
                line,
                offset,
                separator.row(text, offset, true).stream().map(Reading::asName).toList());
        if (matches(row, names) == names.size()) {
          return row;
        }
        best = matches(row, names) > matches(best, names) ? row : best;
      }
      offset = end + 1;
    }
    return best;
  }

  /** NumPy writes a header as a comment, so a leading # does not count. */
  private static String asName(String cell) {
    return trim(cell.startsWith("#") ? cell.substring(1) : cell).toLowerCase(Locale.ROOT);
  }

  private static long matches(Header header, List<String> names) {
    return names.stream().filter(header.cells()::contains).count();
  }

  /** Explains a text that has no reading, by the row that comes closest to a header. */
  static IOException noHeader(Path file, String text, List<String> names) throws IOException {
    var best = new Header(0, 0, List.of());
    for (Separator separator : Separator.values()) {
      Header header = bestHeader(text, separator, names);
      best = matches(header, names) > matches(best, names) ? header : best;
    }
    String needed = "the columns " + String.join(", ", names);
    if (best.cells().isEmpty()) {
      return new IOException(
          file
              + (text.isBlank() ? ": the file is empty; it needs " : ": no header names ")
              + needed
              + ", separated by commas, semicolons or tabs");
    }
    var missing = new ArrayList<>(names);
    missing.removeAll(best.cells());
    return new IOException(
        file
            + ", line "
            + best.line()
            + ": the header has no column "
            + String.join(" or ", missing)
            + "; it needs "
            + needed);
  }

  int headerLine() {
    return header.line();
  }

  /** Says whether {@link #table} has read a whole row, even if it failed later. */
  boolean hasRows() {
    return hasRows;
  }

  Table table() throws IOException {
    int line = header.line();
    try (CSVParser parser = separator.parse(text, header.offset(), true)) {
      for (CSVRecord record : parser) {
        int next = header.line() + (int) parser.getCurrentLineNumber();
        // Two stray quotes would make one cell of all the rows between them.
        int offset = header.offset() + (int) record.getCharacterPosition();
        if (next > line + 1 && separator.row(text, offset, false).isEmpty()) {
          throw error(line, "a quote is not closed");
        }
        add(record.values(), line);
        line = next;
      }
    } catch (UncheckedIOException e) {
      throw new IOException(file + ", line " + line + ": a quote is not closed", e);
    }
    if (!hasRows) {
      throw error(header.line(), "no rows of numbers follow the header");
    }
    var numbers = new double[columns.size()][];
    for (int c = 0; c < numbers.length; c++) {
      numbers[c] = columns.get(c).numbers(columns);
    }
    return new Table(numbers, lines.build().toArray());
  }

  private void add(String[] row, int line) throws IOException {
    Arrays.setAll(row, i -> trim(row[i]));
    boolean empty = true;
    boolean isHeader = true;
    for (int[] places : positions) {
      for (int position : places) {
        empty &= cell(row, position).isEmpty();
      }
    }
    for (int c = positions.length - 1; c >= 0 && isHeader; c--) {
      isHeader = asName(cell(row, positions[c][0])).equals(names.get(c));
    }
    if (isHeader || (empty && !hasOtherSeparator(row))) {
      return;
    }
    requireOneSplit(row, line);
    for (int c = 0; c < positions.length; c++) {
      String cell = cell(row, positions[c][0]);
      for (int position : positions[c]) {
        if (!cell(row, position).equals(cell)) {
          throw error(
              line,
              "there are two readings: "
                  + names.get(c)
                  + " is "
                  + quote(cell)
                  + " in column "
                  + (positions[c][0] + 1)
                  + ", or "
                  + quote(cell(row, position))
                  + " in column "
                  + (position + 1)
                  + "; rename one of them");
        }
      }
      columns.get(c).add(cell, line);
    }
    lines.add(line);
    hasRows = true;
  }

  /** A row too short to reach our columns may be data with another separator, not an empty row. */
  private static boolean hasOtherSeparator(String[] row) {
    return row.length == 1 && row[0].matches("(?s).*\\d[,;\t].*\\d.*");
  }

  /** A row with more cells than its header may have been cut at a decimal comma. */
  private void requireOneSplit(String[] row, int line) throws IOException {
    int width = header.cells().size();
    if (separator != Separator.COMMAS
        || row.length <= width
        || IntStream.range(width, row.length).allMatch(i -> cell(row, i).isEmpty())) {
      return;
    }
    int last = names.stream().mapToInt(header.cells()::lastIndexOf).max().orElseThrow();
    // Joining two cells would move the next one into our last column, where it must be a number.
    boolean canShift = cell(row, last + 1).matches("[-+.\\d][-+.\\deE]*");
    for (int i = 0; canShift && i <= last; i++) {
      if (cell(row, i).matches("[+-]?\\d+") && cell(row, i + 1).matches("\\d+([eE][+-]?\\d+)?")) {
        throw error(
            line,
            "there are two readings: "
                + quote(cell(row, i) + "," + cell(row, i + 1))
                + " is one number with a decimal comma, or two cells of a row longer than its"
                + " header; quote the numbers or separate them by semicolons");
      }
    }
  }

  private static String cell(String[] row, int position) {
    return position < row.length ? row[position] : "";
  }

  /** Also removes the no-break spaces that spreadsheets pad with. */
  private static String trim(String cell) {
    return cell.replace('\u00a0', ' ').replace('\u202f', ' ').strip().trim();
  }

  private IOException error(int line, String cause) {
    return new IOException(file + ", line " + line + ": " + cause);
  }

  @Override
  public String toString() {
    return "separated by "
        + separator.name().toLowerCase(Locale.ROOT)
        + " from line "
        + header.line();
  }
}
