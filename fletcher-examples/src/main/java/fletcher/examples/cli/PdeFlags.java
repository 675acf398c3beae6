package fletcher.examples.cli;

import fletcher.examples.problems.Parameter;
import fletcher.examples.problems.PdeExample;
import fletcher.examples.problems.Setup;
import fletcher.krylov.space.Space;
import fletcher.pde.LinearSolver;
import fletcher.pde.Mesh;
import fletcher.pde.Observations;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The flags that pose a bundled PDE problem. */
final class PdeFlags {
  @Spec private CommandSpec spec;

  @Option(names = "--cells", paramLabel = "N", description = "Cells along each side of the domain.")
  private @Nullable String cells;

  @Option(
      names = "--dimension",
      paramLabel = "2|3",
      description = "Pose a Poisson problem on the square or on the cube.")
  private @Nullable Integer dimension;

  @Option(
      names = "--mesh",
      paramLabel = "FILE.msh",
      description = "Pose the problem on a Gmsh mesh.")
  private @Nullable Path meshFile;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "Change a parameter; fletcher list names them.")
  private List<String> assignments = new ArrayList<>();

  @Option(names = "--control-min", paramLabel = "L", description = "Lower bound on the control.")
  private double controlMin = Double.NEGATIVE_INFINITY;

  @Option(names = "--control-max", paramLabel = "U", description = "Upper bound on the control.")
  private double controlMax = Double.POSITIVE_INFINITY;

  @Option(
      names = "--observations",
      paramLabel = "FILE.csv",
      description = "Fit the state to measurements in columns x, y (z) and value.")
  private @Nullable Path observationsFile;

  @Option(
      names = "--linear-solver",
      paramLabel = "NAME",
      converter = LinearSolvers.class,
      completionCandidates = LinearSolvers.class,
      description = "Inverse of the linearized equation: ${COMPLETION-CANDIDATES}.")
  private @Nullable LinearSolver linearSolver;

  /** Refuses these flags, for a problem that has no PDE. */
  void requireAbsent(String problem) {
    for (OptionSpec option : spec.options()) {
      if (!option.originalStringValues().isEmpty()) {
        throw new IllegalArgumentException(
            option.longestName() + " does not apply to " + problem + ", which has no mesh");
      }
    }
  }

  /** Checks the flags, and then reads the files that they name. */
  Setup setup(PdeExample example, Space space) throws IOException {
    Map<String, Double> values = values(example);
    requireBounds();
    if (example.defaultDimension() == 1 && (dimension != null || meshFile != null)) {
      throw new IllegalArgumentException(
          "%s does not apply to %s, which is posed on an interval"
              .formatted(meshFile != null ? "--mesh" : "--dimension", example.name()));
    }
    if (dimension != null && dimension != 2 && dimension != 3) {
      throw new IllegalArgumentException("--dimension must be 2 or 3, but is " + dimension);
    }
    if (observationsFile != null && !example.takesObservations()) {
      throw new IllegalArgumentException(
          "--observations does not apply to " + example.name() + ", which has its own data");
    }
    requireDimension(example, dimension(example));
    Setup plain = Setup.defaults();
    for (var value : values.entrySet()) {
      plain = plain.with(value.getKey(), value.getValue());
    }
    double share = example.memoryFactor(plain) / space.communicator().size();
    OptionalInt count =
        meshFile == null ? OptionalInt.of(cells(example, share)) : OptionalInt.empty();
    Mesh mesh =
        meshFile == null
            ? example.domain(dimension(example), count.getAsInt())
            : read(meshFile, space, share);
    requireDimension(example, mesh.dimension());
    return new Setup(
        count,
        Optional.of(mesh),
        values,
        controlMin,
        controlMax,
        observationsFile == null
            ? Optional.empty()
            : Optional.of(Observations.read(observationsFile, mesh)),
        Objects.requireNonNullElse(linearSolver, LinearSolver.AUTOMATIC),
        space);
  }

  private int dimension(PdeExample example) {
    return Objects.requireNonNullElse(dimension, example.defaultDimension());
  }

  private static void requireDimension(PdeExample example, int dimension) {
    if (!example.hasDimension(dimension)) {
      throw new IllegalArgumentException(example.name() + " cannot be posed in " + dimension + "D");
    }
  }

  private int cells(PdeExample example, double share) {
    String text = Objects.requireNonNullElse(cells, Integer.toString(example.defaultCells()));
    double count = text.matches("\\+?[0-9]+") ? Double.parseDouble(text) : 0;
    if (count < 1) {
      throw new IllegalArgumentException(
          "--cells must be a positive whole number, but is '" + text + "'");
    }
    if (count == 1) {
      throw new IllegalArgumentException(
          "--cells 1 leaves no node inside the domain; give 2 or more");
    }
    double nodes = Math.pow(count + 1, dimension(example));
    Heap.require("--cells " + text, nodes * share, dimension(example), true);
    if (2 * nodes > Integer.MAX_VALUE) {
      throw new IllegalArgumentException(
          "--cells " + text + " gives more than " + Integer.MAX_VALUE + " variables");
    }
    return (int) count;
  }

  private Mesh read(Path file, Space space, double share) throws IOException {
    if (cells != null) {
      throw new IllegalArgumentException("--cells cannot go with --mesh, which has its own cells");
    }
    Mesh mesh = Mesh.read(file, space);
    if (dimension != null && dimension != mesh.dimension()) {
      throw new IllegalArgumentException(
          "--dimension is %s, but %s holds a mesh in %sD"
              .formatted(dimension, file, mesh.dimension()));
    }
    Heap.require("--mesh " + file, mesh.nodeCount() * share, mesh.dimension(), false);
    return mesh;
  }

  private void requireBounds() {
    if (!(controlMin < Double.POSITIVE_INFINITY)) {
      throw new IllegalArgumentException("--control-min must not be " + controlMin);
    }
    if (!(controlMax > Double.NEGATIVE_INFINITY)) {
      throw new IllegalArgumentException("--control-max must not be " + controlMax);
    }
    if (controlMin > controlMax) {
      throw new IllegalArgumentException(
          "the lower bound --control-min %s is above the upper bound --control-max %s"
              .formatted(controlMin, controlMax));
    }
  }

  private Map<String, Double> values(PdeExample example) {
    var values = new HashMap<String, Double>();
    for (String assignment : assignments) {
      try {
        String[] sides = assignment.split("=", 2);
        if (sides.length < 2) {
          throw new IllegalArgumentException("expected NAME=VALUE");
        }
        Parameter parameter = parameter(example, sides[0].strip());
        values.put(parameter.name(), parameter.checked(number(sides[1])));
      } catch (IllegalArgumentException refused) {
        throw new IllegalArgumentException(
            "--set " + assignment + ": " + refused.getMessage(), refused);
      }
    }
    return values;
  }

  private static Parameter parameter(PdeExample example, String name) {
    var names = new ArrayList<String>();
    for (Parameter parameter : example.parameters()) {
      if (parameter.name().equals(name)) {
        return parameter;
      }
      names.add(parameter.name());
    }
    throw new IllegalArgumentException(
        "unknown parameter '%s'; %s has %s"
            .formatted(name, example.name(), String.join(", ", names)));
  }

  private static double number(String text) {
    try {
      return Double.parseDouble(text);
    } catch (NumberFormatException malformed) {
      throw new IllegalArgumentException("'" + text + "' is not a number", malformed);
    }
  }

  static final class LinearSolvers extends Choices<LinearSolver> {
    LinearSolvers() {
      super(List.of(LinearSolver.values()));
    }
  }
}
