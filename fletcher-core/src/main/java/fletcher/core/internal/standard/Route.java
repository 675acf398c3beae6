package fletcher.core.internal.standard;

/** How a solve gets its linear algebra done. The algorithm is the same on each route. */
public enum Route {
  /** Krylov solves with the problem's preconditioner, or one from its state solves. */
  PRECONDITIONED,
  /** Steps in the control, which the state follows by the problem's state solves. */
  REDUCED,
  /** Sparse factorizations of the problem's entries. */
  FACTORED,
  /** Krylov solves from products alone. */
  PLAIN;

  /** Returns whether the problem's own solves are in use, which ties us to its rows' units. */
  public boolean usesOwnSolves() {
    return this == PRECONDITIONED || this == REDUCED;
  }
}
