package fletcher.pde.internal.inverse;

import fletcher.pde.internal.halo.Shares;

/** Lets every rank solve a whole system by itself, and keep its share of the solution. */
public final class GatheredSolver implements Solver {
  private final Shares shares;
  private final Solver whole;
  private final double[] mine;
  private final double[] allB;
  private final double[] allX;

  public GatheredSolver(Shares shares, Solver whole) {
    this.shares = shares;
    this.whole = whole;
    mine = new double[shares.owned()];
    allB = new double[shares.total()];
    allX = new double[shares.total()];
  }

  @Override
  public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
    System.arraycopy(b, bOffset, mine, 0, mine.length);
    shares.gather(mine, allB);
    whole.solve(transposed, allB, 0, allX, 0);
    System.arraycopy(allX, shares.first(), x, xOffset, shares.owned());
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
