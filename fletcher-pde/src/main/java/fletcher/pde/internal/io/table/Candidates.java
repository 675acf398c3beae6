package fletcher.pde.internal.io.table;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Tries the ways to read a text as a table, and accepts it if the valid ones agree. */
final class Candidates {
  private final Path file;
  private final String text;
  private final List<String> names;
  private @Nullable IOException failure;

  Candidates(Path file, String text, List<String> names) {
    this.file = file;
    this.text = text;
    this.names = names;
  }

  /**
   * Rows are most likely separated as their header is, and by blanks only if by nothing else. But
   * numpy.savetxt takes its header as free text, so at last any separator may do.
   */
  NumberTable below(List<Heading> headers) throws IOException {
    Optional<NumberTable> table = agreed(asTheirHeaders(headers, false));
    if (table.isEmpty()) {
      table = agreed(asTheirHeaders(headers, true));
    }
    IOException likeliest = Objects.requireNonNullElseGet(failure, this::noHeader);
    return (table.isEmpty() ? anySeparator(headers.get(0)) : table).orElseThrow(() -> likeliest);
  }

  private List<Reading> asTheirHeaders(List<Heading> headers, boolean spaced) {
    return headers.stream()
        .filter(header -> (header.separator() == Delimiter.SPACES) == spaced)
        .map(header -> new Reading(file, text, header.separator(), names, header))
        .toList();
  }

  /** Takes the columns in the order of the names, if nothing in the text could name them. */
  NumberTable withoutHeader() throws IOException {
    var best = new Heading(0, Delimiter.COMMAS, List.of());
    for (Delimiter separator : Delimiter.values()) {
      Heading header = Heading.best(text, separator, names);
      best = header.missing(names).size() < best.missing(names).size() ? header : best;
    }
    if (best.line() > 0) {
      throw new IOException(
          "%s, line %s: the header has no column %s; it needs the columns %s"
              .formatted(
                  file,
                  best.line(),
                  String.join(" or ", best.missing(names)),
                  String.join(", ", names)));
    }
    return anySeparator(new Heading(0, Delimiter.COMMAS, names)).orElseThrow(this::noHeader);
  }

  private IOException noHeader() {
    String columns = "the columns " + String.join(", ", names);
    return new IOException(
        text.isBlank()
            ? file + ": the file is empty; it needs " + columns
            : "%s, line 1: no header names %s, and the rows are not just these %s numbers"
                .formatted(file, columns, names.size()));
  }

  private Optional<NumberTable> anySeparator(Heading header) throws IOException {
    var readings = new ArrayList<Reading>();
    for (Delimiter separator : Delimiter.values()) {
      readings.add(new Reading(file, text, separator, names, header));
    }
    return agreed(readings);
  }

  private Optional<NumberTable> agreed(List<Reading> readings) throws IOException {
    NumberTable table = null;
    Reading chosen = null;
    for (Reading reading : readings) {
      NumberTable other;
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
      if (table != null && !table.hasTheNumbersOf(other)) {
        throw new IOException(file + ": there are two readings: " + chosen + ", or " + reading);
      }
      table = other;
      chosen = reading;
    }
    return Optional.ofNullable(table);
  }
}
