package fletcher.core.internal.step;

import fletcher.core.internal.augmented.SmallGram;
import fletcher.core.internal.augmented.state.Elimination;
import fletcher.core.internal.standard.Controls;
import fletcher.krylov.space.Space;

/** The projections that keep a step of the controls to the few dense rows, in a changing metric. */
final class ControlRows {
  private final Space space;
  private final Controls controls;
  private final ControlMetric metric;
  private final double[][] rows;
  private final double[][] riesz;
  private final double[] products;
  private final double[] shares;
  private SmallGram gram = new SmallGram(0, (j, k) -> 0);

  ControlRows(Space space, Controls controls, ControlMetric metric, int count) {
    this.space = space;
    this.controls = controls;
    this.metric = metric;
    rows = new double[count][controls.size()];
    riesz = new double[count][controls.size()];
    products = new double[count];
    shares = new double[count];
  }

  boolean exist() {
    return rows.length > 0;
  }

  /** Takes the rows of a point, at which the metric is already. */
  void moveTo(Elimination elimination) {
    for (int j = 0; j < rows.length; j++) {
      controls.gather(elimination.row(j), rows[j]);
    }
    followMetric();
  }

  /** Follows a change of the metric, at one solve with it for each row. */
  void followMetric() {
    for (int j = 0; j < rows.length; j++) {
      metric.applyInverse(rows[j], riesz[j]);
    }
    if (exist()) {
      gram = new SmallGram(rows.length, (j, k) -> space.dot(rows[j], riesz[k]));
    }
  }

  /** Takes the rows' part out of a derivative. */
  void reduce(double[] derivative) {
    solve(gram, riesz, derivative);
    reduceAlike(derivative);
  }

  /** Takes out of another derivative what {@link #reduce} has just taken. */
  void reduceAlike(double[] derivative) {
    for (int j = 0; j < rows.length; j++) {
      space.axpy(-shares[j], rows[j], derivative);
    }
  }

  /** Changes a direction as little as possible so that it leaves the rows alone. */
  void project(double[] d) {
    solve(gram, rows, d);
    for (int j = 0; j < rows.length; j++) {
      space.axpy(-shares[j], riesz[j], d);
    }
  }

  /** Does so in the metric whose inverse is this diagonal, which may hold zeros. */
  void project(double[] d, double[] mobility, double[] scratch) {
    SmallGram masked =
        new SmallGram(
            rows.length,
            (j, k) -> {
              space.multiply(mobility, rows[j], scratch);
              return space.dot(scratch, rows[k]);
            });
    solve(masked, rows, d);
    for (int j = 0; j < rows.length; j++) {
      space.multiply(mobility, rows[j], scratch);
      space.axpy(-shares[j], scratch, d);
    }
    // A row whose entries are all immobile is still to be met.
    project(d);
  }

  private void solve(SmallGram inverse, double[][] left, double[] vector) {
    for (int j = 0; j < rows.length; j++) {
      products[j] = space.dot(left[j], vector);
    }
    inverse.solve(products, shares);
  }
}
