package fletcher.core.internal.augmented.direct;

import fletcher.core.internal.augmented.AugmentedSolver;
import fletcher.core.internal.augmented.AugmentedSystem;
import fletcher.core.internal.factor.Analysis;
import fletcher.krylov.space.Space;
import org.jspecify.annotations.Nullable;

/**
 * Solves augmented systems by a sparse LDLᵀ factorization of K. The ordering is computed once.
 *
 * <p>K is scaled and made quasi-definite by a tiny regularization, which refinement takes out
 * again. So δ may be 0 even if A is rank-deficient: the outcome is {@code SINGULAR} only for a
 * right-hand side that is inconsistent.
 */
public final class LdlSolver implements AugmentedSolver {
  private final Space space;
  private final Runnable check;
  private final int variables;
  private final int constraints;
  private final Refinement refinement;
  private @Nullable Analysis analysis;
  private @Nullable SaddleMatrix analysed;

  /** Makes a solver for n variables and m constraints. The check may throw to end its work. */
  public LdlSolver(int variables, int constraints, Space space, Runnable check) {
    this.space = space;
    this.check = check;
    this.variables = variables;
    this.constraints = constraints;
    this.refinement = new Refinement(variables + constraints);
  }

  @Override
  public Inverse prepare(AugmentedSystem system) {
    return DirectInverse.of(system, variables, constraints, refinement, this::factor);
  }

  private DirectInverse.@Nullable Factors factor(SaddleMatrix matrix) {
    if (analysis == null || analysed == null || !analysed.hasPatternOf(matrix)) {
      analysis = matrix.analyse(check);
      analysed = matrix;
    }
    SaddleFactors factors = new SaddleFactors(matrix, analysis, space, check);
    return factors.factor() ? factors::solve : null;
  }

  @Override
  public String description() {
    return "sparse LDL' factorization";
  }

  /** Returns the work of one factorization, or 0 before the first. */
  public double flops() {
    return analysis == null ? 0 : analysis.flops();
  }
}
