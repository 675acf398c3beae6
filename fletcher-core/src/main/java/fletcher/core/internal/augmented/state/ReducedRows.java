package fletcher.core.internal.augmented.state;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.augmented.SmallGram;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.krylov.space.Space;

/**
 * The few dense rows below a state equation, with the state eliminated. Row aᵀ becomes ã = a − A q,
 * where q = J_u⁻ᵀa_u, and constrains the control alone. G holds the products of these rows in W⁻¹.
 */
final class ReducedRows {
  private final Space space;
  private final int leading;

  /** This rank's first place among all the dense rows, and how many of them it holds. */
  private final int first;

  private final int held;
  private final double[][] rows;
  private final double[][] riesz;
  private final double[][] multipliers;
  private final double[] products;
  private final double[] weights;
  private final SmallGram gram;

  /** Reduces the rows at a point, with one transposed state solve for each that sees the state. */
  ReducedRows(
      StandardForm form, Evaluation at, Metric metric, Elimination elimination, Accuracy accuracy) {
    space = form.space();
    leading = form.state().size();
    held = form.constraints() - leading;
    first = form.state().firstBorderRow();
    int count = form.state().borderRows();
    rows = new double[count][form.variables()];
    riesz = new double[count][form.variables()];
    multipliers = new double[count][form.constraints()];
    products = new double[count];
    weights = new double[count];
    for (int k = 0; k < count; k++) {
      double[] unit = multipliers[k];
      if (isHeld(k)) {
        unit[leading + k - first] = 1;
      }
      at.adjointProduct(unit, rows[k]);
      elimination.eliminate(rows[k], accuracy, multipliers[k], riesz[k]);
      for (int j = 0; j < leading; j++) {
        rows[k][form.state().place(j)] = 0;
      }
      metric.applyInverse(rows[k], riesz[k]);
    }
    gram = new SmallGram(count, (j, k) -> space.dot(rows[j], riesz[k]));
  }

  private boolean isHeld(int k) {
    return k >= first && k < first + held;
  }

  /** Takes the rows' part out of a reduced derivative, and changes its multipliers to match. */
  void reduce(double[] derivative, double[] q) {
    for (int k = 0; k < rows.length; k++) {
      products[k] = space.dot(riesz[k], derivative);
    }
    gram.solve(products, weights);
    for (int k = 0; k < rows.length; k++) {
      space.axpy(-weights[k], rows[k], derivative);
      space.axpy(-weights[k], multipliers[k], q);
      if (isHeld(k)) {
        q[leading + k - first] = weights[k];
      }
    }
  }

  /** Returns ã of one row, with zeros for the state. */
  double[] row(int k) {
    return rows[k];
  }

  /** Adds the least change p of the control that the rows need for J p = b, and W p. */
  void reach(double[] b, double[] p, double[] wp) {
    for (int k = 0; k < rows.length; k++) {
      products[k] =
          space.sum((isHeld(k) ? b[leading + k - first] : 0) - space.localDot(multipliers[k], b));
    }
    gram.solve(products, weights);
    for (int k = 0; k < rows.length; k++) {
      space.axpy(weights[k], riesz[k], p);
      space.axpy(weights[k], rows[k], wp);
    }
  }
}
