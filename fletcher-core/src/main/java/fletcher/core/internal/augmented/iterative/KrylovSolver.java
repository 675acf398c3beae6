package fletcher.core.internal.augmented.iterative;

import fletcher.core.internal.augmented.AugmentedSolver;
import fletcher.core.internal.augmented.AugmentedSystem;
import fletcher.core.run.Options.Method;
import fletcher.krylov.Craig;
import fletcher.krylov.Lnlq;
import fletcher.krylov.Lslq;
import fletcher.krylov.Lsqr;
import fletcher.krylov.space.Space;
import java.util.function.BiFunction;

/** Solves augmented systems by one of the Krylov methods, in one workspace for all points. */
public final class KrylovSolver implements AugmentedSolver {

  private final BiFunction<AugmentedSystem, SingularValues.AtPoint, Inverse> inverses;
  private final SingularValues singularValues = new SingularValues();
  private final Method method;

  /** Creates a solver for this rank's share of the variables and constraints. Collective. */
  public KrylovSolver(Space space, int variables, int constraints, Method method) {
    this.method = method;
    // Rounding makes an ill-conditioned solve take several times m iterations.
    int limit = (int) Math.min(20_000, 100 + 20 * space.sum(constraints));
    Sizes sizes = new Sizes(variables, constraints, limit);
    inverses =
        switch (method) {
          case AUTOMATIC, LSQR -> new LanczosSolves(space, new Lsqr(space), sizes)::at;
          case LSLQ -> new LanczosSolves(space, new Lslq(space), sizes)::at;
          case CRAIG -> new LanczosSolves(space, new Craig(space), sizes)::at;
          case LNLQ -> new LanczosSolves(space, new Lnlq(space), sizes)::at;
          case FGMRES -> new FlexibleSolves(space, sizes)::at;
          case SEMI_NORMAL, LDL ->
              throw new IllegalArgumentException("method " + method + " is not a Krylov method");
        };
  }

  @Override
  public Inverse prepare(AugmentedSystem system) {

    return inverses.apply(system, singularValues.at(system.preconditioner()));
  }

  @Override
  public String description() {
    return switch (method) {
      case AUTOMATIC, LSQR -> "LSQR, with CRAIG for least norm";
      case LSLQ -> "LSLQ, with LNLQ for least norm";
      case LNLQ -> "LNLQ with the transfer to CRAIG";
      default -> method.name();
    };
  }

  /** This rank's share of the unknowns, and the iteration limit of one solve. */
  record Sizes(int variables, int constraints, int iterationLimit) {}
}
