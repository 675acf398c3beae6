package fletcher.pde;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A quadratic program in the nodal values of two P1 fields on triangles, u and then z, with its own
 * assembly and a dense active-set solver.
 */
final class DenseProgram {
  private static final class Row {
    double[] entries;
    double lower;
    double upper;
    double held;
    double multiplier;
  }

  final int nodes;
  final double[][] mass;
  final double[][] stiffness;
  final double[][] boundaryMass;
  private final double[][] hessian;
  private final double[] slope;
  private final List<Row> rows = new ArrayList<>();

  /** Takes a mesh of the unit square. */
  DenseProgram(Mesh mesh) {
    nodes = mesh.nodeCount();
    mass = new double[nodes][nodes];
    stiffness = new double[nodes][nodes];
    boundaryMass = new double[nodes][nodes];
    hessian = new double[2 * nodes][2 * nodes];
    slope = new double[2 * nodes];
    for (long cell = 0; cell < mesh.cellCount(); cell++) {
      int[] c = mesh.corners(cell);
      var e = new double[3][2];
      for (int k = 0; k < 3; k++) {
        int from = c[(k + 1) % 3];
        int to = c[(k + 2) % 3];
        Arrays.setAll(e[k], axis -> mesh.coordinate(to, axis) - mesh.coordinate(from, axis));
        for (int axis = 0; axis < 2; axis++) {
          double side = mesh.coordinate(from, axis);
          if (e[k][axis] == 0 && (side == 0 || side == 1)) {
            double length = Math.abs(e[k][1 - axis]);
            boundaryMass[from][from] += length / 3;
            boundaryMass[to][to] += length / 3;
            boundaryMass[from][to] += length / 6;
            boundaryMass[to][from] += length / 6;
          }
        }
      }
      double area = Math.abs(e[0][0] * e[1][1] - e[0][1] * e[1][0]) / 2;
      for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
          mass[c[i]][c[j]] += area / (i == j ? 6 : 12);
          stiffness[c[i]][c[j]] += (e[i][0] * e[j][0] + e[i][1] * e[j][1]) / (4 * area);
        }
      }
    }
  }

  boolean isOnBoundary(int node) {
    return boundaryMass[node][node] > 0;
  }

  double[] unit(int node) {
    var unit = new double[nodes];
    unit[node] = 1;
    return unit;
  }

  static double[] rowSums(double[][] matrix) {
    return Arrays.stream(matrix).mapToDouble(row -> Arrays.stream(row).sum()).toArray();
  }

  /** Makes the objective ½ (u − d)ᵀM (u − d) + ½ α zᵀR z. */
  void track(double[] d, double alpha, double[][] r) {
    for (int i = 0; i < nodes; i++) {
      for (int j = 0; j < nodes; j++) {
        hessian[i][j] = mass[i][j];
        hessian[nodes + i][nodes + j] = alpha * r[i][j];
        slope[i] -= mass[i][j] * d[j];
      }
    }
  }

  /** Requires lower ≤ a·(onU·u) + b·(onZ·z) ≤ upper, and returns the row's number. */
  int require(double a, double[] onU, double b, double[] onZ, double lower, double upper) {
    var row = new Row();
    row.entries = new double[2 * nodes];
    Arrays.setAll(row.entries, i -> i < nodes ? a * onU[i] : b * onZ[i - nodes]);
    row.lower = lower;
    row.upper = upper;
    row.held = lower == upper ? lower : Double.NaN;
    rows.add(row);
    return rows.size() - 1;
  }

  double multiplier(int row) {
    return rows.get(row).multiplier;
  }

  /** Returns u and z at the minimum. Each round releases one row or holds one. */
  double[][] solve() {
    for (int round = 0; round < 1000; round++) {
      double[] x = solveHeld();
      if (!release() && !hold(x)) {
        return new double[][] {
          Arrays.copyOfRange(x, 0, nodes), Arrays.copyOfRange(x, nodes, 2 * nodes)
        };
      }
    }
    throw new AssertionError("the active set cycles");
  }

  private boolean release() {
    for (Row row : rows) {
      if (row.lower < row.upper && row.multiplier * (row.held == row.lower ? 1 : -1) < 0) {
        row.held = Double.NaN;
        return true;
      }
    }
    return false;
  }

  private boolean hold(double[] x) {
    for (Row row : rows) {
      double value = 0;
      for (int i = 0; i < row.entries.length; i++) {
        value += row.entries[i] * x[i];
      }
      if (Double.isNaN(row.held) && (value < row.lower || value > row.upper)) {
        row.held = value < row.lower ? row.lower : row.upper;
        return true;
      }
    }
    return false;
  }

  private double[] solveHeld() {
    List<Row> held = rows.stream().filter(row -> !Double.isNaN(row.held)).toList();
    int n = 2 * nodes;
    int size = n + held.size();
    var kkt = new double[size][size + 1];
    for (int i = 0; i < n; i++) {
      System.arraycopy(hessian[i], 0, kkt[i], 0, n);
      kkt[i][size] = -slope[i];
      for (int k = 0; k < held.size(); k++) {
        kkt[n + k][i] = held.get(k).entries[i];
        kkt[i][n + k] = -held.get(k).entries[i];
        kkt[n + k][size] = held.get(k).held;
      }
    }
    double[] solution = eliminate(kkt);
    rows.forEach(row -> row.multiplier = held.contains(row) ? solution[n + held.indexOf(row)] : 0);
    return solution;
  }

  private static double[] eliminate(double[][] a) {
    int size = a.length;
    for (int k = 0; k < size; k++) {
      for (int i = k + 1; i < size; i++) {
        if (Math.abs(a[i][k]) > Math.abs(a[k][k])) {
          double[] swap = a[i];
          a[i] = a[k];
          a[k] = swap;
        }
      }
      for (int i = 0; i < size; i++) {
        double factor = i == k ? 0 : a[i][k] / a[k][k];
        for (int j = k; factor != 0 && j <= size; j++) {
          a[i][j] -= factor * a[k][j];
        }
      }
    }
    var x = new double[size];
    Arrays.setAll(x, i -> a[i][size] / a[i][i]);
    return x;
  }
}
