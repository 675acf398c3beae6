package fletcher.pde.internal.io.table;

import static fletcher.pde.internal.io.file.FileErrors.quote;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import fletcher.pde.internal.io.file.Decimals;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/**
 * The numbers of one column, with a decimal point or a decimal comma.
 *
 * <p>Most cells have one reading. One like 1,234 has two, since its mark may also group thousands.
 * The other cells of its column decide, or failing that those of the other columns.
 */
final class NumberColumn {
  private enum Mark {
    POINT,
    COMMA
  }

  private record Doubt(int row, int line, String cell, Mark mark) {}

  private static final Pattern DOUBTFUL = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");
  private static final Pattern GROUPED =
      Pattern.compile("[+-]?[1-9]\\d{0,2}([., '])\\d{3}(?:\\1\\d{3}){0,9}(?:(?!\\1)[.,]\\d+)?");

  private final Path file;
  private final String name;
  private final DoubleStream.Builder numbers = DoubleStream.builder();
  private final List<Doubt> doubts = new ArrayList<>();
  private final Set<Mark> decimalMarks = EnumSet.noneOf(Mark.class);
  private final Set<Mark> groupMarks = EnumSet.noneOf(Mark.class);
  private int count;

  NumberColumn(Path file, String name) {
    this.file = file;
    this.name = name;
  }

  void add(String cell, int line) throws IOException {
    String plain = cell.replace('\u2212', '-');
    boolean doubtful = plain.length() <= 8 && DOUBTFUL.matcher(plain).matches();
    double number = parse(plain);
    if (Double.isNaN(number)) {
      var grouped = GROUPED.matcher(plain);
      if (!grouped.matches()) {
        throw error(
            line,
            name + " is not a number: " + (cell.isEmpty() ? "the cell is empty" : quote(cell)));
      }
      groupMarks.addAll(marksIn(grouped.group(1)));
      plain = plain.replace(grouped.group(1), "");
      number = parse(plain);
    }
    if (doubtful) {
      doubts.add(new Doubt(count, line, plain, marksIn(plain).iterator().next()));
    } else {
      decimalMarks.addAll(marksIn(plain));
    }
    if (!Double.isFinite(number)) {
      throw error(line, name + " is too large a number: " + quote(cell));
    }
    numbers.add(number);
    count++;
  }

  private static double parse(String text) {
    byte[] bytes = text.replace(',', '.').getBytes(ISO_8859_1);
    return Decimals.parse(bytes, bytes.length);
  }

  private static Set<Mark> marksIn(String text) {
    return text.contains(".")
        ? Set.of(Mark.POINT)
        : text.contains(",") ? Set.of(Mark.COMMA) : Set.of();
  }

  /** Returns the numbers, once all columns of the table have been read. */
  double[] numbers(List<NumberColumn> all) throws IOException {
    Set<Mark> decimal = EnumSet.copyOf(decimalMarks);
    if (decimal.isEmpty()) {
      all.forEach(column -> decimal.addAll(column.decimalMarks));
    }
    if (decimal.isEmpty()) {
      decimal.add(Mark.POINT);
    }
    double[] result = numbers.build().toArray();
    for (Doubt doubt : doubts) {
      boolean groups = all.stream().anyMatch(column -> column.groupMarks.contains(doubt.mark()));
      String whole = doubt.cell().replace(",", "").replace(".", "");
      if (groups && !decimal.contains(doubt.mark())) {
        result[doubt.row()] = Double.parseDouble(whole);
      } else if (groups || !decimal.equals(Set.of(doubt.mark()))) {
        throw error(
            doubt.line(),
            "there are two readings: "
                + name
                + " "
                + quote(doubt.cell())
                + " is "
                + doubt.cell().replace(',', '.')
                + " with a decimal mark, or "
                + whole
                + " with a thousands separator");
      }
    }
    return result;
  }

  private IOException error(int line, String cause) {
    return new IOException(file + ", line " + line + ": " + cause);
  }
}
