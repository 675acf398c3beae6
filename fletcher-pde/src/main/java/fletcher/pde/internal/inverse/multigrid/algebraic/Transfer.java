package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.matrix.csr.Columns;
import fletcher.pde.internal.matrix.csr.RowMatrix;

/** Carries vectors from one level to another. */
final class Transfer {
  private static final double[] NONE = {};

  private final Columns halo;
  private final Quads[] quads;
  private final Runnable multiply;

  /** The operand followed by its ghosts, if there are any. */
  private final double[] extended;

  private double[] x = NONE;
  private double[] y = NONE;

  Transfer(RowMatrix matrix) {
    halo = matrix.columns();
    extended = halo.ghosts() == 0 ? NONE : new double[halo.size()];
    var parts = new Parts(matrix.space(), matrix.local().size());
    quads = new Quads[parts.count()];
    parts.task(p -> quads[p] = Quads.of(matrix.local(), parts.first(p), parts.first(p + 1))).run();
    multiply = parts.task(p -> quads[p].addForward(x, y));
  }

  /** Adds the product with x to y. Collective. */
  void add(double[] x, double[] y) {
    halo.halo().fetch(x, 0, extended, halo.owned());
    if (extended.length > 0) {
      System.arraycopy(x, 0, extended, 0, halo.owned());
    }
    this.x = extended.length > 0 ? extended : x;
    this.y = y;
    multiply.run();
    this.x = NONE;
    this.y = NONE;
  }
}
