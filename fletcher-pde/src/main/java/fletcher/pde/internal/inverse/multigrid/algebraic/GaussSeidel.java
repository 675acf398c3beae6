package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.matrix.csr.Columns;
import fletcher.pde.internal.matrix.csr.Csr;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import java.util.Arrays;

/**
 * Gauss–Seidel sweeps within each thread's rows, with Jacobi between threads and between ranks.
 *
 * <p>The matrix is split as D (I - L - U - C), where L and U are the triangles within the parts and
 * C crosses between them. The backward sweep for Aᵀ is the transpose of the forward sweep for A.
 */
final class GaussSeidel {
  private static final double[] NONE = {};

  private final Columns halo;
  private final Parts parts;
  private final double[] diagonal;
  private final Quads[] lower;
  private final Quads[] upper;
  private final Quads[] crossing;
  private final Runnable forward;
  private final Runnable residual;
  private final Runnable backward;

  private double[] b = NONE;
  private double[] x = NONE;
  private double[] out = NONE;

  GaussSeidel(RowMatrix matrix) {
    halo = matrix.columns();
    parts = new Parts(matrix.space(), matrix.local().size());
    diagonal = new double[matrix.local().size()];
    lower = new Quads[parts.count()];
    upper = new Quads[parts.count()];
    crossing = new Quads[parts.count()];
    parts.task(part -> split(matrix.local(), part)).run();
    forward = parts.task(this::forward);
    residual = parts.task(this::residual);
    backward = parts.task(this::backward);
  }

  private void split(Csr a, int part) {
    int from = parts.first(part);
    int to = parts.first(part + 1);
    int expected = (a.start[to] - a.start[from]) / 8 + (to - from) / 3;
    var l = new Quads(expected);
    var u = new Quads(expected);
    var c = new Quads(0);
    for (int i = from; i < to; i++) {
      diagonal[i] = a.get(i, i);
      double factor = -1 / diagonal[i];
      for (int k = a.start[i]; k < a.start[i + 1]; k++) {
        int j = a.column[k];
        if (j != i && a.value[k] != 0) {
          (j < from || j >= to ? c : j < i ? l : u).add(i, j, factor * a.value[k]);
        }
      }
    }
    lower[part] = l;
    upper[part] = u;
    crossing[part] = c;
  }

  /** Returns the length that an iterate needs, with room for its ghosts. */
  int iterateLength() {
    return halo.size();
  }

  /** Writes the iterate x of a forward sweep from zero, and its residual. */
  void sweepFirst(double[] b, double[] x, double[] residual) {
    use(b, x, residual);
    forward.run();
    halo.halo().fetch(x, 0, x, halo.owned());
    this.residual.run();
    use(NONE, NONE, NONE);
  }

  /** Writes the result of a backward sweep from the iterate x. */
  void sweepLast(double[] b, double[] x, double[] result) {
    use(b, x, result);
    halo.halo().fetch(x, 0, x, halo.owned());
    backward.run();
    use(NONE, NONE, NONE);
  }

  private void use(double[] b, double[] x, double[] out) {
    this.b = b;
    this.x = x;
    this.out = out;
  }

  /** x = (I - L)⁻¹D⁻¹b. */
  private void forward(int part) {
    divide(b, diagonal, x, parts.first(part), parts.first(part + 1));
    lower[part].addForward(x, x);
  }

  /** out = D (U + C) x, which is b - A x after the forward sweep. */
  private void residual(int part) {
    Arrays.fill(out, parts.first(part), parts.first(part + 1), 0);
    upper[part].addForward(x, out);
    crossing[part].addForward(x, out);
    multiply(diagonal, out, parts.first(part), parts.first(part + 1));
  }

  /** out = (I - U)⁻¹(D⁻¹b + (L + C) x). */
  private void backward(int part) {
    divide(b, diagonal, out, parts.first(part), parts.first(part + 1));
    lower[part].addForward(x, out);
    crossing[part].addForward(x, out);
    upper[part].addBackward(out, out);
  }

  private static void divide(double[] b, double[] d, double[] out, int from, int to) {
    for (int i = from; i < to; i++) {
      out[i] = b[i] / d[i];
    }
  }

  private static void multiply(double[] d, double[] x, int from, int to) {
    for (int i = from; i < to; i++) {
      x[i] *= d[i];
    }
  }
}
