package fletcher.pde.internal.inverse.choice;

/** The method that {@link Algebra} tries before its own choices. */
public enum Preference {
  AUTOMATIC,
  GEOMETRIC_MULTIGRID,
  ALGEBRAIC_MULTIGRID,
  FACTORIZATION,
  SINE_TRANSFORM
}
