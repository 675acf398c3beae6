package fletcher.examples.cli;

import fletcher.krylov.space.Space;
import fletcher.pde.Model;
import fletcher.pde.ResultFolder;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The files of {@code --out}. Under MPI, creating and writing them are collective. */
final class OutputFolder implements AutoCloseable {
  private final ResultFolder folder;
  private final Thread sweeper;

  /** Creates the folder and tries it out, so that no solve is wasted on it. */
  OutputFolder(Path path, Space space) throws IOException {
    try {
      folder = ResultFolder.create(path, space);
    } catch (IOException unwritable) {
      throw new IOException("--out " + unwritable.getMessage(), unwritable);
    }
    boolean writes = space.communicator().rank() == 0;
    sweeper = new Thread(writes ? () -> removeDrafts(path) : () -> {}, "remove unfinished files");
    Runtime.getRuntime().addShutdownHook(sweeper);
  }

  /** A second signal ends the process in the middle of whatever it is writing. */
  private static void removeDrafts(Path path) {
    String own = "{checkpoint.bin,.*." + ProcessHandle.current().pid() + "-*}.part";
    try (DirectoryStream<Path> drafts = Files.newDirectoryStream(path, own)) {
      for (Path draft : drafts) {
        Files.deleteIfExists(draft);
      }
    } catch (IOException ignored) {
      // The next run in this folder removes them, as it does after a kill.
    }
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(sweeper);
    } catch (IllegalStateException ignored) {
      // The process is ending, and the hook has begun.
    }
  }

  static Path checkpoint(Path folder) {
    return folder.resolve("checkpoint.bin");
  }

  /** Writes the results, and returns a sentence for each that had to be left out. */
  List<String> write(FinishedRun run) throws IOException {
    Optional<Model> model = run.instance().model();
    if (model.isPresent()) {
      model.get().write(run.result(), folder);
      if (run.uncertainty().isPresent()) {
        model.get().write(run.uncertainty().get().posterior(), folder);
      }
    } else {
      folder.write(run.result());
    }
    var json = new StringWriter();
    ResultJson.write(run, model.isEmpty(), json);
    folder.writeText("result.json", json.toString());
    return folder.notices();
  }
}
