package fletcher.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Rows of text, which print as a Markdown table with even columns. */
final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();

  TextTable(String... headings) {
    rows.add(List.of(headings));
  }

  void add(Object... cells) {
    rows.add(Stream.of(cells).map(String::valueOf).toList());
  }

  /** Returns the headings and then the rows. */
  List<List<String>> rows() {
    return rows;
  }

  @Override
  public String toString() {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      for (int j = 0; j < widths.length; j++) {
        widths[j] = Math.max(widths[j], row.get(j).length());
      }
    }
    var text = new StringBuilder();
    for (int i = 0; i < rows.size(); i++) {
      for (int j = 0; j < widths.length; j++) {
        String cell = rows.get(i).get(j);
        text.append("| ").append(" ".repeat(widths[j] - cell.length())).append(cell).append(' ');
      }
      text.append("|\n");
      if (i == 0) {
        for (int width : widths) {
          text.append('|').append("-".repeat(width + 1)).append(':');
        }
        text.append("|\n");
      }
    }
    return text.toString();
  }
}
