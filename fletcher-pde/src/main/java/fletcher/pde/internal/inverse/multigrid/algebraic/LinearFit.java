package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.matrix.csr.Csr;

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
  private final int dimension;
  private final int[] column = new int[CANDIDATES];
  private final double[] prior = new double[CANDIDATES];
  private final double[] weight = new double[CANDIDATES];

  // Relative to the centre; axes that the mesh lacks stay 0.
  private final double[][] offset = new double[3][CANDIDATES];
  private int count;

  /** Takes the positions of the coarse unknowns. */
  LinearFit(double[][] position) {
    this.position = position;
    dimension = position.length;
  }

  /** Adds the corrected form of row i, whose weights are positive, to the builder's open row. */
  void addRow(Csr weights, int i, Connections connections, Csr.Builder out) {
    keepLargest(weights, i);
    for (int axis = 0; axis < dimension; axis++) {
      for (int k = 0; k < count; k++) {
        offset[axis][k] = position[axis][column[k]] - connections.centre[axis][i];
      }
    }
    while (count > 0) {
      correct();
      int least = smallest(weight);
      if (count <= (dimension == 0 ? MOST_WITHOUT_POSITIONS : dimension + 1)
          && Math.abs(weight[least]) >= NEGLIGIBLE) {
        break;
      }
      remove(least);
    }
    for (int k = 0; k < count; k++) {
      out.add(column[k], connections.sum[i] * weight[k]);
    }
  }

  private void keepLargest(Csr weights, int i) {
    count = 0;
    for (int k = weights.start[i]; k < weights.start[i + 1]; k++) {
      int slot = count < CANDIDATES ? count : smallest(prior);
      if (slot == count || weights.value[k] > prior[slot]) {
        column[slot] = weights.column[k];
        prior[slot] = weights.value[k];
        count = Math.max(count, slot + 1);
      }
    }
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
    for (double[] axis : offset) {
      axis[k] = axis[count];
    }
  }

  private void correct() {
    double[] x = offset[0];
    double[] y = offset[1];
    double[] z = offset[2];
    double total = 0;
    for (int k = 0; k < count; k++) {
      total += prior[k];
    }
    double mx = 0;
    double my = 0;
    double mz = 0;
    for (int k = 0; k < count; k++) {
      prior[k] /= total;
      mx += prior[k] * x[k];
      my += prior[k] * y[k];
      mz += prior[k] * z[k];
    }
    double xx = 0;
    double xy = 0;
    double xz = 0;
    double yy = 0;
    double yz = 0;
    double zz = 0;
    for (int k = 0; k < count; k++) {
      double dx = x[k] - mx;
      double dy = y[k] - my;
      double dz = z[k] - mz;
      xx += prior[k] * dx * dx;
      xy += prior[k] * dx * dy;
      xz += prior[k] * dx * dz;
      yy += prior[k] * dy * dy;
      yz += prior[k] * dy * dz;
      zz += prior[k] * dz * dz;
    }
    double ridge = RIDGE * (xx + yy + zz);
    if (!(ridge > 0)) {
      System.arraycopy(prior, 0, weight, 0, count);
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
    double step = 1;
    for (int k = 0; k < count; k++) {
      weight[k] = prior[k] * (lx * (x[k] - mx) + ly * (y[k] - my) + lz * (z[k] - mz));
      if (prior[k] + step * weight[k] < -MOST_NEGATIVE) {
        step = -(prior[k] + MOST_NEGATIVE) / weight[k];
      }
    }
    for (int k = 0; k < count; k++) {
      weight[k] = prior[k] + step * weight[k];
    }
  }
}
