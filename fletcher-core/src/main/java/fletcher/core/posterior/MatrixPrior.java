package fletcher.core.posterior;

import fletcher.core.internal.factor.Cholesky;
import fletcher.core.problem.SparseMatrix;
import java.util.Optional;
import java.util.stream.IntStream;

/** A prior whose precision is a sparse matrix. */
final class MatrixPrior implements Prior {
  private final Cholesky precision;
  private final Optional<int[]> covered;

  MatrixPrior(SparseMatrix precision, Optional<int[]> covered) {
    this.precision = new Cholesky(precision, "the prior's precision");
    this.covered = covered;
  }

  static Prior ofDeviations(double[] deviations) {
    for (int i = 0; i < deviations.length; i++) {
      if (!(deviations[i] > 0)) {
        throw new IllegalArgumentException(
            "deviations[" + i + "] must be positive, but is " + deviations[i]);
      }
    }
    int[] finite =
        IntStream.range(0, deviations.length).filter(i -> Double.isFinite(deviations[i])).toArray();
    var diagonal =
        SparseMatrix.ofRows(
            finite.length,
            IntStream.rangeClosed(0, finite.length).toArray(),
            IntStream.range(0, finite.length).toArray(),
            IntStream.of(finite).mapToDouble(i -> 1 / deviations[i] / deviations[i]).toArray());
    return new MatrixPrior(
        diagonal, finite.length == deviations.length ? Optional.empty() : Optional.of(finite));
  }

  @Override
  public int size() {
    return precision.size();
  }

  @Override
  public Optional<int[]> covered() {
    return covered.map(int[]::clone);
  }

  @Override
  public void applyPrecision(double[] v, double[] out) {
    precision.multiply(v, out);
  }

  @Override
  public void applyCovariance(double[] g, double[] out) {
    precision.solve(g, out);
  }

  @Override
  public void sample(long seed, double[] out) {
    precision.sample(seed, out);
  }

  @Override
  public Optional<double[]> variance() {
    return Optional.of(precision.inverseDiagonal());
  }
}
