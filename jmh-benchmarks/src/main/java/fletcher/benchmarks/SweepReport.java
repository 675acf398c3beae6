package fletcher.benchmarks;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;
import org.knowm.xchart.internal.chartpart.Chart;
import org.knowm.xchart.style.Styler;
import org.openjdk.jmh.results.RunResult;

/** The results of a sweep as a table, and as curves against the size or else the tolerance. */
final class SweepReport {
  /** One setting's time in milliseconds, and the counts of {@link Calls}. */
  record Row(
      Map<String, String> setting,
      double millis,
      double deviation,
      long steps,
      long adjointProducts,
      long hessianProducts,
      long stateSolves) {
    static Row of(RunResult result) {
      var params = result.getParams();
      Map<String, String> setting = new LinkedHashMap<>();
      setting.put("benchmark", params.getBenchmark().replaceAll(".*\\.(\\w+\\.\\w+)", "$1"));
      params.getParamsKeys().forEach(key -> setting.put(key, params.getParam(key)));
      var time = result.getPrimaryResult().getStatistics();
      return new Row(
          setting,
          time.getMean(),
          time.getStandardDeviation(),
          count(result, "steps"),
          count(result, "adjointProducts"),
          count(result, "hessianProducts"),
          count(result, "stateSolves"));
    }

    private static long count(RunResult result, String name) {
      var counter = result.getSecondaryResults().get(name);
      return counter == null ? 0 : Math.round(counter.getStatistics().getMean());
    }

    String get(String parameter) {
      return setting.getOrDefault(parameter, "");
    }
  }

  /** The columns that every table has, whether they vary or not. */
  private static final List<String> LEADING = List.of("problem", "cells", "method", "tolerance");

  private final List<Row> rows;
  private final List<String> varying;

  SweepReport(List<Row> rows) {
    this.rows = rows;
    varying =
        rows.stream()
            .flatMap(row -> row.setting.keySet().stream())
            .distinct()
            .filter(key -> rows.stream().map(row -> row.get(key)).distinct().count() > 1)
            .toList();
  }

  TextTable table() {
    List<String> keys = Stream.concat(LEADING.stream(), varying.stream()).distinct().toList();
    Stream<String> figures = Stream.of("ms", "deviation", "iterations", "Av", "Hv", "state solves");
    var table = new TextTable(Stream.concat(keys.stream(), figures).toArray(String[]::new));
    for (Row row : rows) {
      Stream<Object> values =
          Stream.of(
              decimal(row.millis),
              decimal(row.deviation),
              row.steps,
              row.adjointProducts,
              row.hessianProducts,
              row.stateSolves);
      table.add(Stream.concat(keys.stream().map(row::get), values).toArray());
    }
    return table;
  }

  private static String decimal(double value) {
    return Double.isNaN(value) ? "" : String.format(Locale.ROOT, "%.3f", value);
  }

  void writeCsv(Path file) throws IOException {
    try (CSVPrinter printer = CSVFormat.DEFAULT.print(file, StandardCharsets.UTF_8)) {
      printer.printRecords(table().rows());
    }
  }

  /** Writes three panels, one above the other. */
  @SuppressWarnings("rawtypes") // XChart takes a list of raw charts.
  void writePlot(Path file) throws IOException {
    List<Chart> panels = new ArrayList<>();
    panels.add(panel("milliseconds", Row::millis));
    panels.add(panel("products Av", Row::adjointProducts));
    panels.add(panel("state solves", Row::stateSolves));
    BitmapEncoder.saveBitmap(
        panels, panels.size(), 1, file.toString(), BitmapEncoder.BitmapFormat.PNG);
  }

  private XYChart panel(String label, ToDoubleFunction<Row> figure) {
    boolean byTolerance =
        !varying.contains("cells")
            && varying.contains("tolerance")
            && rows.stream().allMatch(row -> row.get("tolerance").matches("[0-9.].*"));
    String axis = byTolerance ? "tolerance" : "cells";
    XYChart chart =
        new XYChartBuilder()
            .width(900)
            .height(300)
            .xAxisTitle(axis)
            .yAxisTitle(label)
            .theme(Styler.ChartTheme.Matlab)
            .build();
    ToDoubleFunction<Row> abscissa = row -> Double.parseDouble(row.get(axis));
    chart.getStyler().setXAxisLogarithmic(spansDecades(abscissa)).setLocale(Locale.ROOT);
    chart.getStyler().setYAxisLogarithmic(spansDecades(figure));
    if (!spansDecades(figure)) {
      chart.getStyler().setYAxisMin(0.0);
    }
    rows.stream()
        .sorted(Comparator.comparingDouble(abscissa))
        .collect(
            Collectors.groupingBy(
                row -> legend(row, axis), LinkedHashMap::new, Collectors.toList()))
        .forEach(
            (legend, curve) ->
                chart.addSeries(
                    legend,
                    curve.stream().mapToDouble(abscissa).toArray(),
                    curve.stream().mapToDouble(figure).toArray()));
    return chart;
  }

  /** A logarithmic axis is labelled only at powers of ten, so it has to cover two of them. */
  private boolean spansDecades(ToDoubleFunction<Row> figure) {
    var range = rows.stream().mapToDouble(figure).summaryStatistics();
    return range.getMin() > 0 && range.getMax() >= 100 * range.getMin();
  }

  private String legend(Row row, String axis) {
    String legend =
        varying.stream()
            .filter(key -> !key.equals(axis))
            .map(key -> key + " " + row.get(key))
            .collect(Collectors.joining(", "));
    return legend.isEmpty() ? row.get("problem") : legend;
  }
}
