package fletcher.pde.internal.form;

import fletcher.pde.internal.form.Symbol.Sample;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** What a form's second derivative with respect to two quantities looks like at a point. */
public final class Bilinear {
  /** The axes of the two samples, where {@link Sample#VALUE} stands for a value. */
  private record Axes(int row, int column) {}

  private final Map<Axes, Form> coefficients = new LinkedHashMap<>();

  public Bilinear(Form form, Quantity rows, Quantity columns) {
    for (Sample row : form.samplesOf(rows)) {
      Form linear = form.derivative(row);
      for (Sample column : linear.samplesOf(columns)) {
        Form coefficient = linear.derivative(column);
        if (!coefficient.isZero()) {
          coefficients.put(new Axes(row.axis(), column.axis()), coefficient);
        }
      }
    }
  }

  public boolean isZero() {
    return coefficients.isEmpty();
  }

  /** Returns whether exchanging the two quantities is known to change nothing. */
  public boolean isSymmetric() {
    for (var entry : coefficients.entrySet()) {
      Form mirror =
          coefficients.get(
              new Axes(/* row= */ entry.getKey().column(), /* column= */ entry.getKey().row()));
      if (mirror == null || !mirror.isSameAs(entry.getValue())) {
        return false;
      }
    }
    return true;
  }

  /** Returns the most derivatives in one term: 0 for a mass matrix, 2 for a stiffness matrix. */
  public int order() {
    int order = 0;
    for (Axes axes : coefficients.keySet()) {
      order =
          Math.max(
              order,
              (axes.row() == Sample.VALUE ? 0 : 1) + (axes.column() == Sample.VALUE ? 0 : 1));
    }
    return order;
  }

  /** Returns whether it is a weighted mass matrix, over cells or facets: it holds no gradient. */
  public boolean isMass() {
    return !isZero() && order() == 0;
  }

  /** Returns the varying quantities that the coefficients depend on. */
  public Set<Quantity> variables() {
    Set<Quantity> variables = new LinkedHashSet<>();
    for (Form coefficient : coefficients.values()) {
      variables.addAll(coefficient.variables());
    }
    return variables;
  }
}
