package fletcher.pde.internal.problem.statement;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/**
 * Values measured at points.
 *
 * @param coordinates those of one point after another
 * @param noise the standard deviation of each value, or empty if none is known
 * @param origin says where a reading came from, such as a file and a line
 */
public record Readings(
    int dimension,
    double[] coordinates,
    double[] values,
    double[] noise,
    IntFunction<String> origin,
    Labels times,
    Labels experiments) {
  /** Makes readings that belong to no time and no experiment. */
  public Readings(
      int dimension,
      double[] coordinates,
      double[] values,
      double[] noise,
      IntFunction<String> origin) {
    this(dimension, coordinates, values, noise, origin, Labels.NO_TIMES, Labels.NO_EXPERIMENTS);
  }

  public Readings withCoordinates(double[] moved) {
    return new Readings(dimension, moved, values, noise, origin, times, experiments);
  }

  public Readings withNoise(double[] levels) {
    return new Readings(dimension, coordinates, values, levels, origin, times, experiments);
  }

  public Readings withLabels(Labels when, Labels where) {
    return new Readings(dimension, coordinates, values, noise, origin, when, where);
  }

  public int count() {
    return values.length;
  }

  public double coordinate(int i, int axis) {
    return coordinates[i * dimension + axis];
  }

  public double value(int i) {
    return values[i];
  }

  public boolean hasNoise() {
    return noise.length > 0;
  }

  /** Returns a reading's weight in a misfit, relative to the others. */
  public double precision(int i) {
    return hasNoise() ? 1 / (noise[i] * noise[i]) : 1;
  }

  /** Names reading i for a message, as in {@code data.csv, line 7: the point (1.1, 0.5)}. */
  public String describe(int i) {
    return Arrays.stream(coordinates, i * dimension, (i + 1) * dimension)
        .mapToObj(Double::toString)
        .collect(Collectors.joining(", ", origin.apply(i) + ": the point (", ")"));
  }
}
