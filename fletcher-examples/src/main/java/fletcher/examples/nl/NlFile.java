package fletcher.examples.nl;

import fletcher.core.Result;
import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** A problem read from a text or binary .nl file, with what its .sol file needs. */
public final class NlFile {
  /** Modelling systems check constraints in their own units, commonly to 1e-6. */
  private static final double VIOLATION_TOLERANCE = 1e-7;

  private static final long LARGEST_FILE = 1L << 30;

  /** The bytes, the graph and its tapes take about this many times the file's size. */
  private static final long HEAP_PER_BYTE = 16;

  private final Header header;
  private final Problem problem;
  private final Optional<double[]> startMultipliers;

  NlFile(Header header, Problem problem, Optional<double[]> startMultipliers) {
    this.header = header;
    this.problem = problem;
    this.startMultipliers = startMultipliers;
  }

  /**
   * Reads a file. Of several objectives the first counts.
   *
   * @param relaxIntegers whether to treat integer variables as continuous, and not refuse them
   * @throws IOException with one line that names the file, the line or offset, and the cause
   */
  public static NlFile read(Path file, boolean relaxIntegers) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IOException(file + (Files.exists(file) ? ": not a file" : ": no such file"));
    }
    long size = Files.size(file);
    if (size > LARGEST_FILE) {
      throw new IOException(file + ": the file is larger than the limit of 1 GiB");
    }
    if (size * HEAP_PER_BYTE > Runtime.getRuntime().maxMemory()) {
      throw new IOException(
          "%s: reading it needs a heap of about %s MB; raise -Xmx in JAVA_OPTS"
              .formatted(file, size * HEAP_PER_BYTE / 1_000_000));
    }
    try {
      return NlReader.read(file.toString(), Files.readAllBytes(file), relaxIntegers);
    } catch (AccessDeniedException e) {
      throw new IOException(file + ": permission denied", e);
    } catch (OutOfMemoryError e) {
      throw new IOException(file + ": the heap is too small for it; raise -Xmx in JAVA_OPTS", e);
    }
  }

  /** Returns the problem, with variables and constraints in the file's order. */
  public Problem problem() {
    return problem;
  }

  /** Returns the default options, with an absolute limit on the violation and the file's y. */
  public Options defaultOptions() {
    Options options = Options.defaults().withViolationTolerance(VIOLATION_TOLERANCE);
    return startMultipliers.map(options::withStartMultipliers).orElse(options);
  }

  /** Writes a result of this problem as a text .sol file. */
  public void writeSolution(Path file, Result result) throws IOException {
    solution(result).write(file);
  }

  SolutionFile solution(Result result) {
    return SolutionFile.of(header, problem, result);
  }
}
