package fletcher.krylov;

/**
 * All eigenpairs of a small symmetric matrix: Householder's reduction to a tridiagonal matrix, and
 * QR steps with Wilkinson's shift. See Golub and Van Loan, Matrix Computations, section 8.3.
 */
final class DenseEigenvalues {
  /** The steps converge cubically, so this many for one eigenvalue mean that an entry is NaN. */
  private static final int MOST_STEPS = 100;

  /** The eigenvalues, in no particular order. */
  final double[] values;

  /** The orthonormal eigenvectors, as rows. */
  final double[][] vectors;

  private final double[] beside;

  /** Overwrites the matrix. */
  DenseEigenvalues(double[][] a) {
    int n = a.length;
    values = new double[n];
    beside = new double[n];
    vectors = new double[n][n];
    for (int k = 0; k < n; k++) {
      vectors[k][k] = 1;
    }
    for (int k = 0; k < n; k++) {
      values[k] = a[k][k];
      beside[k] = k + 1 < n ? reflect(a, k) : 0;
    }
    for (int last = n - 1; last > 0; last--) {
      for (int steps = 0; steps < MOST_STEPS && !isNegligible(last - 1); steps++) {
        int first = last - 1;
        while (first > 0 && !isNegligible(first - 1)) {
          first--;
        }
        step(first, last);
      }
    }
  }

  /** Reflects row k beyond the diagonal onto its first entry, which it returns. */
  private double reflect(double[][] a, int k) {
    int n = a.length;
    double[] v = a[k];
    double length = 0;
    for (int i = k + 1; i < n; i++) {
      length = Math.hypot(length, v[i]);
    }
    if (length == 0) {
      return 0;
    }
    double entry = -Math.copySign(length, v[k + 1]);
    v[k + 1] -= entry;
    // With ‖v‖² = 2 the reflection is I − v vᵀ.
    double scale = 1 / (Math.sqrt(length) * Math.sqrt(Math.abs(v[k + 1])));
    double[] w = new double[n];
    double[] mix = new double[n];
    for (int i = k + 1; i < n; i++) {
      v[i] *= scale;
      add(v[i], a[i], w, k + 1);
      add(v[i], vectors[i], mix, 0);
    }
    double overlap = 0;
    for (int i = k + 1; i < n; i++) {
      overlap += v[i] * w[i];
    }
    add(-overlap / 2, v, w, k + 1);
    for (int i = k + 1; i < n; i++) {
      add(-v[i], w, a[i], k + 1);
      add(-w[i], v, a[i], k + 1);
      add(-v[i], mix, vectors[i], 0);
    }
    return entry;
  }

  private static void add(double factor, double[] x, double[] y, int from) {
    for (int i = from; i < y.length; i++) {
      y[i] += factor * x[i];
    }
  }

  private boolean isNegligible(int k) {
    return Math.abs(beside[k]) <= Math.ulp(1.0) * (Math.abs(values[k]) + Math.abs(values[k + 1]));
  }

  /** Chases the bulge of one shifted step through an unreduced block. */
  private void step(int first, int last) {
    double half = (values[last - 1] - values[last]) / 2;
    double corner = beside[last - 1];
    double shift =
        values[last] - corner * (corner / (half + Math.copySign(Math.hypot(half, corner), half)));
    double lead = values[first] - shift;
    double bulge = beside[first];
    for (int k = first; k < last; k++) {
      double r = Math.hypot(lead, bulge);
      double c = r == 0 ? 1 : lead / r;
      double s = r == 0 ? 0 : bulge / r;
      if (k > first) {
        beside[k - 1] = r;
      }
      double gap = values[k + 1] - values[k];
      double moved = s * (s * gap + 2 * c * beside[k]);
      values[k] += moved;
      values[k + 1] -= moved;
      beside[k] = c * s * gap + (c * c - s * s) * beside[k];
      lead = beside[k];
      if (k + 1 < last) {
        bulge = s * beside[k + 1];
        beside[k + 1] *= c;
      }
      rotate(c, s, vectors[k], vectors[k + 1]);
    }
  }

  private static void rotate(double c, double s, double[] x, double[] y) {
    for (int i = 0; i < x.length; i++) {
      double first = x[i];
      x[i] = c * first + s * y[i];
      y[i] = c * y[i] - s * first;
    }
  }
}
