package fletcher.pde.internal.io.table;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The row that names a table's columns.
 *
 * @param line where it stands, from 1; or 0 for names that were assumed
 * @param cells its cells in lower case
 */
record Heading(int line, Delimiter separator, List<String> cells) {
  /** A header is sought on this many lines. */
  private static final int TITLE_LINES = 1000;

  /** Finds a letter that is not a number's exponent. */
  private static final Pattern HAS_WORD = Pattern.compile("[\\p{L}&&[^eE]]");

  /** A name and its unit, as in x [m], x (m), x {m}, x / m or x in m. */
  private static final Pattern WITH_UNIT =
      Pattern.compile("(?s)(\\w+)(?:[\\s_]*[\\[({](.*)[])}]|\\s*/(.+)|\\s+in\\s(.+))");

  /** Returns the first row that has the most of the names. */
  static Heading best(String text, Delimiter separator, List<String> names) throws IOException {
    var best = new Heading(0, separator, List.of());
    int offset = 0;
    for (int line = 1; offset < text.length() && line <= TITLE_LINES; line++) {
      int end = text.indexOf('\n', offset);
      end = end < 0 ? text.length() : end;
      if (HAS_WORD.matcher(text).region(offset, end).find()) {
        List<String> cells =
            separator == Delimiter.SPACES
                ? separator.row(
                    separator.prepare(uncommented(text.substring(offset, end))), 0, true)
                : separator.row(text, offset, true);
        var row = new Heading(line, separator, cells.stream().map(Heading::asName).toList());
        if (row.missing(names).isEmpty()) {
          return row;
        }
        best = row.missing(names).size() < best.missing(names).size() ? row : best;
      }
      offset = end + 1;
    }
    return best;
  }

  /** NumPy writes a header as a comment, so the mark does not count. */
  private static String uncommented(String text) {
    return text.replaceFirst("^\\s*(#+|%+|//)", "");
  }

  static String asName(String cell) {
    return Reading.trim(uncommented(cell)).toLowerCase(Locale.ROOT);
  }

  List<String> missing(List<String> names) {
    return names.stream().filter(name -> positions(name).length == 0).toList();
  }

  /** Returns the columns that have just this name, or else those that add a unit to it. */
  int[] positions(String name) {
    boolean exact = cells.contains(name);
    return IntStream.range(0, cells.size())
        .filter(i -> name.equals(exact ? cells.get(i) : withoutUnit(cells.get(i))))
        .toArray();
  }

  private static String withoutUnit(String cell) {
    Matcher parts = WITH_UNIT.matcher(cell);
    return parts.matches() ? parts.group(1) : cell;
  }

  /** Returns the unit of a column, or an empty text. */
  String unit(int position) {
    Matcher parts = WITH_UNIT.matcher(cells.get(position));
    for (int group = 2; parts.matches() && group <= parts.groupCount(); group++) {
      if (parts.group(group) != null) {
        return parts.group(group).strip();
      }
    }
    return "";
  }
}
