package fletcher.examples.nl;

import fletcher.core.run.Options;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The name=value options that a modelling system passes. */
final class AmplSettings {
  /** A name or a value: in either kind of quotes, or up to a blank or an equals sign. */
  private static final Pattern WORD = Pattern.compile("\"([^\"]*)\"|'([^']*)'|[^\\s=\"']+");

  /** Ipopt prints its iterations from this print_level on, and knows none above the last. */
  private static final int IPOPT_PRINTS = 5;

  private static final int LAST_LEVEL = 12;
  private static final String OPTIONS_FILE = "option_file_name";
  private static final long LARGEST_OPTIONS_FILE = 1 << 20;

  /** The bits of wantsol, from the lowest. */
  enum Wish {
    FILE,
    VARIABLES,
    MULTIPLIERS,
    NO_MESSAGE
  }

  private enum Keyword {
    MAX_ITER("the limit on iterations"),
    OUTLEV("1 (default) prints a line per iteration; 0 does not"),
    RELAX_INTEGERS("1 treats integer variables as continuous; 0 (default) refuses them"),
    TIME_LIMIT("the limit on wall time, in seconds"),
    TOL("the relative tolerance"),
    VIOLATION_TOL("the largest absolute violation of a solved point"),
    WANTSOL("without -AMPL, the sum of: 1 write .sol, 2 print x, 4 print duals, 8 no message");

    private final String help;

    Keyword(String help) {
      this.help = help;
    }

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Ipopt's names for options that we have too. */
  private static final Map<String, Keyword> SYNONYMS =
      Map.of(
          "maxit", Keyword.MAX_ITER,
          "print_level", Keyword.OUTLEV,
          "max_cpu_time", Keyword.TIME_LIMIT,
          "max_wall_time", Keyword.TIME_LIMIT,
          "constr_viol_tol", Keyword.VIOLATION_TOL);

  private final Map<Keyword, Double> values = new EnumMap<>(Keyword.class);
  private final Set<String> ignored = new TreeSet<>();

  /** Returns a line for each option. */
  static List<String> help() {
    return Arrays.stream(Keyword.values())
        .map(keyword -> String.format(Locale.ROOT, "%-16s%s", keyword.word(), keyword.help))
        .toList();
  }

  /**
   * Takes options as {@code name=value} or {@code name value}. They replace earlier ones.
   *
   * @param source where the text came from, for messages
   * @throws IllegalArgumentException for an unknown name or a value out of range
   */
  void add(List<String> texts, String source) throws IOException {
    var words = new ArrayList<String>();
    for (String text : texts) {
      // Pyomo passes a path with blanks as one argument, without quotes.
      boolean isPath = text.matches("(output_file|" + OPTIONS_FILE + ")=[^=\"']+");
      words.addAll(isPath ? List.of(text.split("=", -1)) : words(text));
    }
    set(words, source, true);
  }

  private static List<String> words(String text) {
    return WORD.matcher(text)
        .results()
        .map(word -> word.group(word.group(1) != null ? 1 : word.group(2) != null ? 2 : 0))
        .flatMap(word -> holdsOptions(word) ? words(word).stream() : Stream.of(word))
        .toList();
  }

  /** Some shells keep the quotes around a whole list of options. */
  private static boolean holdsOptions(String quoted) {
    String[] parts = quoted.strip().split("\\s+", 2);
    return quoted.contains("=") || (parts.length > 1 && keyword(parts[0]).isPresent());
  }

  private void set(List<String> words, String source, boolean mayNameFile) throws IOException {
    for (Iterator<String> rest = words.iterator(); rest.hasNext(); ) {
      String given = rest.next();
      String name = given.toLowerCase(Locale.ROOT);
      Optional<Keyword> keyword = keyword(name);
      if (keyword.isEmpty() && !name.equals(OPTIONS_FILE) && !IpoptOptions.has(name)) {
        throw unknown(given, source);
      }
      String option = "option " + NlInput.printable(name) + " " + source;
      if (!rest.hasNext()) {
        throw new IllegalArgumentException(option + " has no value");
      }
      String value = rest.next();
      if (keyword.isPresent()) {
        double number = checked(keyword.get(), value, option);
        values.put(keyword.get(), name.equals("print_level") && number < IPOPT_PRINTS ? 0 : number);
      } else if (name.equals(OPTIONS_FILE) && mayNameFile) {
        set(wordsIn(Path.of(value), option), "in " + value, false);
      } else {
        ignored.add(name);
      }
    }
  }

