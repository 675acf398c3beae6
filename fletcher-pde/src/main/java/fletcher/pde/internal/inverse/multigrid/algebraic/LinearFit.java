package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.matrix.csr.Csr;
import fletcher.pde.internal.matrix.csr.RowSum;

/**
 * Shortens rows of interpolation weights, and corrects them to be exact on linear functions.
 *
 * <p>The usual algebraic weights reproduce only constants. Their cycle converges in the energy
 * norm, but its error in L² grows like 1/h, and L² is what counts once the cycle is squared for J
 * M⁻¹Jᵀ. Weights w at positions x with mean m and covariance G become w (1 + (x - m)ᵀG⁻¹(c - m)),
 * the nearest ones whose mean is the centre c of the matrix row. The smallest is dropped and the
 * rest are corrected again, until they are the corners of one simplex.
 */
final class LinearFit {
  /** Added to G in proportion to its trace, for points that lie nearly in a line or a plane. */
  private static final double RIDGE = 1e-3;

  /** The correction is damped so that no weight falls below minus this. */
  private static final double MOST_NEGATIVE = 0.3;

  private static final double NEGLIGIBLE = 0.02;
  private static final int CANDIDATES = 12;

  /** Without positions nothing is corrected, and a row keeps as many weights as in 3D. */
  private static final int MOST_WITHOUT_POSITIONS = 4;

  private final double[][] position;
  private final Connections connections;
  private final int most;
  private final int[] column = new int[CANDIDATES];
  private final double[] prior = new double[CANDIDATES];
  private final double[] weight = new double[CANDIDATES];

  // Relative to the centre; axes that the mesh lacks stay 0.
  private final double[] x = new double[CANDIDATES];
  private final double[] y = new double[CANDIDATES];
  private final double[] z = new double[CANDIDATES];
  private int count;

  /** Takes the positions of the coarse unknowns. */
  LinearFit(double[][] position, Connections connections) {
    this.position = position;
    this.connections = connections;
    most = position.length == 0 ? MOST_WITHOUT_POSITIONS : position.length + 1;
  }

  /** Uses up the positive weights of row i, and adds their corrected form to the open row. */
  void addRow(RowSum weights, int i, Csr.Builder out) {
    count = 0;
    for (int k = 0; k < weights.count(); k++) {
      offer(i, weights.column(k), weights.take(weights.column(k)));
    }
    weights.restart();
    while (count > 0) {
      correct();
      int least = smallest(weight);
      if (count <= most && Math.abs(weight[least]) >= NEGLIGIBLE) {
        break;
      }
      remove(least);
    }
    for (int k = 0; k < count; k++) {
      out.add(column[k], connections.sum[i] * weight[k]);
    }
  }

  /** Keeps the largest weights. */
  private void offer(int i, int j, double value) {
    int slot = count < CANDIDATES ? count : smallest(prior);
    if (slot == count || value > prior[slot]) {
      column[slot] = j;
      prior[slot] = value;
      x[slot] = offset(0, i, j);
      y[slot] = offset(1, i, j);
      z[slot] = offset(2, i, j);
      count = Math.max(count, slot + 1);
    }
  }

  private double offset(int axis, int i, int j) {
    return axis < position.length ? position[axis][j] - connections.centre[axis][i] : 0;
  }

  private int smallest(double[] values) {
    int least = 0;
    for (int k = 1; k < count; k++) {
      if (Math.abs(values[k]) < Math.abs(values[least])) {
        least = k;
      }
    }
    return least;
  }

  private void remove(int k) {
    count--;
    column[k] = column[count];
    prior[k] = prior[count];
    x[k] = x[count];
    y[k] = y[count];
    z[k] = z[count];
  }

  private void correct() {
    // Moments about the first point, so that points in one place have no covariance at all.
    double total = 0;
    double mx = 0;
    double my = 0;
    double mz = 0;
    double xx = 0;
    double xy = 0;
    double xz = 0;
    double yy = 0;
    double yz = 0;
    double zz = 0;
    for (int k = 0; k < count; k++) {
      double dx = x[k] - x[0];
      double dy = y[k] - y[0];
      double dz = z[k] - z[0];
      total += prior[k];
      mx += prior[k] * dx;
      my += prior[k] * dy;
      mz += prior[k] * dz;
      xx += prior[k] * dx * dx;
      xy += prior[k] * dx * dy;
      xz += prior[k] * dx * dz;
      yy += prior[k] * dy * dy;
      yz += prior[k] * dy * dz;
      zz += prior[k] * dz * dz;
    }
    double share = 1 / total;
    mx *= share;
    my *= share;
    mz *= share;
    xx = share * xx - mx * mx;
    xy = share * xy - mx * my;
    xz = share * xz - mx * mz;
    yy = share * yy - my * my;
    yz = share * yz - my * mz;
    zz = share * zz - mz * mz;
    mx += x[0];
    my += y[0];
    mz += z[0];
    double ridge = RIDGE * (xx + yy + zz);
    if (!(ridge > 0)) {
      for (int k = 0; k < count; k++) {
        weight[k] = share * prior[k];
      }
      return;
    }
    // G λ = -m, by elimination.
    double p1 = xx + ridge;
    double l21 = xy / p1;
    double l31 = xz / p1;
    double p2 = yy + ridge - l21 * xy;
    double l32 = (yz - l31 * xy) / p2;
    double p3 = zz + ridge - l31 * xz - l32 * l32 * p2;
    double b2 = l21 * mx - my;
    double lz = (l31 * mx - mz - l32 * b2) / p3;
    double ly = b2 / p2 - l32 * lz;
    double lx = -mx / p1 - l21 * ly - l31 * lz;
    double excess = 1;
    for (int k = 0; k < count; k++) {
      prior[k] *= share;
      weight[k] = prior[k] * (lx * (x[k] - mx) + ly * (y[k] - my) + lz * (z[k] - mz));
      excess = Math.max(excess, -weight[k] / (prior[k] + MOST_NEGATIVE));
    }
    for (int k = 0; k < count; k++) {
      weight[k] = prior[k] + weight[k] / excess;
    }
  }
}
