package fletcher.examples.cli;

import fletcher.core.Result;
import fletcher.core.posterior.Posterior.Curvature;
import fletcher.examples.problems.Instance;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that ask how sure a minimum is. */
final class PosteriorFlags {
  @Option(
      names = "--posterior",
      paramLabel = "RANK",
      description = "Approximate the posterior at the minimum, from this many eigenpairs.")
  private @Nullable Integer rank;

  @Option(
      names = "--posterior-hessian",
      paramLabel = "KIND",
      converter = Curvatures.class,
      completionCandidates = Curvatures.class,
      description = "The misfit's Hessian: ${COMPLETION-CANDIDATES}; by default the first.")
  private @Nullable Curvature curvature;

  /** Refuses what is bound to fail, before a solve is spent on it. */
  void check(Instance instance) {
    if (rank == null && curvature != null) {
      throw new IllegalArgumentException("--posterior-hessian needs --posterior RANK");
    }
    if (rank != null && rank < 1) {
      throw new IllegalArgumentException("--posterior needs a positive rank, but got " + rank);
    }
    if (rank != null && instance.model().isEmpty()) {
      throw new IllegalArgumentException(
          "--posterior needs a problem with a state equation and a prior, such as source");
    }
  }

  /** Returns the posterior, if it was asked for. Collective under MPI. */
  Optional<Uncertainty> compute(Instance instance, Result result) {
    Curvature chosen = curvature == null ? Curvature.GAUSS_NEWTON : curvature;
    return Optional.ofNullable(rank)
        .map(count -> Uncertainty.of(instance.model().orElseThrow(), result, count, chosen));
  }

  static final class Curvatures extends Choices<Curvature> {
    Curvatures() {
      super(List.of(Curvature.values()));
    }
  }
}