  private static List<String> wordsIn(Path file, String option) throws IOException {
    if (!Files.isRegularFile(file) || Files.size(file) > LARGEST_OPTIONS_FILE) {
      throw new IOException(option + ": " + file + " is no file of at most 1 MiB");
    }
    String text = new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
    return words(text.replaceAll("\ufeff|#.*", ""));
  }

  private static double checked(Keyword keyword, String word, String option) {
    double value = number(word);
    boolean whole = value >= 0 && value == (int) value;
    boolean valid =
        switch (keyword) {
          case MAX_ITER -> whole;
          case OUTLEV -> whole && value <= LAST_LEVEL;
          case WANTSOL -> whole && value < 1 << Wish.values().length;
          case RELAX_INTEGERS -> value == 0 || value == 1;
          case TIME_LIMIT, TOL, VIOLATION_TOL -> value > 0 && Double.isFinite(value);
        };
    if (!valid) {
      throw new IllegalArgumentException(
          "%s must be %s, but is '%s'".formatted(option, range(keyword), NlInput.printable(word)));
    }
    return value;
  }

  /** Names the options that were taken and have no effect. */
  Optional<String> notice() {
    return ignored.isEmpty()
        ? Optional.empty()
        : Optional.of("These options of Ipopt are ignored: " + String.join(", ", ignored) + ".");
  }

  @SuppressWarnings("EnumOrdinal") // The order is that of the bits.
  boolean wants(Wish wish) {
    return (values.getOrDefault(Keyword.WANTSOL, 0.0).intValue() & (1 << wish.ordinal())) != 0;
  }

  boolean relaxesIntegers() {
    return values.getOrDefault(Keyword.RELAX_INTEGERS, 0.0) == 1;
  }

  boolean printsIterations() {
    return values.getOrDefault(Keyword.OUTLEV, 1.0) > 0;
  }

  Options applyTo(Options defaults) {
    Options options = defaults;
    for (Map.Entry<Keyword, Double> entry : values.entrySet()) {
      double value = entry.getValue();
      options =
          switch (entry.getKey()) {
            case MAX_ITER -> options.withIterationLimit((int) value);
            case TIME_LIMIT -> options.withTimeLimit(Duration.ofNanos((long) (value * 1e9)));
            case TOL -> options.withTolerance(value);
            case VIOLATION_TOL -> options.withViolationTolerance(value);
            case OUTLEV, RELAX_INTEGERS, WANTSOL -> options;
          };
    }
    return options;
  }

  private static Optional<Keyword> keyword(String name) {
    return Arrays.stream(Keyword.values())
        .filter(keyword -> keyword.word().equals(name))
        .findFirst()
        .or(() -> Optional.ofNullable(SYNONYMS.get(name)));
  }

  private static IllegalArgumentException unknown(String word, String source) {
    String known =
        Arrays.stream(Keyword.values()).map(Keyword::word).collect(Collectors.joining(", "));
    return new IllegalArgumentException(
        "unknown option '%s' %s; the options are %s"
            .formatted(NlInput.printable(word), source, known));
  }

  private static String range(Keyword keyword) {
    return switch (keyword) {
      case MAX_ITER -> "a whole number from 0 to " + Integer.MAX_VALUE;
      case OUTLEV -> "a whole number from 0 to " + LAST_LEVEL;
      case WANTSOL -> "a sum of 1, 2, 4 and 8";
      case RELAX_INTEGERS -> "0 or 1";
      case TIME_LIMIT, TOL, VIOLATION_TOL -> "a positive number";
    };
  }

  private static double number(String word) {
    try {
      return Double.parseDouble(word);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }
}
