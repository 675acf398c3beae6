package fletcher.core.internal.factor;

import fletcher.core.problem.SparseMatrix;
import java.util.Arrays;

/**
 * Tries new factors on a known solution, and refines later solves as often as that one needed.
 * Threshold pivoting lets entries grow, most under strong convection. A fixed number of steps keeps
 * the solves linear.
 */
final class ResidualCorrection {
  /** The relative difference between A x and Aᵀx that counts as rounding. */
  private static final double SYMMETRIC = 1e-14;

  /** A solve with a larger residual, in the equilibrated system, is refined. */
  private static final double LARGEST_RESIDUAL = 1e-11;

  /** A matrix counts as singular if a known solution of size 1 comes back with a larger error. */
  private static final double LARGEST_ERROR = 1e-3;

  private static final int MOST_STEPS = 4;

  private final SparseMatrix pattern;
  private final Equilibration scales;
  private final double[] side;
  private final double[] residual;
  private final double[] trial;

  /** A copy of the matrix's values, made only if solves are refined. */
  private double[] kept = {};

  private int steps;

  ResidualCorrection(SparseMatrix pattern, Equilibration scales) {
    this.pattern = pattern;
    this.scales = scales;
    side = new double[pattern.rows()];
    residual = new double[side.length];
    trial = new double[side.length];
  }

  /** Returns whether A and Aᵀ agree on a random vector. */
  boolean isSymmetric(double[] values) {
    setKnownSolution();
    Arrays.fill(residual, 0);
    add(1, false, values, trial, residual);
    add(-1, true, values, trial, residual);
    return size(residual) <= SYMMETRIC;
  }

  /** Returns whether the factors, with refinement, give back a known solution. */
  boolean calibrate(Multifrontal factors, double[] values) {
    setKnownSolution();
    Arrays.fill(side, 0);
    add(1, false, values, trial, side);
    factors.solve(false, side, trial);
    for (steps = 0; !(size(residual(false, values, trial)) <= LARGEST_RESIDUAL); ) {
      if (++steps > MOST_STEPS) {
        return false;
      }
      correct(factors, false, trial);
    }
    if (steps > 0) {
      kept = kept.length == 0 ? new double[values.length] : kept;
      System.arraycopy(values, 0, kept, 0, kept.length);
    }
    for (int i = 0; i < trial.length; i++) {
      if (!(Math.abs(trial[i] / scales.columns[i] - noise(i)) <= LARGEST_ERROR)) {
        return false;
      }
    }
    return true;
  }

  /** Returns whether the last calibration failed for the factors' sake, not the matrix's. */
  boolean isUnstable() {
    return steps > MOST_STEPS;
  }

  /** Writes A⁻¹b or A⁻ᵀb. The arrays may be the same. */
  void solve(Multifrontal factors, boolean transposed, double[] b, double[] x) {
    if (steps > 0) {
      System.arraycopy(b, 0, side, 0, side.length);
    }
    factors.solve(transposed, b, x);
    for (int step = 0; step < steps; step++) {
      residual(transposed, kept, x);
      correct(factors, transposed, x);
    }
  }

  private double[] residual(boolean transposed, double[] values, double[] x) {
    System.arraycopy(side, 0, residual, 0, side.length);
    add(-1, transposed, values, x, residual);
    return residual;
  }

  private void correct(Multifrontal factors, boolean transposed, double[] x) {
    factors.solve(transposed, residual, residual);
    for (int i = 0; i < residual.length; i++) {
      x[i] += residual[i];
    }
  }

  /** Adds sign · A x or sign · Aᵀx. */
  private void add(double sign, boolean transposed, double[] values, double[] x, double[] out) {
    int[] starts = pattern.rowStarts();
    int[] columns = pattern.columnIndices();
    for (int i = 0; i < side.length; i++) {
      if (transposed) {
        double factor = sign * x[i];
        for (int k = starts[i]; k < starts[i + 1]; k++) {
          out[columns[k]] += values[k] * factor;
        }
      } else {
        double sum = 0;
        for (int k = starts[i]; k < starts[i + 1]; k++) {
          sum += values[k] * x[columns[k]];
        }
        out[i] += sign * sum;
      }
    }
  }

  /** Returns the largest entry of a residual in the equilibrated system, or NaN. */
  private double size(double[] r) {
    double largest = 0;
    for (int i = 0; i < r.length; i++) {
      largest = Math.max(largest, Math.abs(r[i]) * scales.rows[i]);
    }
    return largest;
  }

  private void setKnownSolution() {
    for (int i = 0; i < trial.length; i++) {
      trial[i] = scales.columns[i] * noise(i);
    }
  }

  /** Returns a number from 0 to 1 that looks random. Its mean shows a constant null vector. */
  private static double noise(int index) {
    int bits = (index + 1) * 0x9e3779b9;
    return (((bits ^ (bits >>> 15)) * 0x85ebca6b) >>> 1) * 0x1p-31;
  }
}
