package fletcher.pde.internal.inverse.choice;

import fletcher.pde.internal.inverse.Inversion;
import fletcher.pde.internal.inverse.Solver;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Chooses between two exact methods by how many solves the last matrices got. Time steps whose
 * matrices or factors do not fit the heap are set up anew for every solve, and factors do not pay
 * for them.
 */
final class ByUse implements Inversion {
  /** Factors pay from about ten solves on. */
  private static final int FEW_SOLVES = 3;

  /** A solve has a few points in a row with few solves, as at its start, but not this many. */
  private static final int STREAK = 8;

  private final Inversion lasting;
  private final Inversion fleeting;
  private final IntSupplier era;
  private final BooleanSupplier crowded;
  private boolean hasLasted;
  private int knownEra;
  private int solves;
  private int streak;

  /**
   * Takes the method with the cheap solves, and the one with the cheap set-up.
   *
   * @param era changes when the past is to be forgotten
   * @param crowded tells that the heap has no room for another lasting set-up; collective
   */
  ByUse(Inversion lasting, Inversion fleeting, IntSupplier era, BooleanSupplier crowded) {
    this.crowded = crowded;
    this.lasting = lasting;
    this.fleeting = fleeting;
    this.era = era;
    knownEra = era.getAsInt() - 1;
  }

  @Override
  public @Nullable Solver solverFor(double @Nullable [] shift) {
    streak = solves <= FEW_SOLVES && knownEra == era.getAsInt() ? streak + 1 : 0;
    knownEra = era.getAsInt();
    solves = 0;
    boolean isBrief = streak >= STREAK || (!hasLasted && crowded.getAsBoolean());
    Solver solver = isBrief ? fleeting.solverFor(shift) : null;
    hasLasted |= solver == null;
    solver = solver != null ? solver : lasting.solverFor(shift);
    return solver == null ? null : new Tallied(solver);
  }

  @Override
  public Optional<String> failure() {
    return lasting.failure();
  }

  private final class Tallied implements Solver {
    private final Solver solver;

    Tallied(Solver solver) {
      this.solver = solver;
    }

    @Override
    public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
      solves = Math.min(solves, FEW_SOLVES) + 1;
      solver.solve(transposed, b, bOffset, x, xOffset);
    }

    @Override
    public boolean isExact() {
      return solver.isExact();
    }

    @Override
    public String description() {
      return solver.description();
    }
  }
}
