package fletcher.benchmarks;

import fletcher.benchmarks.baseline.Cost;
import fletcher.benchmarks.baseline.NewtonCg;
import fletcher.core.Fletcher;
import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints the solver's state solves beside those of a textbook Newton-CG. */
@Command(
    name = "baseline",
    description =
        "Counts the state solves of Fletcher and of a textbook reduced-space Newton-CG. The exit"
            + " code is 1 if Fletcher does not converge, or Newton-CG finds a lower minimum.")
public final class SolveCounts implements Callable<Integer> {
  /** Two objectives that differ by less than this share belong to one minimum. */
  private static final double AGREEMENT = 1e-5;

  @Parameters(
      paramLabel = "PROBLEM:SIZE",
      description =
          "a hand-written problem such as lorenz:100 or semilinear-nometric-bounds:31, a bundled"
              + " one, or the name of your Problem class; by default one of each hand-written kind")
  private List<String> cases =
      List.of(
          "semilinear:63",
          "lorenz:100",
          "lorenz:150",
          "steering:63",
          "assimilation:127",
          "conductivity:31");

  @Option(names = "--time-limit", paramLabel = "S", description = "for Fletcher; by default 60")
  private int seconds = 60;

  @SuppressWarnings("UnusedVariable") // picocli acts on it.
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "print this")
  private boolean help;

  @CommandLine.Spec private CommandLine.Model.CommandSpec spec;

  /** Takes the cases to run. */
  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    return Refusals.briefly(new SolveCounts());
  }

  @Override
  public Integer call() {
    var table =
        new TextTable(
            "Problem",
            "Size",
            "Minimum",
            "Fletcher",
            "Newton-CG",
            "Ratio",
            "Steps",
            "Newton-CG's",
            "Remarks");
    boolean sound = true;
    for (String each : cases) {
      if (!each.matches(".+:\\d{1,9}")) {
        throw new IllegalArgumentException("expected PROBLEM:SIZE, but got " + each);
      }
      int colon = each.lastIndexOf(':');
      sound &=
          compare(each.substring(0, colon), Integer.parseInt(each.substring(colon + 1)), table);
    }
    PrintWriter out = spec.commandLine().getOut();
    out.print(table);
    out.flush();
    return sound ? 0 : 1;
  }

  private boolean compare(String name, int size, TextTable table) {
    Problem problem = Workload.build(name, size, 1);
    Options options = Options.defaults().withTimeLimit(Duration.ofSeconds(seconds));
    Cost ours = Cost.of(Fletcher.solve(problem, options));
    Cost theirs = NewtonCg.suits(problem) ? NewtonCg.solve(problem, NewtonCg.TOLERANCE) : null;
    String remark = ours.converged() ? "" : "Fletcher: " + ours.ending();
    String minimum = String.format(Locale.ROOT, "%.10g", ours.objective());
    if (theirs == null || !theirs.converged()) {
      remark += theirs == null ? "" : " Newton-CG: " + theirs.ending();
      table.add(
          name, size, minimum, ours.stateSolves(), "", "", ours.iterations(), "", remark.strip());
      return ours.converged();
    }
    double excess = (ours.objective() - theirs.objective()) / Math.abs(theirs.objective());
    if (Math.abs(excess) > AGREEMENT) {
      remark += String.format(Locale.ROOT, " Newton-CG found %.10g", theirs.objective());
    }
    table.add(
        name,
        size,
        minimum,
        ours.stateSolves(),
        theirs.stateSolves(),
        String.format(Locale.ROOT, "%.2f", (double) ours.stateSolves() / theirs.stateSolves()),
        ours.iterations(),
        theirs.iterations(),
        remark.strip());
    return ours.converged() && !(excess > AGREEMENT);
  }
}
