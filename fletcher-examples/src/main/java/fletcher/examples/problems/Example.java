package fletcher.examples.problems;

import fletcher.core.run.Options;
import java.util.List;

/** A bundled problem, before its size and its parameters are chosen. */
public interface Example {
  /** Returns the name on the command line. */
  String name();

  /** Returns a few words that say what the problem is. */
  String summary();

  /** Returns the numbers that a setup may change. */
  default List<Parameter> parameters() {
    return List.of();
  }

  /** Returns whether the objective is scaled by noise levels, as a posterior's variances need. */
  default boolean hasNoiseLevels() {
    return false;
  }

  /** Returns the settings that the paper uses for this problem. */
  Options published();

  /** Builds the problem. Under MPI this is collective. */
  Instance build(Setup setup);
}
