package fletcher.core.internal.check;

import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntToDoubleFunction;

/** Collects the findings, the same on every rank. Adding one is collective. */
final class Ledger {
  private final Space space;
  private final Map<String, Finding> findings = new LinkedHashMap<>();

  Ledger(Space space) {
    this.space = space;
  }

  /** Returns a product, and notes if the operator breaks the rules for its two arrays. */
  double[] product(String part, Operator operator, double[] in, int length) {
    double[] copy = in.clone();
    double[] out = new double[length];
    Arrays.fill(out, Double.NaN);
    operator.apply(copy, out);
    require(part, Arrays.equals(copy, in), "changes its argument");
    require(
        part,
        Arrays.stream(out).allMatch(Double::isFinite),
        "leaves NaN or infinity in out, whose every entry it must overwrite");
    return out;
  }

  void require(String part, boolean holds, String fault) {
    boolean fails = space.any(!holds);
    note(part, fails ? Double.POSITIVE_INFINITY : 0, fails ? fault : "");
  }

  /** Compares two numbers that are the same on every rank. */
  void compare(String part, String claim, double left, double right, double size, double allowed) {
    double difference = Math.abs(left - right);
    note(
        part,
        difference / (size + Double.MIN_NORMAL),
        difference <= allowed ? "" : format("%s: %.9g against %.9g", claim, left, right));
  }

  /** Compares two vectors, and names the entry that is furthest beyond what it is allowed. */
  void compare(
      String part, String claim, double[] actual, double[] expected, IntToDoubleFunction allowed) {
    double difference = 0;
    double excess = 0;
    double allowance = 0;
    int worst = 0;
    for (int i = 0; i < actual.length; i++) {
      double gap = Math.abs(actual[i] - expected[i]);
      double ratio = gap / (allowed.applyAsDouble(i) + Double.MIN_NORMAL);
      allowance = Math.max(allowance, allowed.applyAsDouble(i));
      if (gap > difference) {
        difference = gap;
      }
      if (ratio > excess) {
        excess = ratio;
        worst = i;
      }
    }
    double size = Math.max(space.maxAbs(actual), space.maxAbs(expected)) + Double.MIN_NORMAL;
    double largest = space.max(excess);
    String fault = largest > 1 ? describe(excess == largest, worst, actual, expected) : "";
    // Along a direction of the null space both vectors are noise, and their ratio says nothing.
    boolean isNoise = size <= space.max(allowance) && fault.isEmpty();
    note(
        part,
        isNoise ? 0 : space.max(difference) / size,
        fault.isEmpty() ? "" : claim + ": " + fault);
  }

  private String describe(boolean here, int index, double[] actual, double[] expected) {
    int rank = space.communicator().rank();
    int owner = (int) space.max(here ? rank : -1);
    double[] entry =
        rank == owner ? new double[] {index, actual[index], expected[index]} : new double[3];
    space.communicator().sum(entry, entry.length);
    String where = space.communicator().size() > 1 ? " on rank " + owner : "";
    return format("%.9g against %.9g in entry %.0f%s", entry[1], entry[2], entry[0], where);
  }

  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }

  private void note(String part, double error, String fault) {
    findings.merge(
        part,
        new Finding(part, Double.isNaN(error) ? Double.POSITIVE_INFINITY : error, fault),
        (old, next) ->
            new Finding(
                part, Math.max(old.error(), next.error()), (old.passed() ? next : old).fault()));
  }

  /** Returns whether a part was tested and nothing was found wrong. */
  boolean trusts(String part) {
    Finding finding = findings.get(part);
    return finding != null && finding.passed();
  }

  List<Finding> findings() {
    return List.copyOf(findings.values());
  }
}
