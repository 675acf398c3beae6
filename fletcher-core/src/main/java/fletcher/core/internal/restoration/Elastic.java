package fletcher.core.internal.restoration;

import fletcher.core.internal.standard.Borders;
import fletcher.core.internal.standard.Limits;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.PointRefusedException;
import fletcher.core.problem.Problem;
import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A standard form relaxed by δ: minimize w f(x) + ½‖r‖² subject to c(x) − δr = 0. It is always
 * feasible, and its Jacobian has full rank. The variables r follow x. For a single process.
 */
final class Elastic implements Problem {
  private final StandardForm form;
  private final int n;
  private final int m;
  private final double weightOfF;
  private final double delta;
  private final double[] start;

  /** Starts at x, where the constraints have the values c, with the r that makes it feasible. */
  Elastic(StandardForm form, double[] x, double[] c, double weight, double delta) {
    this.weightOfF = weight;
    this.form = form;
    this.delta = delta;
    n = form.variables();
    m = form.constraints();
    start = Arrays.copyOf(x, n + m);
    for (int i = 0; i < m; i++) {
      start[n + i] = c[i] / delta;
    }
  }

  @Override
  public int variables() {
    return n + m;
  }

  @Override
  public int constraints() {
    return m;
  }

  @Override
  public double[] start() {
    return start;
  }

  @Override
  public Space space() {
    return form.space();
  }

  @Override
  public Optional<double[]> variableScales() {
    double[] scales = new double[n + m];
    double residual = Math.sqrt(Arrays.stream(start, n, n + m).map(r -> r * r).sum() / m);
    Arrays.setAll(
        scales, i -> i < n ? form.size(i) : weightOfF > 0 ? form.units().share() : residual);
    return Optional.of(scales);
  }

  @Override
  public Optional<Bounds> variableBounds() {
    Limits limits = form.limits();
    double[] lower = new double[n + m];
    double[] upper = new double[n + m];
    Arrays.setAll(lower, i -> i < limits.size() ? limits.lower(i) : Double.NEGATIVE_INFINITY);
    Arrays.setAll(upper, i -> i < limits.size() ? limits.upper(i) : Double.POSITIVE_INFINITY);
    return Optional.of(Bounds.of(lower, upper));
  }

  @Override
  public Evaluation evaluate(double[] xr) {
    Site site = form.evaluate(Arrays.copyOf(xr, n));
    if (site.isRefused()) {
      throw new PointRefusedException(site.refusal());
    }
    return new Point(site, xr);
  }

  private final class Point implements Evaluation {
    private final Site site;
    private final double[] xr;
    private final double[] head = new double[n];
    private final double[] headOut = new double[n];

    Point(Site site, double[] xr) {
      this.site = site;
      this.xr = xr;
    }

    @Override
    public double objective() {
      return weightOfF * site.objective() + 0.5 * Arrays.stream(xr, n, n + m).map(r -> r * r).sum();
    }

    @Override
    public void gradient(double[] out) {
      site.gradient(headOut);
      form.space().scale(weightOfF, headOut, headOut);
      join(1, xr, n, out);
    }

    @Override
    public void constraints(double[] out) {
      Arrays.setAll(out, i -> site.c()[i] - delta * xr[n + i]);
    }

    @Override
    public void jacobianProduct(double[] v, double[] out) {
      System.arraycopy(v, 0, head, 0, n);
      site.jacobianProduct(head, out);
      for (int i = 0; i < m; i++) {
        out[i] -= delta * v[n + i];
      }
    }

    @Override
    public void adjointProduct(double[] y, double[] out) {
      site.adjointProduct(y, headOut);
      join(-delta, y, 0, out);
    }

    @Override
    public Optional<Operator> hessian(double weight, double[] y) {
      Operator hessian = site.hessianOrDifferences(weight * weightOfF, y);
      return Optional.of(
          (v, out) -> {
            System.arraycopy(v, 0, head, 0, n);
            hessian.apply(head, headOut);
            join(weight, v, n, out);
          });
    }

    /** Writes {@code headOut}, followed by a multiple of m entries of {@code tail}. */
    private void join(double factor, double[] tail, int offset, double[] out) {
      System.arraycopy(headOut, 0, out, 0, n);
      for (int i = 0; i < m; i++) {
        out[n + i] = factor * tail[offset + i];
      }
    }

    @Override
    public Optional<SparseMatrix> jacobianEntries() {
      int[] everyRow = IntStream.range(0, m).toArray();
      return site.jacobianEntries().map(j -> Borders.addColumns(j, i -> 1, everyRow, -delta));
    }

    @Override
    public Optional<SparseMatrix> hessianEntries(double weight, double[] y) {
      return site.hessianEntries(weight * weightOfF, y).map(h -> Borders.addDiagonal(h, m, weight));
    }

    @Override
    public void close() {
      site.close();
    }
  }
}
