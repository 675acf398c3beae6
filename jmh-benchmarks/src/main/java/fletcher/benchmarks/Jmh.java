package fletcher.benchmarks;

import java.io.IOException;
import java.io.PrintStream;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.openjdk.jmh.Main;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Defaults;
import org.openjdk.jmh.runner.NoBenchmarksException;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormat;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.Options;

/**
 * Runs JMH so that a failure shows in the exit code. JMH itself either drops a benchmark that
 * throws and reports success, or gives up the whole sweep.
 */
public final class Jmh {
  private static final int FAILED = 1;
  private static final int USAGE = 2;

  private Jmh() {}

  /** Takes JMH's flags. */
  public static void main(String[] args) throws IOException {
    System.exit(run(args, flags -> flags, results -> {}));
  }

  /**
   * Runs every benchmark that the flags choose, reports those that worked, and names the others.
   *
   * @return the exit code
   */
  static int run(
      String[] args,
      Function<CommandLineOptions, Options> completion,
      Consumer<Collection<RunResult>> report)
      throws IOException {
    try {
      var flags = new CommandLineOptions(args);
      if (flags.shouldHelp()
          || flags.shouldList()
          || flags.shouldListWithParams()
          || flags.shouldListProfilers()
          || flags.shouldListResultFormats()) {
        Main.main(args);
        return 0;
      }
      return run(completion.apply(flags), report);
    } catch (CommandLineOptionException e) {
      System.err.println("bad flags: " + e.getMessage());
      return USAGE;
    } catch (NoBenchmarksException e) {
      System.err.println("no benchmark matches; -l lists them");
      return USAGE;
    } catch (RunnerException e) {
      System.err.println("failed: " + e.getMessage());
      return FAILED;
    }
  }

  private static int run(Options options, Consumer<Collection<RunResult>> report)
      throws IOException, RunnerException {
    PrintStream log =
        options.getOutput().hasValue()
            ? new PrintStream(options.getOutput().get(), StandardCharsets.UTF_8)
            : System.out;
    OutputFormat format =
        OutputFormatFactory.createFormatInstance(
            new KeptOpen(log), options.verbosity().orElse(Defaults.VERBOSITY));
    List<BenchmarkParams> unfinished = new ArrayList<>();
    InvocationHandler watcher =
        (proxy, method, arguments) -> {
          if (method.getName().equals("startBenchmark")) {
            unfinished.add((BenchmarkParams) arguments[0]);
          }
          return method.invoke(format, arguments);
        };
    Class<?>[] types = {OutputFormat.class};
    var watched = (OutputFormat) Proxy.newProxyInstance(Jmh.class.getClassLoader(), types, watcher);
    Collection<RunResult> results = new Runner(options, watched).run();
    results.forEach(result -> unfinished.remove(result.getParams()));
    report.accept(results);
    for (BenchmarkParams failed : unfinished) {
      System.err.println("failed: " + failed.getBenchmark() + " with " + describe(failed));
    }
    return unfinished.isEmpty() ? 0 : FAILED;
  }

  private static String describe(BenchmarkParams params) {
    return params.getParamsKeys().stream()
        .map(key -> key + "=" + params.getParam(key))
        .collect(Collectors.joining(", "));
  }

  /** JMH closes its log at the end, but the report still has to follow it. */
  private static final class KeptOpen extends PrintStream {
    KeptOpen(PrintStream log) {
      super(log, true, StandardCharsets.UTF_8);
    }

    @Override
    public void close() {
      flush();
    }
  }
}
