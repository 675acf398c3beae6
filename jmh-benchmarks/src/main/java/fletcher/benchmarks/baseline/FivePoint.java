package fletcher.benchmarks.baseline;

import fletcher.krylov.space.Operator;

/**
 * A state and a control on the k×k inner nodes of the unit square, with a state equation whose
 * Jacobian is a symmetric five-point matrix. The state is zero on the boundary.
 */
abstract class FivePoint extends Tracking {
  static final int BOUNDARY = -1;

  final int k;
  final double h;

  FivePoint(int k) {
    super(k * k, k * k);
    this.k = k;
    h = 1.0 / (k + 1);
  }

  /** Returns the neighbour of node p to the west, south, east or north. */
  final int next(int p, int side) {
    return switch (side) {
      case 0 -> p % k > 0 ? p - 1 : BOUNDARY;
      case 1 -> p >= k ? p - k : BOUNDARY;
      case 2 -> p % k < k - 1 ? p + 1 : BOUNDARY;
      default -> p + k < m ? p + k : BOUNDARY;
    };
  }

  /** Returns by how much a state falls from p to its neighbour q. */
  static double drop(double[] v, int p, int q) {
    return q == BOUNDARY ? v[p] : v[p] - v[q];
  }

  final double abscissa(int p) {
    return (p % k + 1) * h;
  }

  final double ordinate(int p) {
    int row = p / k;
    return (row + 1) * h;
  }

  /** Returns the conductance between neighbours. */
  abstract double edge(double[] x, int p, int q);

  /** Returns what the Jacobian's diagonal holds besides the conductances. */
  abstract double reaction(double[] x, int p);

  /** Returns row p of ∂c/∂u times the states of v. */
  final double stateRow(double[] x, double[] v, int p) {
    double sum = reaction(x, p) * v[p];
    for (int side = 0; side < 4; side++) {
      sum += edge(x, p, next(p, side)) * drop(v, p, next(p, side));
    }
    return sum;
  }

  /** A banded Cholesky factorization, in which {@code l[p][d]} is L(p, p − d). */
  @Override
  final Solves factor(double[] x) {
    double[][] l = new double[m][k + 1];
    for (int p = 0; p < m; p++) {
      l[p][0] = reaction(x, p);
      for (int side = 0; side < 4; side++) {
        int q = next(p, side);
        l[p][0] += edge(x, p, q);
        if (q != BOUNDARY && q < p) {
          l[p][p - q] = -edge(x, p, q);
        }
      }
      int band = Math.min(k, p);
      for (int d = band; d >= 0; d--) {
        double sum = l[p][d];
        for (int e = d + 1; e <= band; e++) {
          sum -= l[p][e] * l[p - d][e - d];
        }
        l[p][d] = d == 0 ? Math.sqrt(sum) : sum / l[p - d][0];
      }
    }
    Operator solve = (b, out) -> substitute(l, b, out);
    return new Solves(solve, solve);
  }

  private void substitute(double[][] l, double[] b, double[] out) {
    for (int p = 0; p < m; p++) {
      double sum = b[p];
      for (int d = Math.min(k, p); d > 0; d--) {
        sum -= l[p][d] * out[p - d];
      }
      out[p] = sum / l[p][0];
    }
    for (int p = m - 1; p >= 0; p--) {
      out[p] /= l[p][0];
      for (int d = Math.min(k, p); d > 0; d--) {
        out[p - d] -= l[p][d] * out[p];
      }
    }
  }
}
