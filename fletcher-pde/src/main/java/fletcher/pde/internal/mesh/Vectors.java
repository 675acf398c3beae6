package fletcher.pde.internal.mesh;

/** Arithmetic on points and directions. It allocates, so it is not for loops over all cells. */
public final class Vectors {
  private Vectors() {}

  public static double[] minus(double[] a, double[] b) {
    return step(a, -1, b);
  }

  /** Returns a + t·direction. */
  public static double[] step(double[] a, double t, double[] direction) {
    var result = new double[a.length];
    for (int axis = 0; axis < a.length; axis++) {
      result[axis] = a[axis] + t * direction[axis];
    }
    return result;
  }

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int axis = 0; axis < a.length; axis++) {
      sum += a[axis] * b[axis];
    }
    return sum;
  }

  public static double[] cross(double[] a, double[] b) {
    return new double[] {
      a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    };
  }

  public static double norm(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  public static double distance(double[] a, double[] b) {
    return norm(minus(a, b));
  }

  public static double[] unit(double[] a) {
    return step(new double[a.length], 1 / norm(a), a);
  }
}
