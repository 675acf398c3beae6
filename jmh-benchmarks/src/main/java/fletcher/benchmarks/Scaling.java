package fletcher.benchmarks;

import fletcher.benchmarks.CountedRanks.Traffic;
import fletcher.benchmarks.ScalingModel.Machine;
import fletcher.benchmarks.ScalingModel.Products;
import fletcher.benchmarks.ScalingModel.Rates;
import fletcher.benchmarks.ScalingModel.Stage;
import fletcher.benchmarks.ScalingModel.Time;
import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.run.Status;
import fletcher.examples.problems.Catalog;
import fletcher.examples.problems.Setup;
import fletcher.krylov.space.Space;
import fletcher.pde.Mesh;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Counts the traffic of solves on a few ranks, and prints a {@link ScalingModel} of many. */
@Command(
    name = "scaling",
    showDefaultValues = true,
    sortOptions = false,
    description =
        "Counts the messages and reductions of poisson-boltzmann in 2D, with threads as ranks, and"
            + " prints a model of its strong and weak scaling.")
public final class Scaling implements Callable<Integer> {
  private static final String PROBLEM = "poisson-boltzmann";
  private static final int[] MODELLED_RANKS = {1, 10, 100, 1000};

  /** Each pair of counted ranks has a queue, and each rank a thread. */
  private static final int MOST_COUNTED = 128;

  /** The best of so many multigrid cycles gives their time. */
  private static final int CYCLES = 30;

  @Option(names = "--cells", description = "of the square that is solved")
  private int cells = 512;

  @Option(names = "--mesh", paramLabel = "FILE", description = "a 2D Gmsh mesh to solve on instead")
  private @Nullable Path file;

  @Option(names = "--ranks", split = ",", paramLabel = "P", description = "to count on")
  private int[] counted = {2, 4, 16};

  @Option(names = "--strong", paramLabel = "NODES", description = "for all ranks together")
  private double strong = 1e8;

  @Option(names = "--weak", paramLabel = "NODES", description = "for each rank")
  private double weak = 250_000;

  @Option(names = "--latency", paramLabel = "S", description = "of a message")
  private double latency = 2e-6;

  @Option(names = "--bandwidth", paramLabel = "BYTES", description = "a second, for each rank")
  private double bandwidth = 1e9;

