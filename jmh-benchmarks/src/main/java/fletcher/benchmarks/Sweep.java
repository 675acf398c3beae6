package fletcher.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** Sweeps solves over their parameters, and gives times and counts in one table and one plot. */
public final class Sweep {
  private Sweep() {}

  /** Takes JMH's flags, and {@code --out FOLDER} for study.csv and study.png. */
  public static void main(String[] args) throws IOException {
    List<String> flags = new ArrayList<>(List.of(args));
    int out = flags.indexOf("--out");
    if (out >= 0 && out == flags.size() - 1) {
      System.err.println("--out needs a folder");
      System.exit(2);
    }
    Path folder = Files.createDirectories(Path.of(out < 0 ? "." : flags.remove(out + 1)));
    flags.remove("--out");
    System.exit(
        Jmh.run(flags.toArray(String[]::new), Sweep::options, results -> report(results, folder)));
  }

  private static Options options(CommandLineOptions flags) {
    var options =
        new OptionsBuilder().parent(flags).mode(Mode.AverageTime).timeUnit(TimeUnit.MILLISECONDS);
    if (flags.getIncludes().isEmpty()) {
      options.include(SolveBenchmark.class.getName());
    }
    if (!flags.getParameter("threads").hasValue()) {
      options.param("threads", "1");
    }
    return options.build();
  }

  private static void report(Collection<RunResult> results, Path folder) {
    if (results.isEmpty()) {
      return;
    }
    var report = new SweepReport(results.stream().map(SweepReport.Row::of).toList());
    System.out.printf("%n%s%n", report.table());
    try {
      report.writeCsv(folder.resolve("study.csv"));
      System.out.println("wrote " + folder.resolve("study.csv"));
      report.writePlot(folder.resolve("study.png"));
      System.out.println("wrote " + folder.resolve("study.png"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
