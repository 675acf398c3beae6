package fletcher.pde.internal.io.table;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/** What stands between the cells of a row. */
enum Separator {
  COMMAS(','),
  SEMICOLONS(';'),
  TABS('\t');

  private final char delimiter;

  Separator(char delimiter) {
    this.delimiter = delimiter;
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
}
