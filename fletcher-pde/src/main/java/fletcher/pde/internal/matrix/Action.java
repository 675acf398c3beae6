package fletcher.pde.internal.matrix;

/** The products with a square matrix and its transpose, however it is stored. */
@FunctionalInterface
public interface Action {
  /** Subtracts A x, or Aᵀx, from r. Collective. */
  void subtract(boolean transposed, double[] x, double[] r);
}
