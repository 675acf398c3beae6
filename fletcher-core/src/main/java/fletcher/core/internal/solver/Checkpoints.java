package fletcher.core.internal.solver;

import fletcher.core.internal.checkpoint.CheckpointFile;
import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;

/** The checkpoint that a solve continues from and the one that it writes, over all its levels. */
final class Checkpoints {
  private static final int NO_LEVEL = -1;

  private final Optional<CheckpointFile> source;
  private final Optional<CheckpointFile> target;
  private final int savedLevel;
  private boolean found;

  /** Checks the file to resume from, before any work is done. */
  Checkpoints(Problem requested, Options options) {
    source = options.resume().map(file -> new CheckpointFile(file, requested));
    target = options.checkpoint().map(file -> new CheckpointFile(file, requested));
    try {
      savedLevel = source.isPresent() ? source.get().level() : NO_LEVEL;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure.getMessage(), failure);
    }
  }

  /** Returns whether the saved point belongs to a coarser problem than that of a level. */
  boolean isSavedBelow(int level) {
    return savedLevel > level;
  }

  /** Returns the saved point, if it is one of this level's problem. */
  Optional<CheckpointFile.Saved> saved(int level, Problem problem) {
    if (level != savedLevel) {
      return Optional.empty();
    }
    try {
      Optional<CheckpointFile.Saved> saved = source.orElseThrow().read(problem);
      found = saved.isPresent();
      return saved;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure.getMessage(), failure);
    }
  }

  /** Returns what to say once the coarser levels are done, if none of them was the saved one. */
  Optional<String> notice() {
    return savedLevel == NO_LEVEL || found
        ? Optional.empty()
        : Optional.of(
            "The checkpoint holds a point on a coarser mesh that this run does not use, so the run"
                + " started from the beginning.");
  }

  Optional<CheckpointFile.Writer> writer(int level, Problem problem) {
    return target.map(file -> file.writer(level, problem));
  }
}
