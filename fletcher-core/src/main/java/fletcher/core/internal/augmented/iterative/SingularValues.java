package fletcher.core.internal.augmented.iterative;

import fletcher.core.problem.Preconditioner;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * What is known of σ_min, which turns a residual into an error. A short solve sees little of the
 * spectrum, so the smallest Ritz value is carried from solve to solve, and from point to point.
 */
final class SingularValues {
  /** The most that σ_min is taken to rise from one point to the next. */
  private static final double LARGEST_RISE = 4;

  /**
   * Without a preconditioner the spectrum is wide, and a loose solve never reaches its lower end.
   */
  private static final double UNPRECONDITIONED = 1e-3;

  /**
   * A proof holds for exact solves, and σ_min often attains it; computed solves are a little off.
   */
  private static final double PROOF_MARGIN = 0.99;

  private double latest = Double.POSITIVE_INFINITY;

  AtPoint at(@Nullable Preconditioner preconditioner) {
    return new AtPoint(preconditioner);
  }

  /** The knowledge at one point. */
  final class AtPoint {
    private final OptionalDouble proven;
    private final double trust;
    private final double inherited = latest;
    private double seen = Double.POSITIVE_INFINITY;

    private AtPoint(@Nullable Preconditioner preconditioner) {
      proven =
          preconditioner == null ? OptionalDouble.empty() : preconditioner.provenSingularValue();
      trust = preconditioner == null ? UNPRECONDITIONED : 1;
    }

    /** Returns a proven lower bound on σ_min, or 0. */
    double proven() {
      return PROOF_MARGIN * proven.orElse(0);
    }

    /** Returns what earlier solves suggest for σ_min; infinite before the first. */
    double observed() {
      return trust * Math.min(inherited, seen);
    }

    /** Records a Ritz value from a solve that went well. */
    void observe(double singularValue) {
      if (trust * singularValue > 0 && Double.isFinite(singularValue)) {
        seen = Math.min(seen, singularValue);
        // A low value that this point does not confirm goes half the way up, in the exponent.
        latest =
            seen <= inherited
                ? seen
                : Math.min(LARGEST_RISE * inherited, Math.sqrt(seen * inherited));
      }
    }
  }
}
