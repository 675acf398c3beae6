package fletcher.core.internal.check;

import fletcher.core.problem.Bounds;
import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Seeded points and directions that stay within the bounds and follow each variable's size. */
final class Directions {
  /** Up to this many variables, each is also tested alone. */
  private static final int FEW_VARIABLES = 12;

  /** A smaller value says nothing of a variable's unit. */
  private static final double ZERO = 1e-30;

  /** A named direction. */
  record Direction(String name, double[] v) {}

  private final Space space;
  private final @Nullable Bounds bounds;
  private final SplittableRandom random;
  private final double[] centre;
  private final double[] sizes;

  Directions(Problem problem, Space space, double[] x) {
    this.space = space;
    bounds = problem.variableBounds().orElse(null);
    if (bounds != null && bounds.size() != x.length) {
      throw new IllegalArgumentException(
          "variableBounds has size "
              + bounds.size()
              + ", but there are "
              + x.length
              + " variables");
    }
    random = new SplittableRandom(space.communicator().rank());
    centre = new double[x.length];
    sizes = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      centre[i] = Math.max(lower(i), Math.min(upper(i), x[i]));
      sizes[i] =
          Math.min(Math.abs(centre[i]) > ZERO ? Math.abs(centre[i]) : 1, upper(i) - lower(i));
    }
  }

  private double lower(int i) {
    return bounds == null ? Double.NEGATIVE_INFINITY : bounds.lower(i);
  }

  private double upper(int i) {
    return bounds == null ? Double.POSITIVE_INFINITY : bounds.upper(i);
  }

  /** Returns a point off the bounds, about the given share of each variable's size away. */
  double[] point(double share) {
    double[] x = new double[centre.length];
    for (int i = 0; i < x.length; i++) {
      boolean onBound = centre[i] == lower(i) || centre[i] == upper(i);
      double move =
          (onBound ? Math.max(share, 1e-3) : share) * sizes[i] * random.nextDouble(1, 1.5);
      x[i] = upper(i) - centre[i] > 2 * move ? centre[i] + move : centre[i] - move;
    }
    return x;
  }

  /** Returns entries of either sign and of size between ½ and 1. */
  double[] rough(int length) {
    double[] v = new double[length];
    for (int i = 0; i < length; i++) {
      v[i] = random.nextDouble(0.5, 1) * (random.nextBoolean() ? 1 : -1);
    }
    return v;
  }

  /** Returns the direction of positive entries along which every step stays within the bounds. */
  double[] even(double[] x) {
    double[] v = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      double room = Math.min(x[i] - lower(i), upper(i) - x[i]);
      v[i] = Math.min(sizes[i], 0.5 * room / Differences.LARGEST_STEP);
    }
    return v;
  }

  double[] randomDirection(double[] x) {
    double[] v = even(x);
    space.multiply(rough(x.length), v, v);
    return v;
  }

  /**
   * Returns the directions to test. On a fine mesh the highest derivatives drown all other terms
   * along a random direction, but vanish along an even one; and the state's terms drown those of
   * the control unless it moves alone.
   */
  List<Direction> directions(double[] x, int constraints) {
    List<Direction> directions = new ArrayList<>();
    double[] even = even(x);
    if (space.communicator().size() == 1 && x.length <= FEW_VARIABLES) {
      for (int i = 0; i < x.length; i++) {
        double[] v = new double[x.length];
        v[i] = even[i];
        directions.add(new Direction("variable " + i, v));
      }
    }
    directions.add(new Direction("a random direction", randomDirection(x)));
    directions.add(new Direction("all variables", even));
    if (space.any(constraints > 0) && space.any(constraints < x.length)) {
      double[] v = even.clone();
      Arrays.fill(v, 0, Math.min(constraints, x.length), 0);
      directions.add(new Direction("the variables after the first m", v));
    }
    return directions;
  }
}
