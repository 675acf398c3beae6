package fletcher.pde;

import static java.nio.charset.StandardCharsets.UTF_8;

import fletcher.core.Result;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.io.file.FileErrors;
import fletcher.pde.internal.io.file.Replacement;
import fletcher.pde.internal.io.output.HistoryTable;
import fletcher.pde.internal.io.output.VtuWriter;
import fletcher.pde.internal.io.picture.Pictures;
import fletcher.pde.internal.io.picture.Raster;
import fletcher.pde.internal.io.picture.Rasters;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.space.DiscreteField;
import fletcher.pde.internal.space.FunctionSpace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A folder for the files of one solve.
 *
 * <p>Each call replaces its files only once all of them are complete, so a failed write leaves an
 * earlier result as it was. Under MPI every method is collective and fails on all ranks or none.
 * Rank 0 writes the same files as one process would, but never holds a whole field.
 */
public final class ResultFolder {
  private static final String GRID = "solution.vtu";
  private static final String FIELD_PICTURE = "solution.png";
  private static final String HISTORY = "history.csv";
  private static final String HISTORY_PICTURE = "convergence.png";
  private static final String POSTERIOR_GRID = "posterior.vtu";
  private static final String DEVIATION_PICTURE = "deviation.png";
  private static final String SPECTRUM_PICTURE = "spectrum.png";

  private interface Step {
    void run(Replacement files) throws IOException;
  }

  private final Path folder;
  private final Space space;
  private final List<String> notices = new ArrayList<>();

  private ResultFolder(Path folder, Space space) {
    this.folder = folder;
    this.space = space;
  }

  /**
   * Creates the folder if it is missing, and checks that it can be written. Call this before the
   * solve, so that a wrong path costs no result.
   *
   * @param space the space of the problem, for its ranks
   */
  public static ResultFolder create(Path folder, Space space) throws IOException {
    var result = new ResultFolder(folder, space);
    result.onFirstRank(result::probe, () -> {});
    return result;
  }

