package fletcher.core.internal.standard;

import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;

/** Products with the Lagrangian's Hessian from one-sided differences of its gradient. */
final class DifferenceHessian implements Operator {
  private static final double RELATIVE_STEP = 1e-7;

  private final StandardForm form;
  private final Space space;
  private final Site site;
  private final double weight;
  private final double[] y;
  private final double[] base;
  private final double[] scratch;

  DifferenceHessian(StandardForm form, Site site, double weight, double[] y) {
    this.form = form;
    this.space = form.space();
    this.site = site;
    this.weight = weight;
    this.y = y;
    base = new double[form.variables()];
    scratch = new double[form.variables()];
    lagrangianGradient(site, base);
  }

  @Override
  public void apply(double[] v, double[] out) {
    double reach = reach(v);
    if (reach == 0) {
      space.fill(0, out);
      return;
    }
    double length = RELATIVE_STEP / reach;
    double forward = room(v, length);
    double backward = room(v, -length);
    boolean forwardFirst = forward >= -backward;
    if (!difference(v, forwardFirst ? forward : backward, out)
        && !difference(v, forwardFirst ? backward : forward, out)) {
      space.fill(Double.NaN, out);
    }
  }

  /** Returns the most that v moves a variable, relative to that variable's size. */
  private double reach(double[] v) {
    double largest = 0;
    for (int i = 0; i < v.length; i++) {
      largest = Math.max(largest, Math.abs(v[i]) / Math.max(Math.abs(site.x()[i]), form.size(i)));
    }
    return space.max(largest);
  }

  /** Shortens a signed length until x + length v stays well inside the bounds. */
  private double room(double[] v, double length) {
    Limits limits = form.limits();
    double share = 1;
    for (int i = 0; i < limits.size(); i++) {
      double change = length * v[i];
      if (change != 0) {
        share = Math.min(share, limits.clip(i, site.x()[i], change, 0.5) / change);
      }
    }
    return -space.max(-share) * length;
  }

  private boolean difference(double[] v, double length, double[] out) {
    try (Site nearby = form.evaluate(site.x(), length, v)) {
      if (nearby.isRefused()) {
        return false;
      }
      lagrangianGradient(nearby, out);
      space.axpy(-1, base, out);
      space.scale(1 / length, out, out);
      return true;
    }
  }

  private void lagrangianGradient(Site at, double[] out) {
    at.gradient(scratch);
    at.adjointProduct(y, out);
    space.combine(weight, scratch, -1, out, out);
  }
}