  @SuppressWarnings("UnusedVariable") // picocli acts on it.
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "print this")
  private boolean help;

  @CommandLine.Spec private CommandLine.Model.CommandSpec spec;

  /** What rank 0 saw of a solve, with the seconds that it took and those that reading took. */
  private record Course(List<Stage> stages, double seconds, double reading) {}

  private record Run(Traffic traffic, Course course) {}

  /** Takes the flags. */
  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    return Refusals.briefly(new Scaling());
  }

  @Override
  public Integer call() {
    if (Arrays.stream(counted).anyMatch(ranks -> ranks < 2 || ranks > MOST_COUNTED)) {
      throw new IllegalArgumentException("--ranks must be from 2 to " + MOST_COUNTED);
    }
    if (!(strong >= 1
        && weak >= 1
        && latency >= 0
        && bandwidth > 0
        && Double.isFinite(strong + weak))) {
      throw new IllegalArgumentException("sizes, --latency and --bandwidth must be positive");
    }
    Cut cut = file == null ? Cut.SLABS : Cut.PIECES;
    var counts =
        new TextTable(
            "Ranks", "Av", "Reductions", "Messages", "MB", "Gathers", "Gathered values", "Rates");
    var rates = new Rates(0, 0, 0, 0, 0);
    double reading = Double.POSITIVE_INFINITY;
    for (int ranks : counted) {
      Run run = solve(ranks);
      Traffic t = run.traffic();
      Rates own = Rates.of(t, cut, run.course().stages(), ranks);
      rates = rates.max(own);
      reading = Math.min(reading, run.course().reading());
      counts.add(
          ranks,
          Math.round(ScalingModel.sum(run.course().stages(), nodes -> 1)),
          t.reductions(),
          t.messages(),
          format("%.1f", (double) t.bytes() / 1e6),
          t.gathers(),
          t.gathered(),
          format(
              "%.1f, %.1f, %.0f, %.1f, %.1f",
              own.reductions(), own.messages(), own.bytes(), own.gathers(), own.gathered()));
    }
    Course alone = solve(1).course();
    var machine =
        new Machine(
            alone.seconds() / ScalingModel.sum(alone.stages(), nodes -> nodes),
            cycleSeconds(alone.stages().get(0).nodes()),
            reading / alone.stages().get(0).nodes(),
            latency,
            1 / bandwidth);
    print(counts, new ScalingModel(cut, Products.of(alone.stages()), rates, machine));
    return 0;
  }

  private void print(TextTable counts, ScalingModel model) {
    PrintWriter out = spec.commandLine().getOut();
    out.println(
        "Counted in one solve, on the busiest rank. The rates are for one Av: reductions; messages");
    out.println(
        "to a neighbour for a level; bytes for a node at the cut; gathers; values for a gathered node.\n");
    out.println(counts);
    out.println(
        format(
            "Measured on one thread: %.0f Av on the finest mesh, %.0f on the coarsest and %.0f on each between;%n"
                + "for a node %.0f ns an Av, %.1f ns a cycle and %.0f ns to read it.%n",
            model.products().finest(),
            model.products().coarsest(),
            model.products().between(),
            1e9 * model.machine().perProduct(),
            1e9 * model.machine().perCycle(),
            1e9 * model.machine().perRead()));
    out.println("A model, not a measurement, in seconds, with the largest of each rate:\n");
    var table =
        new TextTable(
            "Scaling",
            "Ranks",
            "Nodes",
            "Own",
            "Messages",
            "Reductions",
            "Gathered",
            "Reading",
            "Total",
            "Efficiency");
    for (int ranks : MODELLED_RANKS) {
      addRow(table, "strong", model, strong, ranks, model.time(strong, 1).total() / ranks);
    }
    for (int ranks : MODELLED_RANKS) {
      addRow(table, "weak", model, weak * ranks, ranks, model.time(weak, 1).total());
    }
    out.print(table);
    out.flush();
  }

  private static void addRow(
      TextTable table, String kind, ScalingModel model, double nodes, int ranks, double ideal) {
    if (!model.cut().allows(nodes, ranks)) {
      return;
    }
    Time time = model.time(nodes, ranks);
    var row = new ArrayList<Object>(List.of(kind, ranks, format("%,.0f", nodes)));
    for (double seconds :
        List.of(
            time.own(),
            time.messages(),
            time.reductions(),
            time.gathered(),
            time.reading(),
            time.total())) {
      row.add(format("%.2f", seconds));
    }
    row.add(format("%.1f%%", 100 * ideal / time.total()));
    table.add(row.toArray());
  }

  private Run solve(int ranks) {
    var first = new AtomicReference<Course>();
    Traffic traffic =
        CountedRanks.run(
            ranks,
            space -> {
              long start = System.nanoTime();
              Setup setup = setup(space);
              double reading = file == null ? 0 : 1e-9 * (double) (System.nanoTime() - start);
              CountedRanks.restart(space);
              Result result = Fletcher.solve(Catalog.named(PROBLEM).build(setup).problem());
              if (result.status() != Status.CONVERGED) {
                throw new IllegalArgumentException("the solve ended with " + result.status());
              }
              if (space.communicator().rank() == 0) {
                first.set(new Course(stagesOf(result, setup), result.seconds(), reading));
              }
            });
    return new Run(traffic, Objects.requireNonNull(first.get()));
  }

  private Setup setup(Space space) {
    Setup plain = Setup.defaults().withCells(cells).withSpace(space);
    if (file == null) {
      return plain;
    }
    try {
      Mesh mesh = Mesh.read(file, space);
      if (mesh.dimension() != 2) {
        throw new IllegalArgumentException("the model is for 2D, but " + file + " holds a " + mesh);
      }
      return new Setup(
          OptionalInt.empty(),
          Optional.of(mesh),
          plain.values(),
          plain.controlMin(),
          plain.controlMax(),
          plain.observations(),
          plain.linearSolver(),
          space);
    } catch (IOException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  private List<Stage> stagesOf(Result result, Setup setup) {
    double nodes =
        setup.mesh().map(mesh -> (double) mesh.nodeCount()).orElse(Math.pow(cells + 1, 2));
    var stages = new ArrayList<Stage>();
    for (var level = Optional.of(result); level.isPresent(); level = level.get().coarse()) {
      stages.add(new Stage(nodes, (double) level.get().adjointProducts()));
      nodes /= Cut.COARSENING;
    }
    return stages;
  }

  /** Times a cycle on a square of so many nodes, for one of them. */
  private double cycleSeconds(double nodes) {
    var workload = new Workload();
    workload.problem = PROBLEM;
    workload.cells = (int) Math.sqrt(nodes);
    workload.threads = 1;
    Runnable cycle =
        (file == null ? Kernel.CYCLE : Kernel.ALGEBRAIC_CYCLE).prepare(workload).body();
    long best = Long.MAX_VALUE;
    for (int i = 0; i < CYCLES; i++) {
      long start = System.nanoTime();
      cycle.run();
      best = Math.min(best, System.nanoTime() - start);
    }
    return 1e-9 * (double) best / nodes;
  }

  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
