package fletcher.pde.internal.problem;

import fletcher.pde.internal.mesh.LocalMesh;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The readings that lie in a rank's cells, in their order, with their places there. */
final class LocalReadings {
  private final int width;
  private final int[] readings;
  private final int[] cells;
  private final double[] weights;

  /**
   * Locates the readings, which every rank gives alike. Collective.
   *
   * @throws IllegalArgumentException on every rank, naming the first that is outside the mesh
   */
  LocalReadings(Readings all, LocalMesh mesh) {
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

  int count() {
    return readings.length;
  }

  /** Returns a local reading's number among all. */
  int reading(int i) {
    return readings[i];
  }

  int cell(int i) {
    return cells[i];
  }

  /** Returns its barycentric coordinates. */
  double[] weights(int i) {
    return Arrays.copyOfRange(weights, i * width, (i + 1) * width);
  }
}
