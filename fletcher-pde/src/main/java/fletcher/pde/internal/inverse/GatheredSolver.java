package fletcher.pde.internal.inverse;

import fletcher.pde.internal.halo.Shares;

/** Lets every rank solve a whole system by itself, and keep its share of the solution. */
public final class GatheredSolver implements Solver {
  private final Shares shares;
  private final Solver whole;
  private final double[] allB;
  private final double[] allX;

  public GatheredSolver(Shares shares, Solver whole) {
    this.shares = shares;
    this.whole = whole;
    allB = new double[shares.total()];
    allX = new double[shares.total()];
  }

  @Override
  public void solve(boolean transpose, double[] b, double[] x) {
    shares.gather(b, allB);
    whole.solve(transpose, allB, allX);
    System.arraycopy(allX, shares.first(), x, 0, shares.owned());
  }

  @Override
  public boolean isExact() {
    return whole.isExact();
  }

  @Override
  public String description() {
    return whole.description();
  }
}
