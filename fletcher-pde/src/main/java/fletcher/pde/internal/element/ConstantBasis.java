package fletcher.pde.internal.element;

/** One value in each cell. */
public enum ConstantBasis implements Basis {
  P0;

  @Override
  public int degree() {
    return 0;
  }

  @Override
  public int[] places(int corners) {
    return new int[] {(1 << corners) - 1};
  }

  @Override
  public double value(int place, double[] lambda) {
    return 1;
  }

  @Override
  public double derivative(int place, double[] lambda, int corner) {
    return 0;
  }
}
