package fletcher.pde.internal.element;

import java.util.stream.IntStream;

/** λᵢ(2λᵢ − 1) at each corner, and 4λᵢλⱼ on the middle of each edge. */
public enum QuadraticBasis implements Basis {
  P2;

  @Override
  public int degree() {
    return 2;
  }

  /** The edges follow the corners, in VTK's order. */
  @Override
  public int[] places(int corners) {
    return IntStream.of(1, 2, 4, 8, 0b0011, 0b0110, 0b0101, 0b1001, 0b1010, 0b1100)
        .filter(place -> place < 1 << corners)
        .toArray();
  }

  @Override
  public double value(int place, double[] lambda) {
    int i = first(place);
    int j = last(place);
    return i == j ? lambda[i] * (2 * lambda[i] - 1) : 4 * lambda[i] * lambda[j];
  }

  @Override
  public double derivative(int place, double[] lambda, int corner) {
    int i = first(place);
    int j = last(place);
    if (corner != i && corner != j) {
      return 0;
    }
    return i == j ? 4 * lambda[i] - 1 : 4 * lambda[i + j - corner];
  }

  private static int first(int place) {
    return Integer.numberOfTrailingZeros(place);
  }

  private static int last(int place) {
    return Integer.SIZE - 1 - Integer.numberOfLeadingZeros(place);
  }
}
