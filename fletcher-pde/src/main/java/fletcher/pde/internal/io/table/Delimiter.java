package fletcher.pde.internal.io.table;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/** What stands between the cells of a row. */
enum Delimiter {
  COMMAS(','),
  SEMICOLONS(';'),
  TABS('\t'),

  /** Any run of blanks, which {@link #prepare} turns into one tab. */
  SPACES('\t');

  /** A cell between blanks: quoted, or a word with the unit that follows it. */
  private static final Pattern SPACED_CELL =
      Pattern.compile(
          "\"[^\"]*+\"|[^\\h\\[(]++(?:\\h*+(?:\\[[^]]{0,99}]|\\([^)]{0,99}\\)))?\\H*+|\\H++");

  private final char delimiter;

  Delimiter(char delimiter) {
    this.delimiter = delimiter;
  }

  /** Returns the text as {@link #parse} takes it, with the same lines. */
  String prepare(String text) {
    return this == SPACES ? text.lines().map(Delimiter::withTabs).collect(joining("\n")) : text;
  }

  /** Drops a comment that follows the cells, and keeps a line that is one. */
  private static String withTabs(String line) {
    var cells = new StringJoiner("\t");
    for (Matcher cell = SPACED_CELL.matcher(line); cell.find(); ) {
      String word = cell.group();
      if (cells.length() > 0 && word.startsWith("#") && !word.matches("#\\d+")) {
        break;
      }
      cells.add(word);
    }
    return cells.toString();
  }

  /**
   * Parses the text from an offset on, with one record for each empty line too.
   *
   * @param lenient whether a cell may go on after its closing quote
   */
  CSVParser parse(String text, int offset, boolean lenient) throws IOException {
    var reader = new StringReader(text);
    if (reader.skip(offset) != offset) {
      throw new IllegalArgumentException("offset " + offset + " is past the text");
    }
    return CSVFormat.RFC4180
        .builder()
        .setDelimiter(delimiter)
        .setIgnoreSurroundingSpaces(true)
        .setTrailingData(lenient)
        .get()
        .parse(reader);
  }

  /** Returns the cells of the row at an offset, or none if its quotes do not pair up. */
  List<String> row(String text, int offset, boolean lenient) throws IOException {
    try (CSVParser parser = parse(text, offset, lenient)) {
      return parser.iterator().hasNext() ? parser.iterator().next().toList() : List.of();
    } catch (UncheckedIOException e) {
      return List.of();
    }
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
