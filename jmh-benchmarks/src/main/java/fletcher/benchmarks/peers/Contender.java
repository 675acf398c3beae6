package fletcher.benchmarks.peers;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** A solver as a process that prints one JSON object with a status and an objective. */
record Contender(String name, List<String> before, Function<Case, List<String>> arguments) {
  /** The other solvers, each with the command of its driver. */
  enum Peer {
    ROL("ROL, reduced space", "rol", "reduced"),
    ROL_COMPOSITE("ROL, composite step", "rol", "composite-step"),
    ROL_FLETCHER("ROL, Fletcher", "rol", "fletcher"),
    IPOPT("Ipopt", "ipopt", ""),
    PETSC("PETSc, by hand", "petsc", ""),
    DOLFIN("dolfin-adjoint", "dolfin", "");

    private static final List<String> PAPER =
        List.of("burgers", "inverse-poisson", "poisson-boltzmann");
    private static final List<String> WEAK_FORMS =
        List.of("cavity", "elasticity", "heat", "heat-sink", "source", "tomography");

    /** On finer 2D meshes the factorizations of ROL and Ipopt take many minutes and gigabytes. */
    private static final int FINEST_FACTORED = 800;

    private final String title;
    private final String driver;
    private final String method;

    Peer(String title, String driver, String method) {
      this.title = title;
      this.driver = driver;
      this.method = method;
    }

    /** Returns whether the driver poses this very problem. */
    boolean takes(Case task) {
      return switch (this) {
        case ROL, IPOPT -> PAPER.contains(task.problem());
        case ROL_COMPOSITE, ROL_FLETCHER -> PAPER.contains(task.problem()) && !task.hasBounds();
        case PETSC ->
            task.problem().equals("poisson-boltzmann")
                && !task.hasBounds()
                && Set.of("alpha").containsAll(task.values().keySet());
        case DOLFIN -> WEAK_FORMS.contains(task.problem()) && !task.hasBounds();
      };
    }

    /** Returns the peers that run unless others are asked for. */
    static List<Peer> usualFor(Case task) {
      boolean small = task.cells() <= FINEST_FACTORED || task.problem().equals("burgers");
      return Stream.of(PETSC, DOLFIN, ROL, IPOPT)
          .filter(peer -> peer.takes(task) && (small || peer == PETSC || !PETSC.takes(task)))
          .toList();
    }

    Contender in(Path root) {
      List<String> flags = method.isEmpty() ? List.of() : List.of("--method", method);
      return new Contender(
          title,
          List.of(root.resolve("jmh-benchmarks/peers/run").toString(), driver),
          task -> this == DOLFIN ? task.fletcherArguments() : join(task.peerArguments(), flags));
    }
  }

  static Contender fletcher(Path root, int threads) {
    List<String> flags = List.of("--threads", Integer.toString(threads), "--json");
    return new Contender(
        "Fletcher, " + threads + (threads == 1 ? " thread" : " threads"),
        List.of(root.resolve("fletcher").toString(), "solve"),
        task -> join(task.fletcherArguments(), flags));
  }

  List<String> command(Case task) {
    return join(before, arguments.apply(task));
  }

  static List<String> join(List<String> first, List<String> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
