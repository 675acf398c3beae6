package fletcher.core.posterior;

import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Some entries of this rank's slice of x. Over all ranks they are numbered one rank after another.
 */
final class VariableSet {
  /** How many there are on all ranks. */
  final long total;

  private final int[] places;
  private final int length;
  private final long first;

  /** Collective. */
  VariableSet(Space space, int[] places, int length) {
    this.places = places;
    this.length = length;
    double[] counts = new double[space.communicator().size()];
    counts[space.communicator().rank()] = places.length;
    space.communicator().sum(counts, counts.length);
    total = (long) Arrays.stream(counts).sum();
    first = (long) Arrays.stream(counts, 0, space.communicator().rank()).sum();
  }

  /** Returns all entries of a slice. Collective. */
  static VariableSet all(Space space, int length) {
    return new VariableSet(space, IntStream.range(0, length).toArray(), length);
  }

  /** Returns this rank's slice of the vector that is 1 at the place with a number. */
  double[] unit(long number) {
    double[] unit = new double[length];
    if (number >= first && number < first + places.length) {
      unit[places[(int) (number - first)]] = 1;
    }
    return unit;
  }

  /** Returns the entries of x at the places. */
  double[] of(double[] x) {
    double[] values = new double[places.length];
    Arrays.setAll(values, i -> x[places[i]]);
    return values;
  }

  /** Adds a multiple of the values to the entries at the places, and returns x. */
  double[] add(double factor, double[] values, double[] x) {
    for (int i = 0; i < places.length; i++) {
      x[places[i]] += factor * values[i];
    }
    return x;
  }

  /** Returns the vector that has the values at the places, and zeros elsewhere. */
  double[] spread(double[] values) {
    return add(1, values, new double[length]);
  }

  /** Sets the entries at the places. */
  void fill(double value, double[] x) {
    for (int place : places) {
      x[place] = value;
    }
  }
}
