package fletcher.core.internal.standard;

import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Finds a typical size for each variable of a problem that has said nothing of its units. A
 * variable's size is that of its start. Where that is zero or as good as zero, it is the least move
 * that changes f or a constraint by the size of that function's other terms, so sizes spread from
 * variable to variable. Every step here commutes with a change of units.
 */
final class TypicalSizes {
  /** A start this far below the move that would be felt says nothing of the variable's size. */
  private static final double NEGLIGIBLE = 1e-4;

  /** Sizes spread by one constraint a round; a round by probes costs a few dozen products. */
  private static final int MOST_ROUNDS = 100;

  private static final int MOST_PROBED_ROUNDS = 4;

  private final Space space;
  private final Limits limits;
  private final Magnitudes magnitudes;
  private final Noise noise;
  private final double[] x;
  private final double[] sizes;
  private final boolean[] settled;
  private final double[] distances;
  private final double[] gradient;
  private final double[] curvature;
  private final double objective;

  TypicalSizes(StandardForm form, Site start, Magnitudes magnitudes) {
    this.magnitudes = magnitudes;
    space = form.space();
    limits = form.limits();
    noise = new Noise(space);
    x = start.x();
    int n = form.userVariables();
    sizes = new double[n];
    settled = new boolean[n];
    gradient = new double[n];
    start.user().gradient(gradient);
    for (int i = 0; i < n; i++) {
      settled[i] = form.givenScale(i) > 0;
      sizes[i] =
          settled[i] ? form.givenScale(i) : Math.abs(x[i]) > Double.MIN_NORMAL ? Math.abs(x[i]) : 0;
      sizes[i] = Math.max(sizes[i], form.earlierSize(i));
      gradient[i] = isFixed(i) ? 0 : Magnitudes.of(gradient[i]);
    }
    distances = new double[form.constraints()];
    start.user().constraints(distances);
    Arrays.setAll(distances, j -> form.rows.distance(j, distances[j]));
    curvature = magnitudes.curvature(1, new double[distances.length]);
    objective = Magnitudes.of(start.user().objective());
  }

  private boolean isFixed(int i) {
    return limits.exist() && limits.isFixed(i);
  }

  /** Returns the sizes, all positive. Collective. */
  double[] find() {
    spread(termOfObjective());
    if (fillUnknown(this::reachOfBounds)) {
      spread(termOfObjective());
    }
    // The problem is homogeneous as far as can be seen, so only the ratios of the sizes matter.
    spread(termOfObjective() > 0 ? termOfObjective() : 1);
    fillUnknown(i -> 1);
    return sizes;
  }

  /** Returns the size of a typical term of f, or 0 if f shows none. Collective. */
  double termOfObjective() {
    double term = rootMeanSquare(this::term);
    double newton =
        rootMeanSquare(
            i -> curvature[i] > 0 ? gradient[i] * reach(i, gradient[i] / curvature[i]) : 0);
    return term > 0 ? Math.max(term, Math.min(newton, objective)) : newton > 0 ? newton : objective;
  }

  /** Returns how many terms of that size f has, counting the smaller ones by their share. */
  double termCount() {
    double sum =
        IntStream.range(0, sizes.length).filter(i -> !isFixed(i)).mapToDouble(this::term).sum();
    return Magnitudes.of(space.sum(sum) / termOfObjective());
  }

  private double term(int i) {
    return sizes[i] * (gradient[i] + curvature[i] * sizes[i]);
  }

  private double rootMeanSquare(IntToDoubleFunction entry) {
    double sum = 0;
    int count = 0;
    for (int i = 0; i < sizes.length; i++) {
      double value = isFixed(i) ? 0 : Magnitudes.of(entry.applyAsDouble(i));
      sum += value * value;
      count += value > 0 ? 1 : 0;
    }
    return Math.sqrt(space.sum(sum) / Math.max(1, space.sum(count)));
  }

  private void spread(double firstTerm) {
    double term = firstTerm;
    int rounds = magnitudes.isExact() ? MOST_ROUNDS : MOST_PROBED_ROUNDS;
    while (rounds-- > 0 && hasUnsettled() && spreadOnce(term)) {
      term = term > 0 ? term : termOfObjective();
    }
  }

  private boolean hasUnsettled() {
    return space.any(IntStream.range(0, sizes.length).anyMatch(i -> !settled[i]));
  }

  /** Returns whether any variable got a new size. */
  private boolean spreadOnce(double term) {
    double[] shares = magnitudes.rows(sizes);
    for (int j = 0; j < shares.length; j++) {
      double size = Math.hypot(shares[j], distances[j]);
      // A row such as x = 0 has one term, which has nothing to be measured against.
      boolean lone = Math.abs(shares[j] - distances[j]) <= 1e-12 * distances[j];
      shares[j] = lone ? 0 : Magnitudes.of(1 / size);
    }
    double[] slopes = magnitudes.columns(shares);
    double[] bends = magnitudes.curvature(0, noise.fill(j -> shares[j], new double[shares.length]));
    // The entries of a field pass through zero, and a Krylov method pays for uneven sizes.
    // Without curvature, though, a small slope would pass for a large size.
    double negligible = !magnitudes.hasHessian() ? 0 : magnitudes.isExact() ? NEGLIGIBLE : 1;
    boolean changed = false;
    for (int i = 0; i < sizes.length; i++) {
      double ofObjective =
          term > 0 ? Math.hypot(gradient[i] / term, Math.sqrt(curvature[i] / term)) : 0;
      double felt =
          Magnitudes.of(1 / Math.hypot(ofObjective, Math.hypot(slopes[i], Math.sqrt(bends[i]))));
      if (!settled[i] && felt > 0) {
        settled[i] = true;
        felt = reach(i, felt);
        if (sizes[i] <= negligible * felt) {
          sizes[i] = felt;
          changed = true;
        }
      }
      settled[i] |= sizes[i] > 0;
    }
    return space.any(changed);
  }

  /** Shortens a move to what the bounds allow. */
  private double reach(int i, double move) {
    double width = limits.exist() ? limits.upper(i) - limits.lower(i) : move;
    return Math.min(move, width);
  }

  /** Returns the distance to the nearer bound that is not zero, or 0 if there is none. */
  private double reachOfBounds(int i) {
    if (!limits.exist()) {
      return 0;
    }
    double lower = Magnitudes.of(limits.lower(i));
    double upper = Magnitudes.of(limits.upper(i));
    return lower > 0 && upper > 0 ? Math.min(lower, upper) : Math.max(lower, upper);
  }

  private boolean fillUnknown(IntToDoubleFunction size) {
    boolean changed = false;
    for (int i = 0; i < sizes.length; i++) {
      if (sizes[i] == 0) {
        sizes[i] = size.applyAsDouble(i);
        settled[i] = sizes[i] > 0;
        changed |= settled[i];
      }
    }
    return space.any(changed);
  }
}
