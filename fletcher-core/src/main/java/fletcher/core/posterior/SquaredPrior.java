package fletcher.core.posterior;

import fletcher.core.internal.factor.Analysis;
import fletcher.core.internal.factor.Cholesky;
import fletcher.core.problem.SparseMatrix;
import java.util.Arrays;
import java.util.Optional;

/** A prior with precision A M⁻¹A, which is dense although A and M are sparse. */
final class SquaredPrior implements Prior {
  /** The shift t over the least eigenvalue of M⁻¹A. Its square bounds the variance's error. */
  private static final double SHIFT = 3e-4;

  private static final String NAME = "the prior's matrix A";

  // A and M on one pattern, so that one analysis serves every A + t M.
  private final SparseMatrix a;
  private final double[] massValues;
  private final Analysis analysis;

  private final Cholesky root;
  private final Cholesky mass;
  private final double[] work;

  SquaredPrior(SparseMatrix givenA, SparseMatrix givenMass) {
    int n = givenA.rows();
    if (givenMass.rows() != n) {
      throw new IllegalArgumentException("mass has " + givenMass.rows() + " rows, but a has " + n);
    }
    if (Arrays.equals(givenA.rowStarts(), givenMass.rowStarts())
        && Arrays.equals(givenA.columnIndices(), givenMass.columnIndices())) {
      a = givenA;
      massValues = givenMass.values();
    } else {
      a = sideBySide(givenA, 1, givenMass, 0);
      massValues = sideBySide(givenA, 0, givenMass, 1).values();
    }
    analysis = Analysis.of(a, () -> {});
    root = new Cholesky(a, analysis, NAME);
    mass = new Cholesky(withValues(massValues), analysis, "the prior's mass matrix");
    work = new double[n];
  }

  /** Returns s X + t Y, with the entries of Y repeated after those of X in each row. */
  private static SparseMatrix sideBySide(SparseMatrix x, double s, SparseMatrix y, double t) {
    int[] starts = new int[x.rows() + 1];
    int[] columns = new int[x.values().length + y.values().length];
    double[] values = new double[columns.length];
    for (int i = 0, at = 0; i < x.rows(); starts[++i] = at) {
      for (int k = x.rowStarts()[i]; k < x.rowStarts()[i + 1]; k++) {
        columns[at] = x.columnIndices()[k];
        values[at++] = s * x.values()[k];
      }
      for (int k = y.rowStarts()[i]; k < y.rowStarts()[i + 1]; k++) {
        columns[at] = y.columnIndices()[k];
        values[at++] = t * y.values()[k];
      }
    }
    return SparseMatrix.ofRows(x.columns(), starts, columns, values);
  }

  private SparseMatrix withValues(double[] values) {
    return SparseMatrix.ofRows(a.columns(), a.rowStarts(), a.columnIndices(), values);
  }

  @Override
  public int size() {
    return work.length;
  }

  @Override
  public void applyPrecision(double[] v, double[] out) {
    root.multiply(v, work);
    mass.solve(work, work);
    root.multiply(work, out);
  }

  @Override
  public void applyCovariance(double[] g, double[] out) {
    root.solve(g, work);
    mass.multiply(work, out);
    root.solve(out, out);
  }

  @Override
  public void sample(long seed, double[] out) {
    mass.sample(seed, work);
    mass.multiply(work, out);
    root.solve(out, out);
  }

  /**
   * (A − tM)⁻¹ − (A + tM)⁻¹ = 2t (A − tM)⁻¹M (A + tM)⁻¹, which is 2t A⁻¹M A⁻¹ up to a factor of at
   * most 1 / (1 − (t/λ)²) for the least eigenvalue λ of M⁻¹A. So two selected inversions suffice.
   */
  @Override
  public Optional<double[]> variance() {
    double t = SHIFT * root.leastEigenvalue(mass::multiply);
    double[] variance = shiftedInverseDiagonal(-t);
    double[] smaller = shiftedInverseDiagonal(t);
    Arrays.setAll(variance, i -> (variance[i] - smaller[i]) / (2 * t));
    return Optional.of(variance);
  }

  private double[] shiftedInverseDiagonal(double t) {
    double[] values = new double[massValues.length];
    Arrays.setAll(values, k -> a.values()[k] + t * massValues[k]);
    return new Cholesky(withValues(values), analysis, NAME).inverseDiagonal();
  }
}
