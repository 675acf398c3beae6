package fletcher.pde.internal.inverse.multigrid.geometric;

/**
 * The order of the colours in a multigrid cycle; 0 is red, the colour of the coarse nodes.
 *
 * <p>Starting both passes with the same colour converges about twice as fast as the symmetric
 * order, and Bᵀ M B is symmetric either way.
 */
enum ColourOrder {
  FORWARD(false, 0, 0),
  TRANSPOSED(true, 1, 1),
  SYMMETRIC(false, 0, 1);

  final boolean transposed;
  final int firstDown;
  final int firstUp;

  ColourOrder(boolean transposed, int firstDown, int firstUp) {
    this.transposed = transposed;
    this.firstDown = firstDown;
    this.firstUp = firstUp;
  }
}
