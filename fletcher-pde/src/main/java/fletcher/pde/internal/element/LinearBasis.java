package fletcher.pde.internal.element;

import java.util.stream.IntStream;

/** The hat functions λᵢ, with a node at each corner. */
public enum LinearBasis implements Basis {
  P1;

  @Override
  public int degree() {
    return 1;
  }

  @Override
  public int[] places(int corners) {
    return IntStream.range(0, corners).map(k -> 1 << k).toArray();
  }

  @Override
  public double value(int place, double[] lambda) {
    return lambda[Integer.numberOfTrailingZeros(place)];
  }

  @Override
  public double derivative(int place, double[] lambda, int corner) {
    return place == 1 << corner ? 1 : 0;
  }
}
