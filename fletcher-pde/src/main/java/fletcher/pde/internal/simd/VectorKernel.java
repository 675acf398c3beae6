package fletcher.pde.internal.simd;

import fletcher.pde.internal.matrix.stencil.StencilKernel;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The stencil kernel in vector instructions. */
public final class VectorKernel extends StencilKernel {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();

  /** Called by name. */
  public VectorKernel() {}

  /** Narrower vectors gain nothing, and without hardware support they are far slower. */
  @Override
  protected boolean suitsProcessor() {
    return LANES >= 4;
  }

  @Override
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
    int i = from;
    for (; i <= to - LANES; i += LANES) {
      DoubleVector ahead =
          load(a, i).mul(load(u, uOffset + i)).add(load(b, i).mul(load(u, uOffset + i + 1)));
      DoubleVector behind =
          load(c, i).mul(load(v, vOffset + i)).add(load(d, i - 1).mul(load(v, vOffset + i - 1)));
      load(base, baseOffset + i).add(ahead.add(behind).mul(scale)).intoArray(y, yOffset + i);
    }
    super.addTerms(i, to, y, yOffset, base, baseOffset, scale, a, b, u, uOffset, c, d, v, vOffset);
  }

  private static DoubleVector load(double[] values, int index) {
    return DoubleVector.fromArray(SPECIES, values, index);
  }
}
