package fletcher.pde.internal.mesh;

/** Arithmetic on one interval, triangle or tetrahedron. */
public final class Simplex {
  private Simplex() {}

  /** Returns how far outside a mesh of this extent a point still counts as on its boundary. */
  static double slack(double lower, double upper) {
    return 1e-9 * (upper - lower) + 4 * Math.ulp(Math.max(Math.abs(lower), Math.abs(upper)));
  }

  /** Copies the coordinates of a cell's corners to {@code out}, one corner after another. */
  static void gather(int dimension, double[] coordinates, int[] cells, int cell, double[] out) {
    for (int k = 0; k <= dimension; k++) {
      int node = cells[cell * (dimension + 1) + k];
      for (int axis = 0; axis < dimension; axis++) {
        out[k * dimension + axis] = coordinates[node * dimension + axis];
      }
    }
  }

  /** Returns d! times the signed size of the simplex with these corners. */
  public static double determinant(int dimension, double[] p) {
    if (dimension == 1) {
      return p[1] - p[0];
    }
    if (dimension == 2) {
      return (p[2] - p[0]) * (p[5] - p[1]) - (p[3] - p[1]) * (p[4] - p[0]);
    }
    double ux = p[3] - p[0];
    double uy = p[4] - p[1];
    double uz = p[5] - p[2];
    double vx = p[6] - p[0];
    double vy = p[7] - p[1];
    double vz = p[8] - p[2];
    return (p[9] - p[0]) * (uy * vz - uz * vy)
        + (p[10] - p[1]) * (uz * vx - ux * vz)
        + (p[11] - p[2]) * (ux * vy - uy * vx);
  }

  /** Says whether the size is zero up to the rounding of coordinates printed with 15 digits. */
  static boolean isFlat(int dimension, double[] p) {
    double largest = 0;
    double extent = 0;
    for (int i = 0; i < (dimension + 1) * dimension; i++) {
      largest = Math.max(largest, Math.abs(p[i]));
      extent = Math.max(extent, Math.abs(p[i] - p[i % dimension]));
    }
    double rounding = 1e-14 * largest;
    for (int axis = 1; axis < dimension; axis++) {
      rounding *= extent;
    }
    return !(Math.abs(determinant(dimension, p)) > rounding);
  }

  /** Computes a point's barycentric coordinates by Cramer's rule. The corners are restored. */
  static void barycentric(int dimension, double[] corners, double[] point, double[] weights) {
    double whole = determinant(dimension, corners);
    for (int k = 0; k <= dimension; k++) {
      swap(dimension, corners, k, point);
      weights[k] = determinant(dimension, corners) / whole;
      swap(dimension, corners, k, point);
    }
  }

  private static void swap(int dimension, double[] corners, int k, double[] point) {
    for (int axis = 0; axis < dimension; axis++) {
      double kept = corners[k * dimension + axis];
      corners[k * dimension + axis] = point[axis];
      point[axis] = kept;
    }
  }
}
