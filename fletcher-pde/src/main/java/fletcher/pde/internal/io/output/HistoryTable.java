package fletcher.pde.internal.io.output;

import fletcher.core.run.Iteration;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;

/** A solve's history as comma-separated text, one row for each step. */
public final class HistoryTable {
  private HistoryTable() {}

  /** Returns the table, with an empty cell for each value that a step did not compute. */
  public static String of(List<Iteration> history) throws IOException {
    var text = new StringBuilder();
    try (var table =
        new CSVPrinter(text, CSVFormat.DEFAULT.builder().setRecordSeparator('\n').get())) {
      table.printRecord(
          "iteration",
          "kind",
          "objective",
          "primal",
          "dual",
          "penalty",
          "regularization",
          "radius",
          "Av",
          "seconds");
      for (Iteration step : history) {
        table.printRecord(
            step.number(),
            step.kind().name().toLowerCase(Locale.ROOT),
            cell(step.objective()),
            cell(step.primal()),
            cell(step.dual()),
            cell(step.penalty()),
            cell(step.regularization()),
            cell(step.radius()),
            step.adjointProducts(),
            cell(step.seconds()));
      }
    }
    return text.toString();
  }

  private static String cell(double value) {
    return Double.isNaN(value) ? "" : Double.toString(value);
  }
}
