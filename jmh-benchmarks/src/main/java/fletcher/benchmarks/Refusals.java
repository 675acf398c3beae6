package fletcher.benchmarks;

import picocli.CommandLine;

/** Makes a command report bad input in one line, without a stack trace. */
final class Refusals {
  private Refusals() {}

  static CommandLine briefly(Object command) {
    return new CommandLine(command)
        .setExecutionExceptionHandler(
            (failure, line, parsed) -> {
              if (!(failure instanceof IllegalArgumentException)) {
                throw failure;
              }
              line.getErr().println(line.getCommandName() + ": " + failure.getMessage());
              return CommandLine.ExitCode.USAGE;
            });
  }
}
