package fletcher.core.posterior;

import fletcher.core.problem.SparseMatrix;
import java.util.Optional;

/**
 * What is believed of the controls before any data: a Gaussian with precision R, for {@link
 * Posterior}. The controls are the variables that are not the state, in their order in x.
 *
 * <p>A prior adds nothing to a problem. The objective must already hold its term ½ (z − mean)ᵀR (z
 * − mean), from which the mean is read. Vectors have one entry for each control that the prior
 * covers; under MPI they are this rank's slices, and the methods are collective.
 */
public interface Prior {
  /** Returns the number of controls that the prior covers. */
  int size();

  /**
   * Returns which controls it covers, by their number among the controls, if not all. Nothing is
   * believed of the others. They should be few, since each costs a solve with the Hessian.
   */
  default Optional<int[]> covered() {
    return Optional.empty();
  }

  /** Writes R v. */
  void applyPrecision(double[] v, double[] out);

  /** Writes R⁻¹g, up to rounding. */
  void applyCovariance(double[] g, double[] out);

  /** Writes a Gaussian vector with mean zero and covariance R⁻¹, which the seed determines. */
  void sample(long seed, double[] out);

  /** Returns the diagonal of R⁻¹. Without it, that of a large prior is estimated from samples. */
  default Optional<double[]> variance() {
    return Optional.empty();
  }

  /**
   * Returns independent controls in one process, with the given standard deviations. An infinite
   * one says that nothing is believed of its control.
   */
  static Prior ofDeviations(double... deviations) {
    return MatrixPrior.ofDeviations(deviations);
  }

  /**
   * Returns the prior with a sparse precision, in one process. The matrix lists both triangles.
   *
   * @throws IllegalArgumentException if it is not symmetric and positive definite
   */
  static Prior ofPrecision(SparseMatrix precision) {
    return new MatrixPrior(precision, Optional.empty());
  }

  /**
   * Returns the prior with precision A M⁻¹A, in one process. For A = γK + δM, with a stiffness
   * matrix K and a mass matrix M, its variance stays finite as a mesh in 2D or 3D is refined.
   *
   * @throws IllegalArgumentException if a matrix is not symmetric and positive definite
   */
  static Prior ofSquared(SparseMatrix a, SparseMatrix mass) {
    return new SquaredPrior(a, mass);
  }
}
