package fletcher.benchmarks.peers;

import fletcher.benchmarks.peers.Contender.Peer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs Fletcher and its peers in turn, as whole processes, and compares minima and costs. */
@Command(
    name = "jmh-benchmarks/run compare",
    sortOptions = false,
    description = {
      "Runs Fletcher and its peers in turn, and prints median wall times, peak memory and ratios.",
      "The exit code is 1 if a solver misses the common minimum. JAVA_OPTS reaches Fletcher."
    })
public final class Comparison implements Callable<Integer> {
  @Parameters(
      arity = "0..1",
      paramLabel = "PROBLEM",
      description = "a bundled PDE problem; without it, the cases of docs/performance.md")
  private @Nullable String problem;

  @Option(names = "--cells", paramLabel = "N", description = "cells along each side")
  private @Nullable Integer cells;

  @Option(names = "--set", paramLabel = "NAME=VALUE", description = "change a parameter")
  private Map<String, Double> values = new LinkedHashMap<>();

  @Option(names = "--control-min", paramLabel = "L", description = "the control's lower bound")
  private @Nullable Double controlMin;

  @Option(names = "--control-max", paramLabel = "U", description = "the control's upper bound")
  private @Nullable Double controlMax;

  @Option(
      names = "--peers",
      split = ",",
      paramLabel = "PEER",
      description =
          "of petsc, dolfin, rol, ipopt, rol_composite and rol_fletcher; by default those of the first four that take the case")
  private List<Peer> peers = List.of();

  @Option(
      names = "--threads",
      split = ",",
      paramLabel = "T",
      description = "Fletcher's threads, the first being the base of the ratios; by default all, 1")
  private List<Integer> threads = List.of(Runtime.getRuntime().availableProcessors(), 1);

  @Option(names = "--repeats", paramLabel = "R", description = "runs of each solver; by default 3")
  private int repeats = 3;

  @SuppressWarnings("UnusedVariable") // picocli acts on it.
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "print this")
  private boolean help;

  /** Takes the checkout's folder from the property {@code fletcher.root}. */
  public static void main(String[] args) {
    System.exit(
        new CommandLine(new Comparison())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionExceptionHandler(
                (failure, line, parsed) -> {
                  line.getErr().println("compare: " + failure.getMessage());
                  return CommandLine.ExitCode.USAGE;
                })
            .execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (repeats < 1) {
      throw new IllegalArgumentException("--repeats must be at least 1, but is " + repeats);
    }
    Path root = Path.of(System.getProperty("fletcher.root", ".")).toAbsolutePath();
    boolean agree = true;
    for (Case task : cases()) {
      List<Peer> rivals = peersFor(task);
      if (rivals.isEmpty()) {
        continue;
      }
      List<Contender> contenders = new ArrayList<>();
      threads.stream().distinct().forEach(count -> contenders.add(Contender.fletcher(root, count)));
      rivals.forEach(peer -> contenders.add(peer.in(root)));
      Standings standings = race(task, contenders);
      System.out.println(standings.table());
      agree &= standings.agree();
    }
    return agree ? 0 : 1;
  }

  /** A peer sits out a standard case that it cannot pose, but a case of your own is refused. */
  private List<Peer> peersFor(Case task) {
    List<Peer> wanted = peers.isEmpty() ? Peer.usualFor(task) : peers.stream().distinct().toList();
    List<Peer> able = wanted.stream().filter(peer -> peer.takes(task)).toList();
    if (problem != null && (able.isEmpty() || !able.equals(wanted))) {
      throw new IllegalArgumentException(
          (peers.isEmpty() ? "no peer has" : "not every peer of --peers has")
              + " a driver for "
              + task);
    }
    return able;
  }

  private List<Case> cases() {
    if (problem != null && cells != null) {
      return List.of(new Case(problem, cells, values, controlMin, controlMax));
    }
    if (problem != null
        || cells != null
        || !values.isEmpty()
        || controlMin != null
        || controlMax != null) {
      throw new IllegalArgumentException("a case of your own needs both a PROBLEM and --cells");
    }
    return Case.STANDARD;
  }

  private Standings race(Case task, List<Contender> contenders)
      throws IOException, InterruptedException {
    // A first run builds whatever is missing, which must not be timed.
    for (Contender contender : contenders) {
      System.err.println("preparing " + contender.name());
      Measurement.of(contender.command(task.tiny()));
    }
    Standings standings = new Standings(task);
    for (int round = 0; round < repeats; round++) {
      for (Contender contender : contenders) {
        Measurement run = Measurement.of(contender.command(task));
        System.err.printf(Locale.ROOT, "%s: %s: %.2f s%n", task, contender.name(), run.seconds());
        standings.add(contender.name(), run);
      }
    }
    return standings;
  }
}
