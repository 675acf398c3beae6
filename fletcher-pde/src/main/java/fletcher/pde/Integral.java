package fletcher.pde;

import fletcher.core.Result;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.pde.internal.problem.statement.Statement.Limit;

/**
 * A named integral of a {@link Model}'s fields, with the bounds that a solution must keep: a volume
 * limit, a budget or a mean value. Two bounds are written {@code atLeast(a).atMost(b)}.
 *
 * <p>The bounds are refused once the model has built its problem. The methods that read a solution
 * are collective under MPI.
 */
public final class Integral {
  private final Model model;
  private final int index;
  private Limit limit;

  Integral(Model model, int index, Limit limit) {
    this.model = model;
    this.index = index;
    this.limit = limit;
  }

  /** Sets the lower bound. */
  public Integral atLeast(double lower) {
    return between(lower, limit.upper());
  }

  /** Sets the upper bound. */
  public Integral atMost(double upper) {
    return between(limit.lower(), upper);
  }

  /** Sets both bounds to one value. */
  public Integral equalTo(double value) {
    return between(value, value);
  }

  /** Returns the integral at x, the problem's variables. */
  public double value(double[] x) {
    Problem problem = model.problem();
    var c = new double[problem.constraints()];
    try (Evaluation point = problem.evaluate(x)) {
      point.constraints(c);
    }
    return entryOf(c);
  }

  /**
   * Returns the rate at which the minimum changes with the bound that holds the integral: negative
   * at an upper bound, positive at a lower one, and 0 between them.
   */
  public double multiplier(Result result) {
    double[] y = result.multipliers();
    if (y.length != model.problem().constraints()) {
      throw new IllegalArgumentException("result is not one of this model's problem");
    }
    return entryOf(y);
  }

  Limit limit() {
    return limit;
  }

  /** The integrals are the last constraints of rank 0. */
  private double entryOf(double[] rows) {
    boolean isHere = model.space().communicator().rank() == 0;
    return model.space().sum(isHere ? rows[rows.length - model.integrals().size() + index] : 0);
  }

  private Integral between(double lower, double upper) {
    model.requireOpen();
    Field.requireRange(limit.row(), lower, upper);
    limit = new Limit(limit.row(), limit.term(), lower, upper);
    return this;
  }
}
