package fletcher.pde;

import fletcher.pde.internal.io.file.FileErrors;
import fletcher.pde.internal.io.table.NumberTable;
import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.mesh.Plane;
import fletcher.pde.internal.mesh.Points;
import fletcher.pde.internal.problem.statement.Labels;
import fletcher.pde.internal.problem.statement.Readings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Values measured at points: at least one, all finite. Immutable, and whole on every MPI rank. */
public final class Observations {
  /** A point may be this far from a tilted mesh, relative to its extent: three printed digits. */
  private static final double OFF_PLANE = 1e-2;

  private static final String NOISE = "noise";

  final Readings readings;

  /** What was assumed in reading them. */
  final List<String> notices;

  /** Whether x and y were taken from a table that also has z. */
  final boolean droppedZ;

  private Observations(Readings readings, List<String> notices, boolean droppedZ) {
    this.readings = readings;
    this.notices = notices;
    this.droppedZ = droppedZ;
  }

  /** Returns a copy of the points, each a row of 1, 2 or 3 coordinates, and their values. */
  public static Observations of(double[][] points, double[] values) {
    int dimension = Points.dimensionOf("points", points);
    if (values.length != points.length) {
      throw new IllegalArgumentException(
          "values has length " + values.length + ", but there are " + points.length + " points");
    }
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw new IllegalArgumentException("values[" + i + "] must be finite, not " + values[i]);
      }
    }
    double[] coordinates = Arrays.stream(points).flatMapToDouble(Arrays::stream).toArray();
    return new Observations(
        new Readings(
            dimension, coordinates, values.clone(), new double[0], i -> "points[" + i + "]"),
        List.of(),
        false);
  }

  /**
   * Reads the columns {@code x}, {@code y}, {@code z} (as many as the dimension) and {@code value}
   * from a table as spreadsheets export it.
   *
   * <p>Headers may have any order and letter case, and units, which are not converted. The text may
   * be UTF-8, UTF-16 or Windows-1252, separated by commas, semicolons, tabs or spaces, with decimal
   * commas, quoted cells, other columns, empty rows, comments and a title above the header. Without
   * a header the file must have just these columns, in this order. A column {@code noise} gives
   * each value's standard deviation, as {@link #withNoise} does, a column {@code time} or {@code t}
   * its time, and a column {@code experiment} its experiment.
   *
   * @throws IOException naming the file, the line and the cause; if the file can be read in two
   *     ways, naming both
   */
  public static Observations read(Path file, int dimension) throws IOException {
    if (dimension < 1 || dimension > 3) {
      throw new IllegalArgumentException("dimension must be 1, 2 or 3, not " + dimension);
    }
    NumberTable table =
        NumberTable.read(file, List.of(withValue(Plane.AXES.subList(0, dimension))));
    return from(file, table, dimension, point -> point, dimension == 2 && table.hasColumn("z"));
  }

  /**
   * Reads a table like {@link #read(Path, int)}, in the coordinates of a mesh's file: for a mesh in
   * a plane y = constant the columns {@code x} and {@code z}, and for one in a tilted plane all
   * three. A table that lacks them may give the model's {@code x} and {@code y}.
   */
  public static Observations read(Path file, Mesh mesh) throws IOException {
    Plane plane = mesh.provenance().plane();
    if (plane.isHorizontal()) {
      return read(file, mesh.dimension());
    }
    NumberTable table =
        NumberTable.read(
            file, List.of(withValue(plane.axes()), withValue(Plane.AXES.subList(0, 2))));
    if (table.names().size() == 3) {
      return from(file, table, 2, point -> point, false);
    }
    Geometry flat = mesh.geometry();
    double extent = Math.hypot(flat.upper(0) - flat.lower(0), flat.upper(1) - flat.lower(1));
    for (int row = 0; row < table.rowCount(); row++) {
      if (plane.distanceTo(point(table, row)) > OFF_PLANE * extent) {
        throw new IOException(
            "%s, line %s: the point is outside %s".formatted(file, table.line(row), plane));
      }
    }
    return from(file, table, 2, plane::project, false);
  }

  private static List<String> withValue(List<String> axes) {
    return Stream.concat(axes.stream(), Stream.of("value")).toList();
  }

  private static double[] point(NumberTable table, int row) {
    var point = new double[table.names().size() - 1];
    Arrays.setAll(point, axis -> table.get(row, axis));
    return point;
  }

  private static Observations from(
      Path file, NumberTable table, int dimension, UnaryOperator<double[]> toMesh, boolean droppedZ)
      throws IOException {
    int axes = table.names().size() - 1;
    List<String> units =
        IntStream.range(0, axes)
            .mapToObj(table::unit)
            .filter(u -> !u.isEmpty())
            .distinct()
            .toList();
    if (units.size() > 1) {
      throw new IOException(
          "%s: the coordinates have the units %s and %s; give all in the mesh's unit"
              .formatted(file, FileErrors.quote(units.get(0)), FileErrors.quote(units.get(1))));
    }
    var coordinates = new double[table.rowCount() * dimension];
    var values = new double[table.rowCount()];
    var lines = new int[table.rowCount()];
    for (int row = 0; row < values.length; row++) {
      System.arraycopy(toMesh.apply(point(table, row)), 0, coordinates, row * dimension, dimension);
      values[row] = table.get(row, axes);
      lines[row] = table.line(row);
    }
    double[] noise = table.hasDigitsIn(NOISE) ? noise(file, table) : new double[0];
    return new Observations(
            new Readings(dimension, coordinates, values, noise, i -> file + ", line " + lines[i]),
            assumptions(file, table),
            droppedZ)
        .labelled(
            labels(file, table, Labels.NO_TIMES, "time", "t"),
            labels(file, table, Labels.NO_EXPERIMENTS, "experiment"));
  }

  private static List<String> assumptions(Path file, NumberTable table) {
    if (!table.hasHeader()) {
      return List.of(
          "%s has no header, so its columns were taken to be %s."
              .formatted(file, String.join(", ", table.names())));
    }
    if (table.hasDigitsIn(NOISE)) {
      return List.of(
          file + " has noise levels, so its misfit is a sum weighted by them, not a mean.");
    }
    return table.hasColumn(NOISE)
        ? List.of(file + " has no numbers in its column noise, so its misfit is a plain mean.")
        : List.of();
  }

  /** Reads the first of some columns that the table has. */
  private static Labels labels(Path file, NumberTable table, Labels none, String... names) {
    Optional<String> name = Arrays.stream(names).filter(table::hasColumn).findFirst();
    try {
      return name.isPresent() ? Labels.of(column(file, table, name.get())) : none;
    } catch (IOException unreadable) {
      return Labels.lacking("its observations cannot be placed: " + unreadable.getMessage());
    }
  }

  /** Reads one more column of the same rows. */
  private static double[] column(Path file, NumberTable others, String name) throws IOException {
    List<String> names = Stream.concat(others.names().stream(), Stream.of(name)).toList();
    NumberTable table = NumberTable.read(file, List.of(names));
    if (table.rowCount() != others.rowCount()) {
      throw new IOException(file + ": the column " + name + " has other rows than the values");
    }
    return IntStream.range(0, table.rowCount())
        .mapToDouble(row -> table.get(row, names.size() - 1))
        .toArray();
  }

  private static double[] noise(Path file, NumberTable table) throws IOException {
    double[] noise = column(file, table, NOISE);
    for (int row = 0; row < noise.length; row++) {
      if (!isLevel(noise[row])) {
        throw new IOException(
            "%s, line %s: the noise must be positive, but is %s"
                .formatted(file, table.line(row), noise[row]));
      }
    }
    return noise;
  }

  private static boolean isLevel(double noise) {
    return noise > 0 && Double.isFinite(noise + 1 / (noise * noise));
  }

  /**
   * Returns a copy with the standard deviation of the values' errors: one for all, or one for each.
   * {@link Model#fit} then adds half the sum of ((field − value) / noise)², the negative logarithm
   * of the likelihood, in place of a mean.
   */
  public Observations withNoise(double... noise) {
    double[] levels = forEach("noise", noise);
    for (double level : levels) {
      if (!isLevel(level)) {
        throw new IllegalArgumentException("noise must be positive and finite, but is " + level);
      }
    }
    return new Observations(readings.withNoise(levels), notices, droppedZ);
  }

  /**
   * Returns a copy with the time of the measurements: one for all, or one for each. A time need not
   * be the end of a step.
   */
  public Observations atTimes(double... times) {
    for (double time : times) {
      if (!Double.isFinite(time)) {
        throw new IllegalArgumentException("times must be finite, but one is " + time);
      }
    }
    return labelled(Labels.of(forEach("times", times)), readings.experiments());
  }

  /** Returns a copy with the measurements' experiment, from 0: one for all, or one for each. */
  public Observations inExperiments(int... experiments) {
    double[] numbers = Arrays.stream(experiments).asDoubleStream().toArray();
    return labelled(readings.times(), Labels.of(forEach("experiments", numbers)));
  }

  private Observations labelled(Labels times, Labels experiments) {
    return new Observations(readings.withLabels(times, experiments), notices, droppedZ);
  }

  private double[] forEach(String name, double[] given) {
    if (given.length != 1 && given.length != count()) {
      throw new IllegalArgumentException(
          name + " has length " + given.length + ", but there are " + count() + " observations");
    }
    return IntStream.range(0, count()).mapToDouble(i -> given[i % given.length]).toArray();
  }

  /** Returns the number of observations. */
  public int count() {
    return readings.count();
  }

  /** Returns the number of coordinates of a point. */
  public int dimension() {
    return readings.dimension();
  }

  /** Returns a coordinate of observation i along axis 0 (x), 1 (y) or 2 (z). */
  public double coordinate(int i, int axis) {
    return readings.coordinate(
        Objects.checkIndex(i, count()), Objects.checkIndex(axis, dimension()));
  }

  /** Returns the value of observation i. */
  public double value(int i) {
    return readings.value(i);
  }
}
