package fletcher.examples.nl;

import fletcher.core.Result;
import fletcher.core.problem.Bounds;
import fletcher.core.problem.Problem;
import fletcher.core.run.Status;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * An answer in AMPL's text .sol format. AMPL's multipliers are the solver's, with ∇f = Σ yᵢ∇cᵢ + z
 * for minimization and maximization alike.
 *
 * @param suffixes the lines that follow the result code
 */
record SolutionFile(
    Header header, List<String> message, double[] y, double[] x, int code, List<String> suffixes) {
  /** The kind of a suffix that holds a real number for variables. */
  private static final int REAL_FOR_VARIABLES = 4;

  static SolutionFile of(Header header, Problem problem, Result result) {
    // Readers take no NaN, but they take a file without values.
    return new SolutionFile(
        header,
        describe(result),
        finiteOrNone(result.multipliers()),
        finiteOrNone(result.x()),
        resultCode(result.status()),
        boundMultipliers(problem, finiteOrNone(result.boundMultipliers())));
  }

  /** Returns the answer to a problem that is infeasible on its face. */
  static SolutionFile infeasible(Header header, double[] start, String cause) {
    return new SolutionFile(
        header,
        List.of("Fletcher: infeasible; " + cause),
        new double[0],
        start,
        resultCode(Status.INFEASIBLE),
        List.of());
  }

  /**
   * Gives z whole as rc, and as Ipopt does: split by the bound that acts, with its sign kept. Every
   * finite bound gets a value, zero too, since scripts look each one up.
   */
  private static List<String> boundMultipliers(Problem problem, double[] z) {
    var lower = new ArrayList<String>();
    var upper = new ArrayList<String>();
    var both = new ArrayList<String>();
    Optional<Bounds> bounds = problem.variableBounds();
    for (int j = 0; j < z.length; j++) {
      boolean atLower = problem.maximizes() ? z[j] < 0 : z[j] > 0;
      if (bounds.isPresent() && Double.isFinite(bounds.get().lower(j))) {
        lower.add(j + " " + (atLower ? z[j] : 0));
      }
      if (bounds.isPresent() && Double.isFinite(bounds.get().upper(j))) {
        upper.add(j + " " + (atLower ? 0 : z[j]));
      }
      both.add(j + " " + z[j]);
    }
    return Stream.of(
            suffix("ipopt_zL_out", lower), suffix("ipopt_zU_out", upper), suffix("rc", both))
        .flatMap(lines -> lines)
        .toList();
  }

  /** The name's length counts C's closing zero; the last two numbers say that no table follows. */
  private static Stream<String> suffix(String name, List<String> values) {
    String head =
        "suffix %s %s %s 0 0".formatted(REAL_FOR_VARIABLES, values.size(), name.length() + 1);
    return values.isEmpty() ? Stream.of() : Stream.concat(Stream.of(head, name), values.stream());
  }

  void write(Path file) throws IOException {
    List<Object> lines = new ArrayList<>(message);
    lines.add("");
    if (!header.options().isEmpty()) {
      lines.add("Options");
      // The format counts the tolerance as two options.
      lines.add(header.options().size() + (header.boundTolerance().isPresent() ? 2 : 0));
      lines.addAll(header.options());
      lines.addAll(List.of(header.constraints(), y.length, header.variables(), x.length));
      header.boundTolerance().ifPresent(lines::add);
    }
    Arrays.stream(y).forEach(lines::add);
    Arrays.stream(x).forEach(lines::add);
    lines.add("objno 0 " + code);
    lines.addAll(suffixes);
    try {
      Files.write(file, lines.stream().map(Object::toString).toList());
    } catch (FileSystemException e) {
      throw new IOException(file + ": cannot write this file", e);
    }
  }

  /** Returns what the modelling system shows its user. An empty line would end it early. */
  private static List<String> describe(Result result) {
    String summary =
        String.format(
            Locale.ROOT,
            "Fletcher: %s after %d iterations; objective %.12g, violation %.1e, dual %.1e",
            result.status().name().toLowerCase(Locale.ROOT),
            result.iterations(),
            result.objective(),
            result.violation(),
            result.dual());
    List<String> lines = new ArrayList<>(List.of(summary));
    if (result.status() != Status.CONVERGED) {
      lines.add(result.message());
    }
    lines.addAll(result.notices());
    return lines.stream().flatMap(String::lines).filter(line -> !line.isBlank()).toList();
  }

  /** Returns AMPL's solve_result_num. */
  static int resultCode(Status status) {
    return switch (status) {
      case CONVERGED -> 0;
      case INFEASIBLE -> 200;
      case UNBOUNDED -> 300;
      case ITERATION_LIMIT -> 400;
      case TIME_LIMIT -> 401;
      case STOPPED -> 402;
      case STALLED -> 500;
      case EVALUATION_ERROR -> 501;
      case LINEAR_SOLVE_FAILED -> 502;
    };
  }

  private static double[] finiteOrNone(double[] values) {
    return Arrays.stream(values).allMatch(Double::isFinite) ? values : new double[0];
  }
}
