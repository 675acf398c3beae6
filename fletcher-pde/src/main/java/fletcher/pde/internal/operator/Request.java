package fletcher.pde.internal.operator;

import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Symbol.Sample;
import java.util.ArrayList;
import java.util.List;

/**
 * A form's value, or its first or second derivative with respect to nodal values: a number, a
 * vector or a block.
 *
 * @param variables the quantities of the rows and of the columns, as far as there are any
 * @param symmetric whether the entries of a block for nodes (i, j) and (j, i) are equal
 */
public record Request(Form form, List<Quantity> variables, boolean symmetric, Terms terms) {
  /** Which terms of the result are wanted. */
  public enum Terms {
    ALL,
    /** Those that depend on a quantity that varies. */
    VARYING,
    CONSTANT
  }

  /** Requests a derivative. A scalar variable adds no index, so its derivative is taken here. */
  public static Request of(Form form, Quantity... variables) {
    List<Quantity> nodal = new ArrayList<>();
    for (Quantity variable : variables) {
      if (variable.isScalar()) {
        form = form.derivative(Sample.valueOf(variable));
      } else {
        nodal.add(variable);
      }
    }
    return new Request(form, nodal, false, Terms.ALL);
  }

  public Request withSymmetry(boolean isSymmetric) {
    return new Request(form, variables, isSymmetric, terms);
  }

  public Request withTerms(Terms wanted) {
    return new Request(form, variables, symmetric, wanted);
  }
}
