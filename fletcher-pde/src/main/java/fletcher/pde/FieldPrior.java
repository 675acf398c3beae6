package fletcher.pde;

import fletcher.pde.internal.problem.statement.Belief;
import java.util.Objects;

/**
 * A Gaussian prior for a control: what is believed of it before any data. Immutable.
 *
 * <p>With the stiffness matrix K and the mass matrix M of the control's free nodes, let A = γK +
 * δM. The precision is A M⁻¹A at order 2, the default, and A at order 1. Only order 2 keeps the
 * variance finite as a mesh in 2D or 3D is refined. The mean is 0 unless it is given.
 */
public final class FieldPrior {
  private interface Coefficients {
    /** Returns γ and δ. */
    double[] at(int dimension, int order);
  }

  private final Coefficients coefficients;
  private final Expr mean;
  private final int order;

  private FieldPrior(Coefficients coefficients, Expr mean, int order) {
    this.coefficients = coefficients;
    this.mean = mean;
    this.order = order;
  }

  /**
   * Returns the prior with A = γK + δM.
   *
   * @throws IllegalArgumentException if γ is negative or δ is not positive, so that the prior is
   *     not positive definite
   */
  public static FieldPrior ofCoefficients(double gamma, double delta) {
    if (!(gamma >= 0 && delta > 0 && Double.isFinite(gamma + delta))) {
      throw new IllegalArgumentException(
          "the prior is positive definite only for finite gamma >= 0 and delta > 0, but gamma is "
              + gamma
              + " and delta is "
              + delta);
    }
    return new FieldPrior((dimension, order) -> new double[] {gamma, delta}, Forms.constant(0), 2);
  }

  /**
   * Returns the Matérn prior with a pointwise variance, and a correlation that has fallen to about
   * 0.14 at a distance. Both hold a length or more away from the boundary; on a straight free
   * boundary the variance is twice as large.
   */
  public static FieldPrior ofVariance(double variance, double correlationLength) {
    requirePositive("variance", variance);
    requirePositive("correlationLength", correlationLength);
    return new FieldPrior(
        (dimension, order) -> matern(variance, correlationLength, dimension, order),
        Forms.constant(0),
        2);
  }

  /**
   * With κ² = δ/γ and the smoothness ν = order − d/2, the length is √(8ν)/κ and the variance is
   * Γ(ν) / ((4π)^(d/2) κ^(2ν) γ^order). See Lindgren, Rue and Lindström, J. R. Stat. Soc. B 73
   * (2011).
   */
  private static double[] matern(double variance, double length, int dimension, int order) {
    double nu = order - dimension / 2.0;
    if (nu <= 0) {
      throw new IllegalArgumentException(
          "a prior of order 1 has no finite variance in %dD; take order 2, or give gamma and delta"
              .formatted(dimension));
    }
    double kappa = Math.sqrt(8 * nu) / length;
    double gammaOfNu = nu == 1 ? 1 : Math.sqrt(Math.PI) / (nu < 1 ? 1 : 2);
    double volume = Math.pow(4 * Math.PI, dimension / 2.0) * Math.pow(kappa, 2 * nu);
    double gamma = Math.pow(gammaOfNu / (volume * variance), 1.0 / order);
    return new double[] {gamma, gamma * kappa * kappa};
  }

  /** Returns a copy with a constant mean. */
  public FieldPrior withMean(double mean) {
    return withMean(Forms.finite(mean));
  }

  /** Returns a copy whose mean is an expression's values at the nodes. It may hold no field. */
  public FieldPrior withMean(Expr mean) {
    return new FieldPrior(coefficients, Objects.requireNonNull(mean, "mean"), order);
  }

  /** Returns a copy of order 1 or 2. */
  public FieldPrior withOrder(int order) {
    if (order != 1 && order != 2) {
      throw new IllegalArgumentException("order must be 1 or 2, but is " + order);
    }
    return new FieldPrior(coefficients, mean, order);
  }

  Belief in(int dimension) {
    double[] pair = coefficients.at(dimension, order);
    return new Belief(Expr.formulaOf(mean), pair[0], pair[1], order);
  }

  static void requirePositive(String name, double value) {
    if (!(value > 0 && value < Double.POSITIVE_INFINITY)) {
      throw new IllegalArgumentException(name + " must be positive and finite, but is " + value);
    }
  }
}
