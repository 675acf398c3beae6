package fletcher.pde.internal.problem;

import fletcher.core.problem.Metric;
import java.util.List;

/**
 * A metric that is the prior's precision on each field that has one. The reduced Hessian then
 * differs from it only in the few directions that the data inform.
 */
final class PriorMetric implements Metric {
  private final Metric others;
  private final List<PriorTerm> fields;
  private final double[] diagonal;

  PriorMetric(Metric others, List<PriorTerm> fields) {
    this.others = others;
    this.fields = fields;
    diagonal = others.diagonal().clone();
    fields.forEach(field -> field.diagonal(diagonal));
  }

  @Override
  public void applyInverse(double[] g, double[] out) {
    others.applyInverse(g, out);
    for (int k = 0; k < fields.size(); k++) {
      fields.get(k).solve(g, out);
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
}
