package fletcher.pde.internal.problem.discrete;

import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.problem.statement.Readings;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The readings that lie in a rank's cells, in their order, with their places there. */
public final class LocalReadings {
  private final int width;
  private final int[] readings;
  private final int[] cells;
  private final double[] weights;

  /**
   * Locates the readings, which every rank gives alike. Collective.
   *
   * @throws IllegalArgumentException on every rank, naming the first that is outside the mesh
   */
  public LocalReadings(Readings all, LocalMesh mesh) {
    width = mesh.dimension() + 1;
    IntStream.Builder found = IntStream.builder();
    IntStream.Builder holders = IntStream.builder();
    DoubleStream.Builder places = DoubleStream.builder();
    mesh.geometry()
        .locateAll(
            all.coordinates(),
            (reading, cell, lambda) -> {
              if (cell < 0) {
                throw new IllegalArgumentException(all.describe(reading) + " is outside the mesh");
              }
              if (mesh.localCell(cell) >= 0) {
                found.add(reading);
                holders.add(mesh.localCell(cell));
                for (double weight : lambda) {
                  places.add(weight);
                }
              }
            });
    readings = found.build().toArray();
    cells = holders.build().toArray();
    weights = places.build().toArray();
  }

  public int count() {
    return readings.length;
  }

  /** Returns a local reading's number among all. */
  public int reading(int i) {
    return readings[i];
  }

  public int cell(int i) {
    return cells[i];
  }

  /** Returns its barycentric coordinates. */
  public double[] weights(int i) {
    return Arrays.copyOfRange(weights, i * width, (i + 1) * width);
  }
}
