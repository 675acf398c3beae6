package fletcher.pde;

import fletcher.pde.internal.form.Addition;
import fletcher.pde.internal.form.Elementary;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.UserFunction;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;

/**
 * An immutable scalar expression in the fields, their gradients and the position. {@link Forms} has
 * the functions and coefficients. All derivatives are derived from the expression, exactly.
 */
public sealed class Expr permits Field {
  final Formula formula;

  Expr(Formula formula) {
    this.formula = formula;
  }

  /** Returns this + other. */
  public final Expr plus(Expr other) {
    return new Expr(new Addition(formula, 1, formulaOf(other)));
  }

  /** Returns this + number. */
  public final Expr plus(double number) {
    return plus(Forms.finite(number));
  }

  /** Returns this − other. */
  public final Expr minus(Expr other) {
    return new Expr(new Addition(formula, -1, formulaOf(other)));
  }

  /** Returns this − number. */
  public final Expr minus(double number) {
    return plus(-number);
  }

  /** Returns this × other. */
  public final Expr times(Expr other) {
    Formula right = formulaOf(other);
    return new Expr(scope -> scope.graph().times(scope.of(formula), scope.of(right)));
  }

  /** Returns this × number. */
  public final Expr times(double number) {
    return times(Forms.finite(number));
  }

  /** Returns this ÷ other. */
  public final Expr over(Expr other) {
    return times(Forms.call(Elementary.RECIPROCAL, other));
  }

  /** Returns this ÷ number. */
  public final Expr over(double number) {
    if (number == 0) {
      throw new IllegalArgumentException("number must not be 0 in a division");
    }
    return times(1 / number);
  }

  /** Returns −this. */
  public final Expr negated() {
    return times(-1);
  }

  /** Returns this to a power. Unless the exponent is a whole number, this must not be negative. */
  public final Expr pow(Expr exponent) {
    Formula power = formulaOf(exponent);
    return new Expr(scope -> scope.graph().power(scope.of(formula), scope.of(power)));
  }

  /** Returns this to a power. Unless the exponent is a whole number, this must not be negative. */
  public final Expr pow(double exponent) {
    return pow(Forms.finite(exponent));
  }

  /**
   * Returns your own function of this expression. The three functions are called from several
   * threads, and may return NaN where they are not defined.
   */
  public final Expr map(
      DoubleUnaryOperator function,
      DoubleUnaryOperator derivative,
      DoubleUnaryOperator secondDerivative) {
    var user =
        new UserFunction(
            List.of(
                Objects.requireNonNull(function, "function"),
                Objects.requireNonNull(derivative, "derivative"),
                Objects.requireNonNull(secondDerivative, "secondDerivative")));
    return new Expr(scope -> scope.graph().call(user, scope.of(formula)));
  }

  static Formula formulaOf(Expr expression) {
    return Objects.requireNonNull(expression, "expression").formula;
  }
}
