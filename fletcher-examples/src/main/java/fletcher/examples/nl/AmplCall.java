package fletcher.examples.nl;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A command line as the AMPL Solver Library takes it: flags, a stub, and options.
 *
 * @param stub the .nl file's name without that ending
 */
record AmplCall(Set<String> flags, Optional<String> stub, List<String> options) {
  static final String FROM_SYSTEM = "-AMPL";
  static final String WRITE_SOLUTION = "-s";
  static final String VERSION = "-v";
  static final String LIST_OPTIONS = "-=";
  static final String HELP = "-?";

  /** -e stops the echo of options, of which there is none; -- ends the flags. */
  private static final Set<String> FLAGS =
      Set.of(FROM_SYSTEM, WRITE_SOLUTION, VERSION, LIST_OPTIONS, HELP, "-e", "--");

  static final String USAGE =
      """
      usage: fletcher [-s] STUB[.nl] [-AMPL] [NAME=VALUE]...

      -AMPL  the caller is a modelling system: write STUB.sol
      -s     write STUB.sol, as wantsol=1 does
      -=     list the options
      -v     print the version
      -?     print this; fletcher --help describes the other commands\
      """;

  static AmplCall of(String... arguments) {
    List<String> words = new ArrayList<>(List.of(arguments));
    Set<String> flags = words.stream().filter(FLAGS::contains).collect(Collectors.toSet());
    words.removeAll(flags);
    Optional<String> stub = words.stream().findFirst().map(name -> name.replaceFirst("\\.nl$", ""));
    return new AmplCall(flags, stub, words.stream().skip(1).toList());
  }

  boolean has(String flag) {
    return flags.contains(flag);
  }
}
