package fletcher.examples.cli;

import fletcher.examples.nl.NlFile;
import fletcher.examples.problems.Catalog;
import fletcher.examples.problems.Example;
import fletcher.examples.problems.PdeExample;
import fletcher.examples.problems.Setup;
import fletcher.krylov.space.Mpi;
import fletcher.krylov.space.Space;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that say which problem is meant, and where it runs. */
final class ProblemFlags {
  /** Where Open MPI's mpirun, MPICH's and Slurm's srun put the number of ranks. */
  private static final List<String> RANK_COUNTS =
      List.of("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS");

  @Parameters(
      paramLabel = "PROBLEM",
      description = "A name from fletcher list, or an AMPL .nl file.")
  private String name = "";

  @Mixin private PdeFlags pde;

  @Option(
      names = "--relax-integers",
      description = "Treat a .nl file's integer variables as continuous.")
  private boolean relaxIntegers;

  @Option(
      names = "--threads",
      paramLabel = "T",
      description = "Use at most T threads (every core; 1 on each of several ranks).")
  private @Nullable Integer threads;

  @Option(names = "--mpi", description = "Divide a PDE problem among the ranks of an MPI job.")
  private boolean mpi;

  /** Returns the threads and ranks, starting MPI if asked to. */
  Space space() {
    if (threads != null && (threads < 1 || threads > Space.MAX_THREADS)) {
      throw new IllegalArgumentException(
          "--threads must be from 1 to " + Space.MAX_THREADS + ", but is " + threads);
    }
    Space local = threads == null ? Space.allCores() : Space.ofThreads(threads);
    if (!mpi) {
      return local;
    }
    try {
      Mpi world = Mpi.world();
      return (threads == null && world.size() > 1 ? Space.ofThreads(1) : local).across(world);
    } catch (IllegalStateException notInstalled) {
      throw new IllegalArgumentException("--mpi: " + notInstalled.getMessage(), notInstalled);
    }
  }

  /** Returns what to say if several ranks were started, and each will do all the work. */
  Optional<String> undivided() {
    return RANK_COUNTS.stream()
        .map(System::getenv)
        .filter(count -> !mpi && count != null && count.matches("[2-9]|[1-9]\\d+"))
        .findFirst()
        .map(
            count ->
                "This process is one of %s ranks of an MPI job, but without --mpi each solves the whole problem by itself."
                    .formatted(count));
  }

  /** Checks the flags against the problem and reads its files. */
  Subject subject(Space space) throws IOException {
    if (name.toLowerCase(Locale.ROOT).endsWith(".nl")) {
      requireNoMesh();
      return new Subject.FromFile(name, NlFile.read(Path.of(name), relaxIntegers));
    }
    Example example = Catalog.named(name);
    if (relaxIntegers) {
      throw new IllegalArgumentException("--relax-integers applies only to .nl files");
    }
    if (example instanceof PdeExample pdeExample) {
      return new Subject.Bundled(example, pde.setup(pdeExample, space));
    }
    requireNoMesh();
    return new Subject.Bundled(example, Setup.defaults().withSpace(space));
  }

  private void requireNoMesh() {
    pde.requireAbsent(name);
    if (mpi) {
      throw new IllegalArgumentException(
          "--mpi does not apply to " + name + ", which has no mesh to divide");
    }
  }
}
