package fletcher.pde.internal.space;

import fletcher.pde.internal.mesh.CellFinder;
import java.util.stream.IntStream;

/** Where some points lie in this rank's cells, for reading functions there. */
final class Places {
  /** The coordinates of numbered points. */
  interface Positions {
    double coordinate(int point, int axis);
  }

  private final FunctionSpace space;
  private final int width;
  private final int[] cells;
  private final double[] lambdas;

  Places(FunctionSpace space, CellFinder finder, int count, Positions positions) {
    this.space = space;
    width = space.mesh().dimension() + 1;
    cells = new int[count];
    lambdas = new double[Math.multiplyExact(count, width)];
    var point = new double[width - 1];
    var lambda = new double[width];
    for (int i = 0; i < count; i++) {
      for (int axis = 0; axis < point.length; axis++) {
        point[axis] = positions.coordinate(i, axis);
      }
      cells[i] = finder.find(point, lambda);
      System.arraycopy(lambda, 0, lambdas, i * width, width);
    }
  }

  /** Returns the global number of each point's cell, or infinity if it is in no local one. */
  double[] globalCells() {
    return IntStream.of(cells)
        .mapToDouble(
            cell -> cell < 0 ? Double.POSITIVE_INFINITY : (double) space.mesh().globalCell(cell))
        .toArray();
  }

  /** Returns the points in no local cell, or with a barycentric coordinate of at most the least. */
  int[] doubtful(double least) {
    IntStream.Builder found = IntStream.builder();
    for (int i = 0; i < cells.length; i++) {
      boolean doubtful = cells[i] < 0;
      for (int k = i * width; k < (i + 1) * width; k++) {
        doubtful |= lambdas[k] <= least;
      }
      if (doubtful) {
        found.add(i);
      }
    }
    return found.build().toArray();
  }

  /** Returns a function's value at each point, and 0 for those in no local cell. */
  double[] valuesOf(double[] values) {
    var lambda = new double[width];
    var result = new double[cells.length];
    for (int i = 0; i < cells.length; i++) {
      System.arraycopy(lambdas, i * width, lambda, 0, width);
      result[i] = cells[i] < 0 ? 0 : space.valueAt(values, cells[i], lambda);
    }
    return result;
  }
}
