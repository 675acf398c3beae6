package fletcher.benchmarks;

import java.io.IOException;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** Runs the kernels and prints each one's time, bandwidth beside the triad's, and allocation. */
public final class KernelTable {
  private record Row(String setting, Kernel kernel, double millis, double gigabytes, double heap) {
    static Row of(RunResult result) {
      var params = result.getParams();
      return new Row(
          "%s, %s cells, threads: %s"
              .formatted(
                  params.getParam("problem"), params.getParam("cells"), params.getParam("threads")),
          Kernel.valueOf(params.getParam("kernel")),
          result.getPrimaryResult().getScore(),
          1e-6 / secondary(result, "bytes"),
          secondary(result, "gc.alloc.rate.norm"));
    }

    private static double secondary(RunResult result, String name) {
      return Objects.requireNonNull(result.getSecondaryResults().get(name), name).getScore();
    }
  }

  private KernelTable() {}

  /** Takes JMH's flags. The triad is measured whichever kernels they choose. */
  public static void main(String[] args) throws IOException {
    System.exit(Jmh.run(args, KernelTable::options, KernelTable::print));
  }

  private static Options options(CommandLineOptions flags) {
    var options =
        new OptionsBuilder()
            .parent(flags)
            .include(KernelBenchmark.class.getName())
            .mode(Mode.AverageTime)
            .timeUnit(TimeUnit.MILLISECONDS)
            .addProfiler(GCProfiler.class);
    if (flags.getParameter("kernel").hasValue()) {
      Stream<String> chosen = flags.getParameter("kernel").get().stream();
      options.param(
          "kernel",
          Stream.concat(Stream.of(Kernel.TRIAD.name()), chosen).distinct().toArray(String[]::new));
    }
    return options.build();
  }

  private static void print(Collection<RunResult> results) {
    List<Row> rows =
        results.stream()
            .map(Row::of)
            .sorted(Comparator.comparing(Row::setting).thenComparing(Row::kernel))
            .toList();
    double triad = Double.NaN;
    for (Row row : rows) {
      if (row.kernel == Kernel.TRIAD) {
        triad = row.gigabytes;
        System.out.printf("%n%s%n%n", row.setting);
        System.out.println(
            "| Kernel            |       ms |   GB/s | of triad | bytes allocated |");
        System.out.println(
            "|-------------------|---------:|-------:|---------:|----------------:|");
      }
      System.out.printf(
          Locale.ROOT,
          "| %-17s | %8.3f | %6.1f | %7.0f%% | %15.0f |%n",
          row.kernel,
          row.millis,
          row.gigabytes,
          100 * row.gigabytes / triad,
          row.heap);
    }
  }
}
