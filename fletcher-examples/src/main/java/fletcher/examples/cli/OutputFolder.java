package fletcher.examples.cli;

import fletcher.krylov.space.Space;
import fletcher.pde.Model;
import fletcher.pde.ResultFolder;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The files of {@code --out}. Under MPI, creating and writing them are collective. */
final class OutputFolder {
  private final ResultFolder folder;

  /** Creates the folder and tries it out, so that no solve is wasted on it. */
  OutputFolder(Path path, Space space) throws IOException {
    try {
      folder = ResultFolder.create(path, space);
    } catch (IOException unwritable) {
      throw new IOException("--out " + unwritable.getMessage(), unwritable);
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
