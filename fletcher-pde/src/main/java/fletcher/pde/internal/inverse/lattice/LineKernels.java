package fletcher.pde.internal.inverse.lattice;

/**
 * The arithmetic of the smoother and its set-up, on whole lines of equal length.
 *
 * <p>The JIT turns a loop into vector instructions only if every array has the same index and the
 * body is short; on JDK 17 a third product in a loop makes it four times slower. So callers shift
 * lines by copying them, and build a stencil from several calls. An output may be an input.
 */
public final class LineKernels {
  private LineKernels() {}

  /** Sets out = base + a x + b y. */
  public static void addProducts(
      double[] out, double[] base, double[] a, double[] x, double[] b, double[] y) {
    for (int i = 0; i < out.length; i++) {
      out[i] = base[i] + a[i] * x[i] + b[i] * y[i];
    }
  }

  /** Sets out = scale (out + a x + b y). */
  public static void addProductsAndScale(
      double[] out, double[] a, double[] x, double[] b, double[] y, double[] scale) {
    for (int i = 0; i < out.length; i++) {
      out[i] = scale[i] * (out[i] + a[i] * x[i] + b[i] * y[i]);
    }
  }

  /** Subtracts x / d from out. */
  public static void subtractQuotient(double[] out, double[] x, double[] d) {
    for (int i = 0; i < out.length; i++) {
      out[i] -= x[i] / d[i];
    }
  }

  /** Sets out = a x. */
  public static void multiply(double[] out, double[] a, double[] x) {
    for (int i = 0; i < out.length; i++) {
      out[i] = a[i] * x[i];
    }
  }

  /** Sets out = x + factor y. */
  public static void addScaled(double[] out, double[] x, double factor, double[] y) {
    for (int i = 0; i < out.length; i++) {
      out[i] = x[i] + factor * y[i];
    }
  }

  /** Sets out[i] = x[i + 1], and the last entry to zero. */
  public static void moveLeft(double[] x, double[] out) {
    System.arraycopy(x, 1, out, 0, out.length - 1);
    out[out.length - 1] = 0;
  }

  /** Sets out[i] = x[i − 1], and the first entry to zero. */
  public static void moveRight(double[] x, double[] out) {
    System.arraycopy(x, 0, out, 1, out.length - 1);
    out[0] = 0;
  }

  /** Deals values out to odd[0], even[1], odd[1], even[2] and so on. */
  public static void split(double[] values, int start, int count, double[] even, double[] odd) {
    for (int i = 0; i < count / 2; i++) {
      odd[i] = values[start + 2 * i];
      even[i + 1] = values[start + 2 * i + 1];
    }
    if (count % 2 == 1) {
      odd[count / 2] = values[start + count - 1];
    }
  }

  /** Undoes {@link #split}. */
  public static void merge(double[] even, double[] odd, double[] values, int start, int count) {
    for (int i = 0; i < count / 2; i++) {
      values[start + 2 * i] = odd[i];
      values[start + 2 * i + 1] = even[i + 1];
    }
    if (count % 2 == 1) {
      values[start + count - 1] = odd[count / 2];
    }
  }
}
