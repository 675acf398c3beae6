package fletcher.pde.internal.mesh;

/**
 * Arithmetic on one interval, triangle or tetrahedron. Its corners are the nodes from {@code
 * cells[first]} on, and {@code x} has the coordinates of one node after another.
 */
public final class Simplex {
  /** A barycentric coordinate that is nearer to 0 than this may be 0 but for rounding. */
  public static final double ROUNDING = 1e-12;

  /** The relative error of a coordinate that was printed with 15 digits. */
  private static final double PRINTING = 1e-14;

  private static final int[] IN_ORDER = {0, 1, 2, 3};

  private Simplex() {}

  /** Returns how far outside a mesh of this extent a point still counts as on its boundary. */
  static double slack(double lower, double upper) {
    return 1e-9 * (upper - lower) + 4 * Math.ulp(Math.max(Math.abs(lower), Math.abs(upper)));
  }

  /** Copies the coordinates of a cell's corners to {@code out}, one corner after another. */
  static void gather(int dimension, double[] x, int[] cells, int cell, double[] out) {
    for (int k = 0; k <= dimension; k++) {
      int node = cells[cell * (dimension + 1) + k];
      for (int axis = 0; axis < dimension; axis++) {
        out[k * dimension + axis] = x[node * dimension + axis];
      }
    }
  }

  /** Returns d! times the signed size of the simplex with these corners. */
  public static double determinant(int dimension, double[] corners) {
    return determinant(dimension, corners, IN_ORDER, 0);
  }

  static double determinant(int dimension, double[] x, int[] cells, int first) {
    int a = cells[first] * dimension;
    int b = cells[first + 1] * dimension;
    if (dimension == 1) {
      return x[b] - x[a];
    }
    int c = cells[first + 2] * dimension;
    return dimension == 2 ? area(x, a, x, b, c) : volume(x, a, x, b, c, 3 * cells[first + 3]);
  }

  /** Returns the determinant of the edges from the point at {@code p[a]} to two others. */
  private static double area(double[] p, int a, double[] x, int b, int c) {
    return (x[b] - p[a]) * (x[c + 1] - p[a + 1]) - (x[b + 1] - p[a + 1]) * (x[c] - p[a]);
  }

  private static double volume(double[] p, int a, double[] x, int b, int c, int d) {
    double ux = x[b] - p[a];
    double uy = x[b + 1] - p[a + 1];
    double uz = x[b + 2] - p[a + 2];
    double vx = x[c] - p[a];
    double vy = x[c + 1] - p[a + 1];
    double vz = x[c + 2] - p[a + 2];
    return (x[d] - p[a]) * (uy * vz - uz * vy)
        + (x[d + 1] - p[a + 1]) * (uz * vx - ux * vz)
        + (x[d + 2] - p[a + 2]) * (ux * vy - uy * vx);
  }

  /** Says whether the size is zero up to the rounding of printed coordinates. */
  static boolean isFlat(int dimension, double[] p) {
    double largest = 0;
    double extent = 0;
    for (int i = 0; i < (dimension + 1) * dimension; i++) {
      largest = Math.max(largest, Math.abs(p[i]));
      extent = Math.max(extent, Math.abs(p[i] - p[i % dimension]));
    }
    return !(Math.abs(determinant(dimension, p)) > flatness(dimension, largest, extent));
  }

  /** Returns the determinant that rounding may give a flat cell of this extent and place. */
  static double flatness(int dimension, double largestCoordinate, double extent) {
    double rounding = PRINTING * largestCoordinate;
    for (int axis = 1; axis < dimension; axis++) {
      rounding *= extent;
    }
    return rounding;
  }

  /** Computes the gradient of each barycentric coordinate, given the corners. */
  static void gradients(int dimension, double[] p, double[] out) {
    double whole = determinant(dimension, p);
    for (int axis = 0; axis < dimension; axis++) {
      out[axis] = 0;
      for (int k = 1; k <= dimension; k++) {
        out[k * dimension + axis] = cofactor(dimension, p, k, axis) / whole;
        out[axis] -= out[k * dimension + axis];
      }
    }
  }

  /** Returns the derivative of the determinant by one coordinate of a corner from 1 on. */
  private static double cofactor(int dimension, double[] p, int k, int axis) {
    if (dimension < 3) {
      int other = 1 - axis;
      return dimension == 1 ? 1 : (k == axis + 1 ? 1 : -1) * (p[2 * (3 - k) + other] - p[other]);
    }
    int u = 3 * (k % 3 + 1);
    int v = 3 * ((k + 1) % 3 + 1);
    int i = (axis + 1) % 3;
    int j = (axis + 2) % 3;
    return (p[u + i] - p[i]) * (p[v + j] - p[j]) - (p[u + j] - p[j]) * (p[v + i] - p[i]);
  }

  /**
   * Computes a point's barycentric coordinates by Cramer's rule, with the point as origin so that
   * the zeros at a corner are exact.
   *
   * @return the corner with the least one, which is negative outside the cell
   */
  static int barycentric(
      int dimension, double[] x, int[] cells, int first, double[] point, double[] weights) {
    int a = cells[first] * dimension;
    int b = cells[first + 1] * dimension;
    if (dimension == 1) {
      weights[0] = x[b] - point[0];
      weights[1] = point[0] - x[a];
    } else if (dimension == 2) {
      int c = 2 * cells[first + 2];
      weights[0] = area(point, 0, x, b, c);
      weights[1] = area(point, 0, x, c, a);
      weights[2] = area(point, 0, x, a, b);
    } else {
      int c = 3 * cells[first + 2];
      int d = 3 * cells[first + 3];
      weights[0] = volume(point, 0, x, b, c, d);
      weights[1] = volume(point, 0, x, c, a, d);
      weights[2] = volume(point, 0, x, a, b, d);
      weights[3] = volume(point, 0, x, b, a, c);
    }
    double whole = determinant(dimension, x, cells, first);
    int least = 0;
    for (int k = 0; k <= dimension; k++) {
      weights[k] /= whole;
      least = weights[k] < weights[least] ? k : least;
    }
    return least;
  }

  /** Moves barycentric coordinates to a point of the cell. */
  static void clamp(int dimension, double[] weights) {
    double sum = 0;
    for (int k = 0; k <= dimension; k++) {
      weights[k] = weights[k] > 0 ? weights[k] : 0;
      sum += weights[k];
    }
    for (int k = 0; k <= dimension; k++) {
      weights[k] /= sum;
    }
  }
}
