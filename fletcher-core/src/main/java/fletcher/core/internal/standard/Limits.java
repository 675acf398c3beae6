package fletcher.core.internal.standard;

import fletcher.core.problem.Bounds;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The bounds of the standard form's variables. Without any, it holds no arrays. */
public final class Limits {
  /** No bounds at all. */
  static final Limits NONE = new Limits(new double[0], new double[0]);

  /** A value this far below its typical size is zero in all but name. */
  private static final double NEGLIGIBLE = 1e-6;

  private final double[] lower;
  private final double[] upper;

  private int[] fixed = {};

  private Limits(double[] lower, double[] upper) {
    this.lower = lower;
    this.upper = upper;
  }

  /** Returns the user's bounds, with room for those of the slacks. Collective. */
  static Limits of(Space space, @Nullable Bounds bounds, int variables, int slacks) {
    boolean bounded = slacks > 0;
    if (bounds != null) {

      for (int i = 0; i < variables && !bounded; i++) {
        bounded = Double.isFinite(bounds.lower(i)) || Double.isFinite(bounds.upper(i));
      }
    }
    if (!space.any(bounded)) {
      return NONE;
    }
    Limits limits = new Limits(new double[variables + slacks], new double[variables + slacks]);
    Arrays.fill(limits.lower, Double.NEGATIVE_INFINITY);
    Arrays.fill(limits.upper, Double.POSITIVE_INFINITY);
    for (int i = 0; bounds != null && i < variables; i++) {
      limits.set(i, bounds, i, 1);
    }
    limits.fixed = IntStream.range(0, variables).filter(limits::isFixed).toArray();
    return limits;
  }

  void set(int index, Bounds bounds, int entry, double factor) {
    lower[index] = factor * bounds.lower(entry);
    upper[index] = factor * bounds.upper(entry);
  }

  /** Returns whether there are bounds, on any rank. Otherwise {@link #size} is 0. */
  public boolean exist() {
    return this != NONE;
  }

  public int size() {
    return lower.length;
  }

  public double lower(int index) {
    return lower[index];
  }

  public double upper(int index) {
    return upper[index];
  }

  /** Returns whether the bounds leave the variable no room to move. */
  public boolean isFixed(int index) {
    double width = upper[index] - lower[index];
    return Double.isFinite(width) && width <= 16 * Math.ulp(lower[index]);
  }

  /** Returns the user's variables that have no room. */
  public int[] fixed() {
    return fixed;
  }

  /** Returns the distance from the value to the nearer bound. */
  public double gap(int index, double value) {
    return Math.min(value - lower[index], upper[index] - value);
  }

  /** Returns the nearest value strictly between the bounds, or the value of a fixed variable. */
  public double inside(int index, double value) {
    return isFixed(index)
        ? lower[index]
        : Math.max(Math.nextUp(lower[index]), Math.min(value, Math.nextDown(upper[index])));
  }

  /** Returns the nearest change of x that covers at most the given share of the way to a bound. */
  public double clip(int index, double x, double change, double share) {
    return Math.max(share * (lower[index] - x), Math.min(change, share * (upper[index] - x)));
  }

  /**
   * Moves the leading entries inside by a margin relative to their own value, so that a bound far
   * from a variable leaves it alone. A value that is as good as zero gives way to its typical size.
   */
  void push(double[] x, int count, double margin, IntToDoubleFunction typical) {
    for (int i = 0; i < Math.min(count, lower.length); i++) {
      double own = Math.abs(Math.max(lower[i], Math.min(x[i], upper[i])));
      double size = typical.applyAsDouble(i);
      x[i] =
          keepAway(
              i,
              x[i],
              margin,
              own < NEGLIGIBLE * size ? size : size > 0 ? Math.min(own, size) : own);
    }
  }

  /** Moves the entries from {@code from} on inside, by a margin relative to their typical size. */
  void pushSlacks(double[] x, int from, double margin, IntToDoubleFunction typical) {
    for (int i = from; i < lower.length; i++) {
      x[i] = keepAway(i, x[i], margin, typical.applyAsDouble(i));
    }
  }

  /** Returns the nearest value that keeps a margin, relative to this size or the width. */
  public double keepAway(int i, double value, double margin, double size) {
    double gap = Math.max(Double.MIN_NORMAL, margin * Math.min(size, upper[i] - lower[i]));
    return inside(i, Math.min(Math.max(value, lower[i] + gap), upper[i] - gap));
  }
}
