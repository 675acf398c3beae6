package fletcher.examples.nl;

import fletcher.core.Fletcher;
import fletcher.core.problem.Problem;
import fletcher.core.run.Iteration;
import fletcher.core.run.Options;
import fletcher.examples.nl.AmplSettings.Wish;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Answers the calls that AMPL, Pyomo and JuMP make to a solver, and that people make to one built
 * on the AMPL Solver Library: {@code STUB -AMPL [name=value]...} reads STUB.nl and writes STUB.sol.
 */
public final class AmplProtocol {
  /** The environment variable that holds options. Those on the command line override it. */
  public static final String OPTIONS_VARIABLE = "fletcher_options";

  private static final String COLUMNS = "%4s  %-11s %17s %8s %8s%n";
  private static final int BAD_INPUT = 2;

  private final String version;
  private final String environmentOptions;
  private final PrintWriter out;
  private final PrintWriter err;

  /** Takes the program's version, the value of {@link #OPTIONS_VARIABLE}, and where to print. */
  public AmplProtocol(
      String version, @Nullable String environmentOptions, PrintWriter out, PrintWriter err) {
    this.version = version;
    this.environmentOptions = environmentOptions == null ? "" : environmentOptions;
    this.out = out;
    this.err = err;
  }

  /** Returns whether a command line belongs to this protocol, given the program's own commands. */
  public static boolean isCall(Predicate<String> isCommand, String... arguments) {
    AmplCall call = AmplCall.of(arguments);
    if (call.has(AmplCall.FROM_SYSTEM) || call.stub().isEmpty()) {
      return !call.flags().isEmpty();
    }
    String stub = call.stub().get();
    boolean namesFile =
        List.of(arguments).contains(stub + ".nl") || new File(stub + ".nl").isFile();
    return (namesFile || call.has(AmplCall.WRITE_SOLUTION)) && !isCommand.test(stub);
  }

  /**
   * Runs a call and returns the exit code. It is 0 for any status once the .sol file is written,
   * since callers read that file only then; and 2, after one line of explanation, for bad input.
   */
  public int run(String... arguments) {
    AmplCall call = AmplCall.of(arguments);
    try {
      if (call.has(AmplCall.HELP)) {
        out.println(AmplCall.USAGE);
      } else if (call.has(AmplCall.LIST_OPTIONS)) {
        AmplSettings.help().forEach(out::println);
      } else if (call.has(AmplCall.VERSION)) {
        out.println("Fletcher " + version);
      } else if (call.stub().isEmpty()) {
        throw new IllegalArgumentException("name a file: fletcher STUB -AMPL");
      }
      return call.stub().isPresent() ? answer(call, call.stub().get()) : 0;
    } catch (IOException | IllegalArgumentException e) {
      err.println("fletcher: " + e.getMessage());
      return BAD_INPUT;
    } finally {
      out.flush();
      err.flush();
    }
  }

  private int answer(AmplCall call, String stub) throws IOException {
    AmplSettings settings = new AmplSettings();
    settings.add(List.of(environmentOptions), "in " + OPTIONS_VARIABLE);
    settings.add(call.options(), "on the command line");
    SolutionFile solution;
    try {
      solution = solve(NlFile.read(Path.of(stub + ".nl"), settings.relaxesIntegers()), settings);
    } catch (CrossedBoundsException e) {
      solution = e.answer();
    }
    boolean fromSystem = call.has(AmplCall.FROM_SYSTEM);
    if (!settings.wants(Wish.NO_MESSAGE) && (!fromSystem || settings.printsIterations())) {
      solution.message().forEach(out::println);
    }
    if (!fromSystem && settings.wants(Wish.VARIABLES)) {
      print("variable", "_svar", solution.x());
    }
    if (!fromSystem && settings.wants(Wish.MULTIPLIERS)) {
      print("constraint", "_scon", solution.y());
    }
    if (fromSystem || call.has(AmplCall.WRITE_SOLUTION) || settings.wants(Wish.FILE)) {
      solution.write(Path.of(stub + ".sol"));
      return 0;
    }
    return solution.code() == 0 ? 0 : 1;
  }

  private SolutionFile solve(NlFile file, AmplSettings settings) {
    Options options = settings.applyTo(file.defaultOptions());
    if (settings.printsIterations()) {
      Problem problem = file.problem();
      out.println(
          "Fletcher %s: %s variables, %s constraints"
              .formatted(version, problem.variables(), problem.constraints()));
      settings.notice().ifPresent(out::println);
      out.printf(COLUMNS, "iter", "step", "objective", "primal", "dual");
      options = options.withListener(this::print);
    }
    return file.solution(Fletcher.solve(file.problem(), options));
  }

  private boolean print(Iteration iteration) {
    out.printf(
        Locale.ROOT,
        COLUMNS,
        iteration.number(),
        iteration.kind().name().toLowerCase(Locale.ROOT),
        number(iteration.objective(), 10),
        number(iteration.primal(), 1),
        number(iteration.dual(), 1));
    out.flush();
    return true;
  }

  /** A phase leaves NaN in the values that it does not compute. */
  private static String number(double value, int decimals) {
    return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, "%." + decimals + "e", value);
  }

  private void print(String heading, String name, double[] values) {
    out.printf("%n%-14s%s%n", heading, "value");
    for (int i = 0; i < values.length; i++) {
      out.printf("%-14s%s%n", name + "[" + (i + 1) + "]", values[i]);
    }
  }
}
