package fletcher.examples.cli;

import fletcher.core.run.Iteration;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;

/**
 * Prints a line for each iteration. Nothing is printed before the first one, so that a solve that
 * is refused leaves only its reason.
 */
final class ProgressLines {
  private static final String HEADER =
      "level  iter  step                objective   primal     dual    sigma    delta   radius"
          + "      Av  seconds";

  private final PrintWriter err;
  private final List<String> notices;
  private boolean started;

  ProgressLines(PrintWriter err, List<String> notices) {
    this.err = err;
    this.notices = notices;
  }

  void show(Iteration iteration) {
    if (!started) {
      started = true;
      notices.forEach(notice -> err.println("notice: " + notice));
      err.println(HEADER);
    }
    err.println(
        String.format(
            Locale.ROOT,
            "%5d %5d  %-11s %17.10e %8s %8s %8s %8s %8s %7d %8.2f",
            iteration.level(),
            iteration.number(),
            Choices.word(iteration.kind()),
            iteration.objective(),
            brief(iteration.primal()),
            brief(iteration.dual()),
            brief(iteration.penalty()),
            brief(iteration.regularization()),
            brief(iteration.radius()),
            iteration.adjointProducts(),
            iteration.seconds()));
  }

  /** A phase leaves NaN in the values that it does not compute. */
  static String brief(double value) {
    return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, "%.1e", value);
  }
}
