package fletcher.core.internal.penalty;

/** The parameters of φ, which a solve changes as it goes. */
public final class Parameters {
  /** σ of (2.2a). */
  public double sigma;

  /** ρ of (3.8). */
  public double rho;

  /** δ of (6.1b), as the user or Algorithm 3 set it. */
  public double delta;

  /** Whether a small δ damps every change of y, as it must near constraints that are degenerate. */
  public boolean stabilized;
}
