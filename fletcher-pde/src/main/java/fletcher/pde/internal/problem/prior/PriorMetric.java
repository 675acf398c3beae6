package fletcher.pde.internal.problem.prior;

import fletcher.core.problem.Metric;
import java.util.Arrays;
import java.util.List;

/**
 * A metric that is the prior's precision on each field that has one. The reduced Hessian then
 * differs from it only in the few directions that the data inform.
 */
final class PriorMetric implements Metric {
  private final Metric others;
  private final List<PriorTerm> fields;

  /** What bounds have added to the diagonal. */
  private final double[] shift;

  private final double[] diagonal;

  PriorMetric(Metric others, List<PriorTerm> fields) {
    this(others, fields, new double[others.diagonal().length]);
  }

  private PriorMetric(Metric others, List<PriorTerm> fields, double[] shift) {
    this.others = others;
    this.fields = fields;
    this.shift = shift;
    diagonal = others.diagonal().clone();
    fields.forEach(field -> field.diagonal(shift, diagonal));
  }

  @Override
  public void applyInverse(double[] g, double[] out) {
    others.applyInverse(g, out);
    for (int k = 0; k < fields.size(); k++) {
      fields.get(k).solve(shift, g, out);
    }
  }

  @Override
  public double[] diagonal() {
    return diagonal;
  }

  @Override
  public int diagonalVariables() {
    return Math.min(others.diagonalVariables(), fields.get(0).offset);
  }

  @Override
  public Metric plusDiagonal(double[] more) {
    double[] sum = new double[shift.length];
    Arrays.setAll(sum, i -> shift[i] + more[i]);
    return new PriorMetric(others.plusDiagonal(more), fields, sum);
  }
}
