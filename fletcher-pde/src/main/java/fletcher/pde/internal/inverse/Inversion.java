package fletcher.pde.internal.inverse;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One method of inverting one block system, whose values change. */
@FunctionalInterface
public interface Inversion {
  /**
   * Returns a solver that serves until the next call, or null on all ranks if the matrix is
   * singular or does not suit the method. Collective.
   *
   * @param shift as for {@link Inverse#update}
   */
  @Nullable Solver solverFor(double @Nullable [] shift);

  /** Returns why the last matrix has no inverse, if the method has found that out. */
  default Optional<String> failure() {
    return Optional.empty();
  }

  /** Returns a method that costs nothing until it is tried, and refuses if it does not fit. */
  static Inversion onDemand(Supplier<Optional<Inversion>> maker) {
    return new Inversion() {
      private boolean isMade;
      private Optional<Inversion> made = Optional.empty();

      @Override
      public @Nullable Solver solverFor(double @Nullable [] shift) {
        if (!isMade) {
          made = maker.get();
          isMade = true;
        }
        return made.map(method -> method.solverFor(shift)).orElse(null);
      }

      @Override
      public Optional<String> failure() {
        return made.flatMap(Inversion::failure);
      }
    };
  }

  /** Returns the method that takes, for each matrix, the first of these that accepts it. */
  static Inversion firstOf(List<Inversion> methods) {
    return new Inversion() {
      @Override
      public @Nullable Solver solverFor(double @Nullable [] shift) {
        for (Inversion method : methods) {
          Solver solver = method.solverFor(shift);
          if (solver != null) {
            return solver;
          }
        }
        return null;
      }

      @Override
      public Optional<String> failure() {
        return methods.stream().flatMap(method -> method.failure().stream()).findFirst();
      }
    };
  }
}
