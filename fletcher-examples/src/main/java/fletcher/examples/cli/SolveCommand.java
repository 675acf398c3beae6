package fletcher.examples.cli;

import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.run.Options;
import fletcher.core.run.Status;
import fletcher.examples.problems.Instance;
import fletcher.krylov.space.Space;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "solve", description = "Solve a bundled problem or an AMPL .nl file.")
final class SolveCommand implements Callable<Integer> {
  static final String STOPPING = "Stopping after this step; a second signal ends the run at once.";

  @Spec private CommandSpec spec;
  @Mixin private ProblemFlags problemFlags;
  @Mixin private SolverFlags solverFlags;
  @Mixin private PosteriorFlags posteriorFlags;

  @Option(names = "--published", description = "Start from the paper's settings for this problem.")
  private boolean published;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Write checkpoints, the solution and pictures there.")
  private @Nullable Path outFolder;

  @Option(
      names = "--resume",
      paramLabel = "DIR",
      description = "Continue the run of this problem that had --out DIR.")
  private @Nullable Path resumeFolder;

  @Option(names = "--json", description = "Print the result as one JSON object.")
  private boolean json;

  @Option(names = "--quiet", description = "Print no progress.")
  private boolean quiet;

  @Override
  public Integer call() throws IOException {
    Space space = problemFlags.space();
    Subject subject = problemFlags.subject(space);
    Options options = solverFlags.applyTo(subject.options(published));
    if (outFolder == null) {
      return solve(subject, options, space, null);
    }
    try (var output = new OutputFolder(outFolder, space)) {
      return solve(
          subject, options.withCheckpoint(OutputFolder.checkpoint(outFolder)), space, output);
    }
  }

  private int solve(Subject subject, Options chosen, Space space, @Nullable OutputFolder output)
      throws IOException {
    boolean speaks = space.communicator().rank() == 0;
    var notices = new ArrayList<String>();
    problemFlags.undivided().ifPresent(notices::add);
    Options options = resumed(chosen, space, notices);
    Instance instance = subject.build();
    posteriorFlags.check(instance);
    notices.addAll(instance.notices());

    PrintWriter err = spec.commandLine().getErr();
    try (var signals = new StopSignals(() -> err.println(STOPPING))) {
      var progress = new ProgressLines(err, notices);
      options =
          options.withListener(
              iteration -> {
                if (speaks && !quiet) {
                  progress.show(iteration);
                }
                return !signals.received();
              });
      Result result = Fletcher.solve(instance.problem(), options);
      result.notices().stream().filter(notice -> !notices.contains(notice)).forEach(notices::add);
      Optional<Uncertainty> uncertainty = Optional.empty();
      IllegalArgumentException refusal = null;
      try {
        uncertainty = posteriorFlags.compute(instance, result);
        uncertainty.ifPresent(found -> notices.addAll(found.notices(subject)));
      } catch (IllegalArgumentException refused) {
        // The solve's result is still printed and written.
        refusal = new IllegalArgumentException("--posterior: " + refused.getMessage(), refused);
        notices.add("There is no posterior: " + refused.getMessage() + ".");
      }
      FinishedRun run = FinishedRun.of(subject, instance, options, result, uncertainty, notices);
      if (speaks) {
        print(run);
      }
      if (output != null) {
        output.write(run).forEach(notice -> err.println("notice: " + notice));
      }
      if (refusal != null && result.status() == Status.CONVERGED) {
        throw refusal;
      }
      return result.status() == Status.CONVERGED ? 0 : 1;
    }
  }

  /** A run that was killed before its first checkpoint left an empty folder, and starts anew. */
  private Options resumed(Options options, Space space, List<String> notices) {
    if (resumeFolder == null) {
      return options;
    }
    if (!space.any(Files.isDirectory(resumeFolder))) {
      String cause =
          Files.exists(resumeFolder) ? "it is a file; give the folder of --out" : "no such folder";
      throw new IllegalArgumentException("--resume " + resumeFolder + ": " + cause);
    }
    Path checkpoint = OutputFolder.checkpoint(resumeFolder);
    if (space.any(!Files.notExists(checkpoint))) {
      return options.withResume(checkpoint);
    }
    notices.add("There is no " + checkpoint + " to resume, so the run starts from the beginning.");
    return options;
  }

  private void print(FinishedRun run) throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      ResultJson.write(run, false, out);
    } else {
      out.print(run.summary());
    }
    out.flush();
  }
}
