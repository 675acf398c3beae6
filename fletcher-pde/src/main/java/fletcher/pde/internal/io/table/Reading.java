package fletcher.pde.internal.io.table;

import static fletcher.pde.internal.io.file.FileErrors.quote;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** One way to read a text as a table: below one header, with one separator. */
final class Reading {
  /** A cell such as #N/A or #DIV/0! is a spreadsheet's error, in any language, and no comment. */
  private static final Pattern COMMENT =
      Pattern.compile("[ \t]*+(?!#\\p{Lu}[\\p{Lu}/_0]++[!?]?[,;\t] *+[-+.\\d#\"])(#|%|//)");

  /** A comment's mark that may also begin a sensor's name, as in #12. */
  private static final Pattern ATTACHED_MARK = Pattern.compile("[ \t]*+#[^\\s#]");

  /** A unit, such as m, [K] or 1/s, and no word for a missing number. */
  private static final Pattern UNIT =
      Pattern.compile("(?i)(?!nan|inf|na$|n/a|null)([\\[(].*[])]|(1/)?[\\p{L}%\u00b0].{0,9}|-|)");

  private final Path file;
  private final String text;
  private final Delimiter separator;
  private final List<String> names;
  private final Heading header;

  /** The positions of each name in the header, of which there may be several. */
  private final int[][] positions;

  private final List<NumberColumn> columns = new ArrayList<>();
  private final IntStream.Builder lines = IntStream.builder();

  /** The positions at which some row has a digit. */
  private final BitSet withDigits = new BitSet();

  private boolean hasRows;
  private boolean hasPlainRows;
  private boolean mayHaveUnits = true;

  /** The first row that starts with #, or 0. */
  private int markedLine;

  /** The start of the line that is read next, and its number. */
  private int offset;

  private int line = 1;

  Reading(Path file, String text, Delimiter separator, List<String> names, Heading header) {
    this.file = file;
    this.text = separator.prepare(text);
    this.separator = separator;
    this.names = names;
    this.header = header;
    positions = names.stream().map(header::positions).toArray(int[][]::new);
    names.forEach(name -> columns.add(new NumberColumn(file, name)));
  }

  /** Says whether {@link #table} has read a whole row, even if it failed later. */
  boolean hasRows() {
    return hasRows;
  }

  /**
   * Where cells can be left out unseen or the header is no guide, only their count shows a shift.
   */
  private boolean isStrict() {
    return separator == Delimiter.SPACES || separator != header.separator() || header.line() == 0;
  }

  NumberTable table() throws IOException {
    moveTo(header.line() + (isStrict() ? 1 : 0));
    while (offset < text.length()) {
      if (atComment()) {
        moveTo(line + 1);
      } else {
        readUpToAComment();
      }
    }
    if (!hasRows) {
      throw error(header.line(), "no rows of numbers follow the header");
    }
    if (markedLine > 0 && hasPlainRows) {
      throw error(
          markedLine,
          "there are two readings: the row is a comment, or its first cell starts with #; put a"
              + " space after the #, or quote the cell");
    }
    var numbers = new double[columns.size()][];
    for (int c = 0; c < numbers.length; c++) {
      numbers[c] = columns.get(c).numbers(columns);
    }
    return new NumberTable(names, header, numbers, lines.build().toArray(), withDigits);
  }

  private void moveTo(int target) {
    for (; line < target; line++) {
      int end = text.indexOf('\n', offset);
      offset = end < 0 ? text.length() : end + 1;
    }
  }

  private boolean at(Pattern pattern) {
    return pattern.matcher(text).region(offset, text.length()).lookingAt();
  }

  private boolean atComment() throws IOException {
    if (!at(COMMENT)) {
      return false;
    }
    if (!at(ATTACHED_MARK) || Arrays.stream(positions).anyMatch(places -> places[0] == 0)) {
      return true;
    }
    String[] row = separator.row(text, offset, true).toArray(String[]::new);
    return !Arrays.stream(positions)
        .allMatch(places -> trim(cell(row, places[0])).matches("[-+\u2212]?[.,\\d][-+.,\\deE]*"));
  }

  /** A comment may hold anything, so the parser must not see one. */
  private void readUpToAComment() throws IOException {
    int first = line;
    try (CSVParser parser = separator.parse(text, offset, true)) {
      for (CSVRecord record : parser) {
        int next = Math.max(line + 1, first + (int) parser.getCurrentLineNumber());
        // Two stray quotes would make one cell of all the rows between them.
        if (next > line + 1 && separator.row(text, offset, false).isEmpty()) {
          throw error(line, "a quote is not closed");
        }
        add(record.values());
        moveTo(next);
        if (atComment()) {
          return;
        }
      }
      offset = text.length();
    } catch (UncheckedIOException e) {
      throw new IOException(file + ", line " + line + ": a quote is not closed", e);
    }
  }

  private void add(String[] row) throws IOException {
    Arrays.setAll(row, i -> trim(row[i]));
    boolean empty = true;
    boolean isHeader = true;
    for (int[] places : positions) {
      for (int position : places) {
        empty &= cell(row, position).isEmpty();
      }
    }
    for (int c = positions.length - 1; c >= 0 && isHeader; c--) {
      isHeader =
          Heading.asName(cell(row, positions[c][0])).equals(header.cells().get(positions[c][0]));
    }
    boolean blank = Arrays.stream(row).allMatch(String::isEmpty);
    if (isHeader || blank || (empty && !isStrict() && !hasOtherSeparator(row))) {
      return;
    }
    boolean units = mayHaveUnits && header.line() > 0 && holdsUnits(row);
    mayHaveUnits = false;
    if (units) {
      return;
    }
    if (isStrict() && row.length != header.cells().size()) {
      throw error(
          line,
          "the row has %s cells when separated by %s, but there are %s columns"
              .formatted(row.length, separator, header.cells().size()));
    }
    requireOneSplit(row);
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
      int comment = cell.indexOf(" #");
      columns.get(c).add(comment < 0 ? cell : trim(cell.substring(0, comment)), line);
    }
    for (int i = withDigits.nextClearBit(0); i < row.length; i = withDigits.nextClearBit(i + 1)) {
      withDigits.set(i, row[i].chars().anyMatch(Character::isDigit));
    }
    lines.add(line);
    hasRows = true;
    if (at(ATTACHED_MARK)) {
      markedLine = markedLine == 0 ? line : markedLine;
    } else {
      hasPlainRows = true;
    }
  }

  private boolean holdsUnits(String[] row) {
    return row.length == header.cells().size()
        && Arrays.stream(positions).allMatch(places -> UNIT.matcher(row[places[0]]).matches());
  }

  /** A row too short to reach our columns may be data with another separator, not an empty row. */
  private static boolean hasOtherSeparator(String[] row) {
    return row.length == 1 && row[0].matches("(?s).*\\d[,;\t].*\\d.*");
  }

  /** A row with more cells than its header may have been cut at a decimal comma. */
  private void requireOneSplit(String[] row) throws IOException {
    int width = header.cells().size();
    if (separator != Delimiter.COMMAS
        || row.length <= width
        || IntStream.range(width, row.length).allMatch(i -> cell(row, i).isEmpty())) {
      return;
    }
    int last = Arrays.stream(positions).flatMapToInt(Arrays::stream).max().orElseThrow();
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
  static String trim(String cell) {
    return cell.replace('\u00a0', ' ').replace('\u202f', ' ').strip().trim();
  }

  private IOException error(int line, String cause) {
    return new IOException(file + ", line " + line + ": " + cause);
  }

  @Override
  public String toString() {
    return "separated by " + separator + " from line " + header.line();
  }
}
