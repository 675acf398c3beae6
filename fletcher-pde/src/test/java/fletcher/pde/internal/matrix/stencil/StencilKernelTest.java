package fletcher.pde.internal.matrix.stencil;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.Random;
import org.junit.jupiter.api.Test;

class StencilKernelTest {
  private static double[] terms(StencilKernel kernel, int to) {
    var random = new Random(to);
    var v = new double[7][];
    for (int k = 0; k < v.length; k++) {
      v[k] = random.doubles(50).toArray();
    }
    kernel.addTerms(1, to, v[0], 2, v[0], 2, -0.7, v[1], v[2], v[3], 3, v[4], v[5], v[6], 5);
    return v[0];
  }

  @Test
  void theVectorApiGivesThePlainLoopsBits() throws ReflectiveOperationException {
    assumeTrue(ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent());
    var vector =
        Class.forName("fletcher.pde.internal.simd.VectorKernel")
            .asSubclass(StencilKernel.class)
            .getConstructor()
            .newInstance();
    for (int to = 1; to < 40; to++) {
      assertThat(terms(vector, to)).isEqualTo(terms(StencilKernel.PLAIN, to));
    }
    assertThat(StencilKernel.forWork(Long.MAX_VALUE) != StencilKernel.PLAIN)
        .isEqualTo(vector.suitsProcessor());
  }
}