  private void probe(Replacement files) throws IOException {
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
    } catch (IOException e) {
      throw new IOException(folder + ": the folder cannot be created: " + FileErrors.reason(e), e);
    }
    for (String name : List.of(GRID, FIELD_PICTURE, HISTORY, HISTORY_PICTURE)) {
      files.stage(folder.resolve(name), new byte[1]);
    }
  }

  /** Writes {@code history.csv} and its plot {@code convergence.png}. */
  public void write(Result result) throws IOException {
    replace(files -> stageHistory(result, files), () -> {});
  }

  /**
   * Writes {@code solution.vtu}, with a point array for each field, and {@code solution.png}, with
   * a panel for each: a curve in 1D, a colour map in 2D, and in 3D the slice at the middle of z.
   *
   * @param fields the values at the nodes by name, in the order to show them; under MPI, this
   *     rank's share of the nodes
   */
  public void write(Mesh mesh, Map<String, double[]> fields) throws IOException {
    write(mesh, linear(mesh, fields), files -> {});
  }

  /** Writes the files of {@link #write(Result)} and {@link #write(Mesh, Map)} together. */
  public void write(Result result, Mesh mesh, Map<String, double[]> fields) throws IOException {
    write(result, mesh, linear(mesh, fields));
  }

  /** Writes a file of the caller's own in UTF-8, with the text that rank 0 gives. */
  public void writeText(String name, String text) throws IOException {
    if (!name.matches("\\w[\\w.-]*")) {
      throw new IllegalArgumentException(
          "name must be a plain file name, not " + FileErrors.quote(name));
    }
    replace(files -> files.stage(folder.resolve(name), text.getBytes(UTF_8)), () -> {});
  }

  /** Returns, on rank 0, a sentence for each picture that this machine could not draw. */
  public List<String> notices() {
    return List.copyOf(notices);
  }

  /** Writes the history, and fields of any element. */
  void write(Result result, Mesh mesh, List<DiscreteField> fields) throws IOException {
    write(mesh, fields, files -> stageHistory(result, files));
  }

  /** Writes the same of a solution's last fields, and its film, of which the picture shows some. */
  void write(
      Result result, Mesh mesh, List<DiscreteField> last, Film film, List<DiscreteField> drawn)
      throws IOException {
    List<Raster> rasters = Rasters.of(drawn, mesh.provenance().plane());
    var grid = new VtuWriter(last, mesh.provenance());
    replace(
        files -> {
          files.stage(folder.resolve(GRID), grid::writeTo);
          film.stage(folder, files);
          if (canDraw(FIELD_PICTURE)) {
            files.stage(folder.resolve(FIELD_PICTURE), Pictures.fields(rasters, film.stills()));
          }
          stageHistory(result, files);
        },
        () -> {
          grid.finish();
          film.finish();
        });
  }

  /** Writes a posterior. One of parameters alone has no fields. */
  void write(double[] eigenvalues, Mesh mesh, PosteriorFields fields) throws IOException {
    Step spectrum =
        files -> {
          if (canDraw(SPECTRUM_PICTURE)) {
            files.stage(folder.resolve(SPECTRUM_PICTURE), Pictures.spectrum(eigenvalues));
          }
        };
    if (fields.arrays.isEmpty()) {
      replace(spectrum, () -> {});
    } else {
      write(mesh, POSTERIOR_GRID, fields.arrays, DEVIATION_PICTURE, fields.deviations, spectrum);
    }
  }

  private void write(Mesh mesh, List<DiscreteField> fields, Step more) throws IOException {
    write(mesh, GRID, fields, FIELD_PICTURE, fields, more);
  }

  private void write(
      Mesh mesh,
      String gridName,
      List<DiscreteField> fields,
      String pictureName,
      List<DiscreteField> drawn,
      Step more)
      throws IOException {
    List<Raster> rasters = Rasters.of(drawn, mesh.provenance().plane());
    var grid = new VtuWriter(fields, mesh.provenance());
    replace(
        files -> {
          files.stage(folder.resolve(gridName), grid::writeTo);
          if (canDraw(pictureName)) {
            files.stage(folder.resolve(pictureName), Pictures.fields(rasters));
          }
          more.run(files);
        },
        grid::finish);
  }

  private List<DiscreteField> linear(Mesh mesh, Map<String, double[]> arrays) {
    if (arrays.isEmpty() || arrays.keySet().stream().anyMatch(String::isBlank)) {
      throw new IllegalArgumentException("fields must not be empty or have a blank name");
    }
    LocalMesh local = mesh.geometry().local(space.communicator());
    FunctionSpace vertices = FunctionSpace.of(local, LinearBasis.P1);
    var fields = new ArrayList<DiscreteField>();
    arrays.forEach(
        (name, owned) -> {
          if (space.any(owned.length != local.ownedCount())) {
            throw new IllegalArgumentException(
                "fields: %s must have one value for each node; it has %s for %s"
                    .formatted(FileErrors.quote(name), owned.length, local.ownedCount()));
          }
          var values = new double[local.nodeCount()];
          System.arraycopy(owned, 0, values, local.firstOwned(), owned.length);
          local.halo().update(values);
          fields.add(
              new DiscreteField(name, vertices, supportOf(local, values), List.of(values), false));
        });
    return fields;
  }

  /** An array does not say where it lives, but one that is 0 at all inner nodes shows it. */
  private Support supportOf(LocalMesh mesh, double[] values) {
    BitSet outer = mesh.nodesOf(mesh.boundary());
    boolean onlyOuter =
        mesh.dimension() > 1
            && space.any(outer.cardinality() < values.length)
            && space.any(outer.stream().anyMatch(node -> values[node] != 0))
            && !space.any(
                IntStream.range(0, values.length).anyMatch(i -> values[i] != 0 && !outer.get(i)));
    return onlyOuter ? Support.BOUNDARY : Support.DOMAIN;
  }

  private void stageHistory(Result result, Replacement files) throws IOException {
    files.stage(folder.resolve(HISTORY), HistoryTable.of(result.history()).getBytes(UTF_8));
    if (canDraw(HISTORY_PICTURE)) {
      files.stage(folder.resolve(HISTORY_PICTURE), Pictures.convergence(result.history()));
    }
  }

  private boolean canDraw(String name) {
    Optional<String> obstacle = Pictures.obstacle();
    obstacle.ifPresent(cause -> notices.add(name + " was not drawn: " + cause + "."));
    return obstacle.isEmpty();
  }

  private void replace(Step staging, Runnable onAllRanks) throws IOException {
    onFirstRank(
        files -> {
          staging.run(files);
          files.commit();
        },
        onAllRanks);
  }

  /** Runs a step on rank 0 and then the other on all ranks, which learn if the first failed. */
  private void onFirstRank(Step step, Runnable onAllRanks) throws IOException {
    IOException failure = null;
    if (space.communicator().rank() == 0) {
      try (var files = new Replacement()) {
        step.run(files);
      } catch (IOException e) {
        failure = e;
      }
    }
    onAllRanks.run();
    if (space.any(failure != null)) {
      throw failure != null ? failure : new IOException(folder + ": cannot be written by rank 0");
    }
  }
}
