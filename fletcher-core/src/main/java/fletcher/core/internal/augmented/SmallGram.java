package fletcher.core.internal.augmented;

import java.util.function.ToDoubleBiFunction;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** The inverse of the matrix of products of a few vectors, which may have any units. */
public final class SmallGram {
  /** Keeps the matrix regular where vectors repeat each other. */
  private static final double RIDGE = 1e-12;

  private final double[] scales;
  private final DMatrixRMaj inverse;

  /** Asks for each product once, with the smaller index first. */
  public SmallGram(int count, ToDoubleBiFunction<Integer, Integer> product) {
    scales = new double[count];
    inverse = new DMatrixRMaj(count, count);
    for (int k = 0; k < count; k++) {
      double square = product.applyAsDouble(k, k);
      scales[k] = square > 0 ? 1 / Math.sqrt(square) : 0;
      inverse.set(k, k, 1 + RIDGE);
      for (int j = 0; j < k; j++) {
        double cosine = product.applyAsDouble(j, k) * scales[j] * scales[k];
        inverse.set(j, k, cosine);
        inverse.set(k, j, cosine);
      }
    }
    if (count > 0) {
      CommonOps_DDRM.invert(inverse);
    }
  }

  /** Writes the weights of the vectors whose sum has the given products with them. */
  public void solve(double[] products, double[] weights) {
    for (int k = 0; k < scales.length; k++) {
      weights[k] = 0;
      for (int j = 0; j < scales.length; j++) {
        weights[k] += scales[k] * inverse.get(k, j) * scales[j] * products[j];
      }
    }
  }
}
