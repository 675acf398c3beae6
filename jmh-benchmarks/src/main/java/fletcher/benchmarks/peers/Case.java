package fletcher.benchmarks.peers;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One bundled problem at one size, in the words of each solver's command line. */
record Case(
    String problem,
    int cells,
    Map<String, Double> values,
    @Nullable Double controlMin,
    @Nullable Double controlMax) {

  /** The cases of the performance page. */
  static final List<Case> STANDARD =
      List.of(
          new Case("poisson-boltzmann", 400, Map.of(), null, null),
          new Case("poisson-boltzmann", 800, Map.of(), null, null),
          new Case("poisson-boltzmann", 1600, Map.of(), null, null),
          new Case("poisson-boltzmann", 400, Map.of(), 0.0, 100.0),
          new Case("inverse-poisson", 512, Map.of(), 0.5, null),
          new Case("burgers", 131072, Map.of("amplitude", 0.5), null, null),
          new Case("cavity", 64, Map.of(), null, null),
          new Case("heat", 64, Map.of(), null, null));

  List<String> fletcherArguments() {
    List<String> words = new ArrayList<>(List.of(problem, "--cells", Integer.toString(cells)));
    new TreeMap<>(values)
        .forEach((name, value) -> words.addAll(List.of("--set", name + "=" + text(value))));
    add(words, "--control-min", controlMin);
    add(words, "--control-max", controlMax);
    return words;
  }

  List<String> peerArguments() {
    List<String> words = new ArrayList<>(List.of(problem, "--cells", Integer.toString(cells)));
    new TreeMap<>(values).forEach((name, value) -> add(words, "--" + name, value));
    add(words, "--z-min", controlMin);
    add(words, "--z-max", controlMax);
    return words;
  }

  boolean hasBounds() {
    return controlMin != null || controlMax != null;
  }

  /** Returns the same problem at a size that takes no time. */
  Case tiny() {
    return new Case(problem, 8, values, controlMin, controlMax);
  }

  /** Returns whether two minima agree: to 1e-6, or to 1e-5 with bounds, or to 1e-12 absolutely. */
  boolean agree(double first, double second) {
    double relative = hasBounds() || problem.equals("heat-sink") ? 1e-5 : 1e-6;
    return Math.abs(first - second) <= Math.max(relative * Math.abs(first), 1e-12);
  }

  private static void add(List<String> words, String flag, @Nullable Double value) {
    if (value != null) {
      words.addAll(List.of(flag, text(value)));
    }
  }

  private static String text(double value) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }

  @Override
  public String toString() {
    return String.join(" ", fletcherArguments());
  }
}
