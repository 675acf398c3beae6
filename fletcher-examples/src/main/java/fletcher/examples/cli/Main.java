package fletcher.examples.cli;

import fletcher.examples.nl.AmplProtocol;
import fletcher.examples.study.Studies;
import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** The {@code fletcher} command. */
@Command(
    name = "fletcher",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    description = "Constrained optimization with Fletcher's smooth exact penalty function.")
public final class Main {
  /** The release, which only a jar knows. */
  static final String VERSION =
      Objects.requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "unpackaged");

  private Main() {}

  /** Runs a command and exits with its code. */
  public static void main(String[] args) {
    System.setProperty("java.awt.headless", "true");
    // Picocli would otherwise load classes for types that no flag has.
    System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
    System.setProperty("picocli.disable.closures", "true");
    System.exit(run(args, writer(System.out), writer(System.err)));
  }

  private static PrintWriter writer(PrintStream stream) {
    return new PrintWriter(
        new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8)), true);
  }

  /** Runs a command, and returns its exit code. */
  public static int run(String[] args, PrintWriter out, PrintWriter err) {
    try {
      if (AmplProtocol.isCall(word -> commandLine().getSubcommands().containsKey(word), args)) {
        String options = System.getenv(AmplProtocol.OPTIONS_VARIABLE);
        return new AmplProtocol(VERSION, options, out, err).run(args);
      }
      if (args.length == 0) {
        throw new IllegalArgumentException(
            "name a command: solve, check, study or list; see fletcher --help");
      }
      // Describing the other commands would only delay a solve.
      CommandLine line =
          args[0].equals("solve") ? commandLine(List.of(SolveCommand.class)) : commandLine();
      ParseResult parsed = line.setOut(out).setErr(err).parseArgs(args);
      return new CommandLine.RunLast().execute(parsed);
    } catch (RuntimeException | OutOfMemoryError thrown) {
      return Failure.of(thrown).report(err, List.of(args).contains("--mpi"));
    } finally {
      out.flush();
      err.flush();
    }
  }

  /** Returns the parser with every command. */
  public static CommandLine commandLine() {
    CommandLine line =
        commandLine(
            List.of(SolveCommand.class, CheckCommand.class, Studies.class, ListCommand.class));
    line.getCommandSpec()
        .usageMessage()
        .footer(
            "",
            "fletcher STUB -AMPL speaks AMPL's solver protocol: it reads STUB.nl and writes"
                + " STUB.sol; see fletcher -?.",
            "Exit code: 0 converged, 1 any other status, 2 bad usage or input, 3 internal error.");
    return line;
  }

  private static CommandLine commandLine(List<Class<?>> commands) {
    var line = new CommandLine(new Main());
    for (Class<?> command : commands) {
      line.addSubcommand(command);
    }
    return line.setExpandAtFiles(false);
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"fletcher " + VERSION};
    }
  }
}
