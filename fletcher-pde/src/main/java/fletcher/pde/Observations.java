package fletcher.pde;

import fletcher.pde.internal.io.table.Table;
import fletcher.pde.internal.mesh.Points;
import fletcher.pde.internal.problem.Readings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;

/** Values measured at points: at least one, all finite. Immutable, and whole on every MPI rank. */
public final class Observations {
  final Readings readings;

  private Observations(
      int dimension, double[] coordinates, double[] values, IntFunction<String> origin) {
    readings = new Readings(dimension, coordinates, values, origin);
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
    return new Observations(dimension, coordinates, values.clone(), i -> "points[" + i + "]");
  }

  /**
   * Reads the columns {@code x}, {@code y}, {@code z} (as many as the dimension) and {@code value}
   * from a table as spreadsheets export it.
   *
   * <p>Headers may have any order and letter case. The text may be UTF-8, UTF-16 or Windows-1252,
   * separated by commas, semicolons or tabs, with decimal commas, quoted cells, other columns,
   * empty rows and a title above the header.
   *
   * @throws IOException naming the file, the line and the cause; if the file can be read in two
   *     ways, naming both
   */
  public static Observations read(Path file, int dimension) throws IOException {
    if (dimension < 1 || dimension > 3) {
      throw new IllegalArgumentException("dimension must be 1, 2 or 3, not " + dimension);
    }
    var names = new ArrayList<>(List.of("x", "y", "z").subList(0, dimension));
    names.add("value");
    Table table = Table.read(file, names);
    var coordinates = new double[table.rowCount() * dimension];
    Arrays.setAll(coordinates, i -> table.get(i / dimension, i % dimension));
    var values = new double[table.rowCount()];
    Arrays.setAll(values, i -> table.get(i, dimension));
    var lines = new int[table.rowCount()];
    Arrays.setAll(lines, table::line);
    return new Observations(dimension, coordinates, values, i -> file + ", line " + lines[i]);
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
