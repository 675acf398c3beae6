package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Space;

/** Tests a matrix on fixed pseudo-random vectors, at the cost of a product. */
public final class Probes {
  private static final double ROUNDING = 1e-12;

  private Probes() {}

  /** Returns a number between -1 and 1 that depends on the index and the stream alone. */
  public static double noise(int index, int stream) {
    long bits = (index + 1L + ((long) stream << 32)) * 0x9E3779B97F4A7C15L;
    bits = (bits ^ (bits >>> 31)) * 0xBF58476D1CE4E5B9L;
    return (bits ^ (bits >>> 29)) * 0x1p-63;
  }

  /** Returns whether every row sums to rounding error. Collective. */
  public static boolean annihilatesConstants(RowMatrix matrix) {
    Csr a = matrix.local();
    boolean leaves = false;
    for (int i = 0; i < a.size() && !leaves; i++) {
      double sum = 0;
      double size = 0;
      for (int k = a.start[i]; k < a.start[i + 1]; k++) {
        sum += a.value[k];
        size += Math.abs(a.value[k]);
      }
      leaves = !(Math.abs(sum) <= ROUNDING * size);
    }
    return !matrix.space().any(leaves);
  }

  /** Returns whether xᵀA y = yᵀA x up to rounding, for x and y scaled by the diagonal. */
  public static boolean isSymmetric(RowMatrix matrix) {
    Csr a = matrix.local();
    double[] ownedX = new double[a.size()];
    double[] ownedY = new double[a.size()];
    matrix.forEachRow(
        i -> {
          double diagonal = Math.abs(a.get(i, i));
          double scale = diagonal > 0 ? 1 / Math.sqrt(diagonal) : 1;
          ownedX[i] = scale * noise(matrix.rows().first() + i, 0);
          ownedY[i] = scale * noise(matrix.rows().first() + i, 1);
        });
    double[] x = matrix.columns().extend(ownedX);
    double[] y = matrix.columns().extend(ownedY);
    double[] terms = new double[a.size()];
    matrix.forEachRow(i -> terms[i] = x[i] * a.rowTimes(i, y, 0) - y[i] * a.rowTimes(i, x, 0));
    Space space = matrix.space();
    space.fill(1, ownedX);
    return Math.abs(space.dot(ownedX, terms)) <= ROUNDING * space.norm(terms);
  }
}
