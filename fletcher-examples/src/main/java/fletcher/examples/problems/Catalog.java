package fletcher.examples.problems;

import static java.util.stream.Collectors.joining;

import java.util.List;

/** The list of bundled problems. */
public final class Catalog {
  private Catalog() {}

  /** Returns every bundled problem. */
  public static List<Example> all() {
    return List.of(
        new Burgers(),
        new InversePoisson(),
        new PoissonBoltzmann(),
        new PoissonControl(),
        new Cavity(),
        new Elasticity(),
        new HeatSink(),
        new Heat(),
        new Tomography(),
        new Source(),
        new Hs061(),
        new Mss1());
  }

  /**
   * Returns the problem with the given name.
   *
   * @throws IllegalArgumentException listing the known names, if there is none
   */
  public static Example named(String name) {
    for (Example example : all()) {
      if (example.name().equals(name)) {
        return example;
      }
    }
    throw new IllegalArgumentException(
        "unknown problem '%s'; the known ones are %s"
            .formatted(name, all().stream().map(Example::name).collect(joining(", "))));
  }
}
