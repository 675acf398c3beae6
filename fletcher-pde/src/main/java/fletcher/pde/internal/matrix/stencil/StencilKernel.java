package fletcher.pde.internal.matrix.stencil;

import java.util.Optional;

/**
 * The loop in which stencil products spend their time, in plain Java.
 *
 * <p>Its indices are shifted, so the JIT does not vectorize it. A subclass does so with the Vector
 * API, in the same order of operations and so to the same bits.
 */
public class StencilKernel {
  /** Warming up the Vector API costs about as much as plain products over this many nodes. */
  private static final long WARM_UP_NODES = 10_000_000;

  static final StencilKernel PLAIN = new StencilKernel();

  protected StencilKernel() {}

  /**
   * Returns the kernel that is fastest if products over so many nodes in all are to be expected.
   */
  static StencilKernel forWork(long nodes) {
    return nodes < WARM_UP_NODES ? PLAIN : Fastest.KERNEL;
  }

  /** Returns whether this kernel is of use on this processor. */
  protected boolean suitsProcessor() {
    return true;
  }

  /**
   * Sets y[i] = base[i] + scale (a[i] u[i] + b[i] u[i + 1] + c[i] v[i] + d[i − 1] v[i − 1]) over a
   * range. An array that comes with an offset has its index 0 there. The base may be y itself.
   */
  public void addTerms(
      int from,
      int to,
      double[] y,
      int yOffset,
      double[] base,
      int baseOffset,
      double scale,
      double[] a,
      double[] b,
      double[] u,
      int uOffset,
      double[] c,
      double[] d,
      double[] v,
      int vOffset) {
    for (int i = from; i < to; i++) {
      double ahead = a[i] * u[uOffset + i] + b[i] * u[uOffset + i + 1];
      double behind = c[i] * v[vOffset + i] + d[i - 1] * v[vOffset + i - 1];
      y[yOffset + i] = base[baseOffset + i] + scale * (ahead + behind);
    }
  }

  /** Loads the Vector API on first use, if the JVM was started with its module. */
  private static final class Fastest {
    static final StencilKernel KERNEL = load();

    private static StencilKernel load() {
      Optional<Module> api = ModuleLayer.boot().findModule("jdk.incubator.vector");
      if (api.isEmpty()) {
        return PLAIN;
      }
      StencilKernel.class.getModule().addReads(api.get());
      try {
        StencilKernel kernel =
            Class.forName("fletcher.pde.internal.simd.VectorKernel")
                .asSubclass(StencilKernel.class)
                .getConstructor()
                .newInstance();
        return kernel.suitsProcessor() ? kernel : PLAIN;
      } catch (ReflectiveOperationException | LinkageError changedApi) {
        // An incubating API may differ in a later JDK, and the plain loop gives the same bits.
        return PLAIN;
      }
    }
  }
}
