package fletcher.core.internal.factor;

import fletcher.core.problem.SparseMatrix;
import java.util.Arrays;

/** The linearized Navier–Stokes equations on the unit square, with Taylor–Hood elements. */
final class Flow {
  private static final int[][][] TRIANGLES = {{{0, 0}, {2, 0}, {2, 2}}, {{0, 0}, {2, 2}, {0, 2}}};
  private static final int ROW = 48;

  private final int side;
  private final int velocities;
  private final int[] counts;
  private final int[] columns;
  private final double[] values;
  private final int firstPressure;

  private Flow(int cells, boolean pinned) {
    side = 2 * cells - 1;
    velocities = 2 * side * side;
    firstPressure = pinned ? 1 : 0;
    counts = new int[velocities + (cells + 1) * (cells + 1) - firstPressure];
    columns = new int[ROW * counts.length];
    values = new double[columns.length];
  }

  static SparseMatrix matrix(int cells, double viscosity, double wind, boolean pinned) {
    var flow = new Flow(cells, pinned);
    for (int cell = 0; cell < cells * cells; cell++) {
      for (int[][] corners : TRIANGLES) {
        flow.addTriangle(cells, 2 * (cell % cells), 2 * (cell / cells), corners, viscosity, wind);
      }
    }
    return flow.build();
  }

  private void addTriangle(
      int cells, int x, int y, int[][] corners, double viscosity, double wind) {
    int[] velocity = new int[6];
    int[] pressure = new int[3];
    double[][] slope = new double[3][];
    for (int a = 0; a < 3; a++) {
      int[] p = corners[a];
      int[] q = corners[(a + 1) % 3];
      int[] r = corners[(a + 2) % 3];
      velocity[a] = node(x + p[0], y + p[1]);
      velocity[3 + a] = node(x + (p[0] + q[0]) / 2, y + (p[1] + q[1]) / 2);
      int vertex = (x + p[0]) / 2 + (cells + 1) * (y + p[1]) / 2 - firstPressure;
      pressure[a] = vertex < 0 ? -1 : velocities + vertex;
      slope[a] = new double[] {cells * (q[1] - r[1]) / 2.0, cells * (r[0] - q[0]) / 2.0};
    }
    double weight = 1.0 / (6 * cells * cells);
    double[] w = {wind * (y - cells) / cells, wind * (cells - x) / cells};
    for (int point = 0; point < 3; point++) {
      double[] l = {1.0 / 6, 1.0 / 6, 1.0 / 6};
      l[point] = 2.0 / 3;
      double[] basis = new double[6];
      double[][] grad = new double[6][2];
      for (int a = 0; a < 3; a++) {
        int b = (a + 1) % 3;
        basis[a] = l[a] * (2 * l[a] - 1);
        basis[3 + a] = 4 * l[a] * l[b];
        for (int d = 0; d < 2; d++) {
          grad[a][d] = (4 * l[a] - 1) * slope[a][d];
          grad[3 + a][d] = 4 * (l[a] * slope[b][d] + l[b] * slope[a][d]);
        }
      }
      for (int a = 0; a < 6; a++) {
        for (int d = 0; d < 2; d++) {
          for (int b = 0; b < 6; b++) {
            double diffusion = viscosity * (grad[a][0] * grad[b][0] + grad[a][1] * grad[b][1]);
            double convection = basis[a] * (w[0] * grad[b][0] + w[1] * grad[b][1]);
            double turn = wind * (2 * d - 1) * basis[a] * basis[b];
            add(velocity[a] + d, velocity[b] + d, weight * (diffusion + convection));
            add(velocity[a] + d, velocity[b] + 1 - d, weight * turn);
          }
          for (int b = 0; b < 3; b++) {
            add(velocity[a] + d, pressure[b], -weight * l[b] * grad[a][d]);
            add(pressure[b], velocity[a] + d, -weight * l[b] * grad[a][d]);
          }
        }
      }
    }
  }

  /** Returns the first of a node's two unknowns, or −2 on the boundary. */
  private int node(int x, int y) {
    return x < 1 || y < 1 || x > side || y > side ? -2 : 2 * (x - 1 + side * (y - 1));
  }

  private void add(int row, int column, double value) {
    if (row >= 0 && column >= 0) {
      int at = ROW * row;
      while (at < ROW * row + counts[row] && columns[at] != column) {
        at++;
      }
      counts[row] = Math.max(counts[row], at + 1 - ROW * row);
      columns[at] = column;
      values[at] += value;
    }
  }

  private SparseMatrix build() {
    int n = counts.length;
    int[] starts = new int[n + 1];
    for (int i = 0; i < n; i++) {
      System.arraycopy(columns, ROW * i, columns, starts[i], counts[i]);
      System.arraycopy(values, ROW * i, values, starts[i], counts[i]);
      starts[i + 1] = starts[i] + counts[i];
    }
    return SparseMatrix.ofRows(
        n, starts, Arrays.copyOf(columns, starts[n]), Arrays.copyOf(values, starts[n]));
  }
}
