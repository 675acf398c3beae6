package fletcher.core.testing;

import static fletcher.core.testing.Posed.vector;

import fletcher.krylov.space.Operator;
import java.util.Arrays;

/**
 * Fits the conductivities of four layers in −(k u′)′ = 10 to exact data, with no regularization.
 * The start has k = 1 and a constant u, on which k has no effect.
 */
public final class Layers extends Tracking {
  private static final double[] TRUTH = {1.3, 1.5, 1, 0.5};
  private static final int CELLS = 40;
  private static final double H = 1.0 / CELLS;

  private final double rim;

  /** Takes the value of u at both ends. */
  public Layers(double rim) {
    super(CELLS - 1, TRUTH.length);
    this.rim = rim;
    double[] x = vector(n, i -> i < m ? rim : TRUTH[i - m]);
    double[] c = new double[m];
    double[] change = new double[m];
    residual(x, c);
    inverses(x)[0].apply(c, change);
    Arrays.setAll(target, i -> i < m ? rim - change[i] : x[i]);
    Arrays.setAll(start, i -> i < m ? rim : 1);
    Arrays.fill(weight, 0, m, H);
    Arrays.setAll(metric, i -> i < m ? H : 1e-3);
  }

  private int layer(int cell) {
    return m + cell * TRUTH.length / CELLS;
  }

  private double slope(double[] u, double atEnds, int cell) {
    return ((cell < m ? u[cell] : atEnds) - (cell > 0 ? u[cell - 1] : atEnds)) / H;
  }

  private double outflow(double[] k, double[] u, double atEnds, int node) {
    return k[layer(node)] * slope(u, atEnds, node)
        - k[layer(node + 1)] * slope(u, atEnds, node + 1);
  }

  @Override
  protected void residual(double[] x, double[] out) {
    Arrays.setAll(out, i -> outflow(x, x, rim, i) - 10 * H);
  }

  @Override
  protected void jacobian(double[] x, double[] v, double[] out) {
    Arrays.setAll(out, i -> outflow(x, v, 0, i) + outflow(v, x, rim, i));
  }

  private void addTransposed(double[] x, double atEnds, double[] y, double[] out) {
    for (int i = 0; i < m; i++) {
      out[i] += outflow(x, y, 0, i);
    }
    for (int cell = 0; cell < CELLS; cell++) {
      out[layer(cell)] += H * slope(y, 0, cell) * slope(x, atEnds, cell);
    }
  }

  @Override
  protected void adjoint(double[] x, double[] y, double[] out) {
    Arrays.fill(out, 0);
    addTransposed(x, rim, y, out);
  }

  @Override
  protected void curvature(double[] x, double[] y, double[] v, double[] out) {
    addTransposed(v, 0, y, out);
  }

  @Override
  protected Operator[] inverses(double[] x) {
    double[] k = vector(CELLS, cell -> x[layer(cell)] / H);
    double[] pivots = new double[m];
    Arrays.setAll(pivots, i -> k[i] + k[i + 1] - (i > 0 ? k[i] * k[i] / pivots[i - 1] : 0));
    Operator solve =
        (b, out) -> {
          Arrays.setAll(out, i -> (b[i] + (i > 0 ? k[i] * out[i - 1] : 0)) / pivots[i]);
          for (int i = m - 2; i >= 0; i--) {
            out[i] += k[i + 1] * out[i + 1] / pivots[i];
          }
        };
    return new Operator[] {solve, solve};
  }
}
