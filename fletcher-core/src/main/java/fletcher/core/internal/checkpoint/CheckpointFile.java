package fletcher.core.internal.checkpoint;

import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Optional;

/**
 * The checkpoint of one requested problem. It holds a point of that problem, at level 0, or of one
 * of its coarser problems. All calls are collective: only rank 0 touches the file, vectors pass
 * through it in short pieces, and a failure is thrown on every rank.
 *
 * <p>The file is big-endian. Every format keeps the first two fields and the last.
 *
 * <ol>
 *   <li>The text {@code FLETCHER}, and the format number (int).
 *   <li>The requested problem: the SHA-256 of its identity in UTF-8, then n and m (long).
 *   <li>The iterations and restoration steps (int), σ, δ, the radius and μ (double).
 *   <li>From format 2 on: the level (int); its problem, as in 2; a length (int) and so many numbers
 *       of {@link Work} (double).
 *   <li>x and y in the global numbering (double).
 *   <li>The CRC-32C of all that (int).
 * </ol>
 */
public final class CheckpointFile {
  private static final byte[] MAGIC = "FLETCHER".getBytes(StandardCharsets.US_ASCII);
  private static final int FORMAT = 2;
  private static final int DIGEST_BYTES = 32;
  private static final int STAMP_BYTES = DIGEST_BYTES + 2 * Long.BYTES;
  private static final int SCALAR_BYTES = 2 * Integer.BYTES + 4 * Double.BYTES;

  /** The places in what rank 0 tells the others of a header. */
  private static final int SCALARS = 6;

  private static final int LEVEL = SCALARS;
  private static final int WORK_LENGTH = LEVEL + 1;
  private static final int FITS = WORK_LENGTH + 1;

  /** Writes a point, with the work that led to it. */
  public interface Writer {
    /** Replaces the file atomically; after a failure or a crash it is as it was. */
    void write(Snapshot snapshot, Work work) throws IOException;
  }

  /** What a file holds, with this rank's slices. Format 1 has no record of work. */
  public record Saved(Snapshot snapshot, Work work) {}

  private final Path file;
  private final Space space;
  private final Problem requested;
  private final byte[] requestedStamp;

  public CheckpointFile(Path file, Problem requested) {
    this.file = file;
    this.requested = requested;
    space = requested.space();
    requestedStamp = newStamp(requested);
  }

  /** Returns the writer for the problem at a level. */
  public Writer writer(int level, Problem problem) {
    byte[] stamp = stamp(problem);
    return (snapshot, work) -> write(problem, header(level, stamp, snapshot, work), snapshot);
  }

  private ByteBuffer header(int level, byte[] stamp, Snapshot snapshot, Work work) {
    double[] numbers = work.toNumbers();
    int fixed = MAGIC.length + 3 * Integer.BYTES + 2 * STAMP_BYTES + SCALAR_BYTES;
    ByteBuffer header = ByteBuffer.allocate(fixed + numbers.length * Double.BYTES);
    header.put(MAGIC).putInt(FORMAT).put(requestedStamp);
    header.putInt(snapshot.iterations()).putInt(snapshot.restorationSteps());
    header.putDouble(snapshot.penalty()).putDouble(snapshot.regularization());
    header.putDouble(snapshot.radius()).putDouble(snapshot.barrier());
    header.putInt(level).put(stamp).putInt(numbers.length).asDoubleBuffer().put(numbers);
    return header.clear();
  }

  private void write(Problem problem, ByteBuffer header, Snapshot snapshot) throws IOException {
    Numbering variables = Numbering.ofVariables(problem, space);
    Numbering constraints = Numbering.ofConstraints(problem, space);
    RankZero zero = new RankZero(space, "cannot write the checkpoint " + file);
    try (ChecksummedOutput out = new ChecksummedOutput(file)) {
      zero.run(out::open);
      zero.run(() -> out.write(header));
      variables.gather(snapshot.x(), (piece, size) -> zero.run(() -> out.write(piece, size)));
      constraints.gather(
          snapshot.multipliers(), (piece, size) -> zero.run(() -> out.write(piece, size)));
      zero.run(out::commit);
    }
  }

  /**
   * Returns the level of the stored point.
   *
   * @throws IOException if the file is unreadable, damaged, of a newer format or of another problem
   */
  public int level() throws IOException {
    try (ChecksummedInput in = new ChecksummedInput(file)) {
      return (int) sharedHeader(in, requestedStamp)[LEVEL];
    }
  }

  /**
   * Returns the stored point, which any number of ranks may have written; or nothing if it belongs
   * to another level's problem than this.
   *
   * @throws IOException as {@link #level} does
   */
  public Optional<Saved> read(Problem problem) throws IOException {
    try (ChecksummedInput in = new ChecksummedInput(file)) {
      double[] header = sharedHeader(in, stamp(problem));
      if (header[FITS] == 0) {
        return Optional.empty();
      }
      RankZero zero = reader();
      var numbers = new double[(int) header[WORK_LENGTH]];
      zero.run(() -> in.read(numbers.length * Double.BYTES).asDoubleBuffer().get(numbers));
      space.communicator().sum(numbers, numbers.length);
      var x = new double[problem.variables()];
      var y = new double[problem.constraints()];
      Numbering.Pieces source = (piece, size) -> zero.run(() -> in.read(piece, size));
      Numbering.ofVariables(problem, space).scatter(source, x);
      Numbering.ofConstraints(problem, space).scatter(source, y);
      return Optional.of(
          new Saved(
              new Snapshot(
                  x,
                  y,
                  (int) header[0],
                  (int) header[1],
                  header[2],
                  header[3],
                  header[4],
                  header[5]),
              numbers.length == 0 ? Work.none() : Work.of(numbers)));
    }
  }

  private RankZero reader() {
    return new RankZero(space, "cannot resume from " + file);
  }

  private double[] sharedHeader(ChecksummedInput in, byte[] expected) throws IOException {
    var header = new double[FITS + 1];
    reader().run(in::open);
    reader().run(() -> readHeader(in, expected, header));
    space.communicator().sum(header, header.length);
    return header;
  }

  private void readHeader(ChecksummedInput in, byte[] expected, double[] header)
      throws IOException {
    int format = readFormat(in);
    ByteBuffer stamp = in.read(STAMP_BYTES);
    requireRequested(stamp);
    ByteBuffer scalars = in.read(SCALAR_BYTES);
    for (int i = 0; i < SCALARS; i++) {
      header[i] = i < 2 ? scalars.getInt() : scalars.getDouble();
    }
    int workLength = 0;
    if (format > 1) {
      header[LEVEL] = in.read(Integer.BYTES).getInt();
      stamp = in.read(STAMP_BYTES);
      workLength = in.read(Integer.BYTES).getInt();
    }
    if ((format > 1 && !Work.isLength(workLength))
        || in.remaining() != (workLength + variables(stamp) + constraints(stamp)) * Double.BYTES) {
      throw new IOException("it is damaged: its length does not match its header");
    }
    header[WORK_LENGTH] = workLength;
    header[FITS] = stamp.equals(ByteBuffer.wrap(expected)) ? 1 : 0;
  }

  private static int readFormat(ChecksummedInput in) throws IOException {
    if (in.remaining() >= MAGIC.length && !Arrays.equals(in.read(MAGIC.length).array(), MAGIC)) {
      throw new IOException("it is damaged or not a checkpoint");
    }
    if (!in.isIntact()) {
      throw new IOException("it is damaged: its checksum does not match");
    }
    int format = in.read(Integer.BYTES).getInt();
    if (format < 1 || format > FORMAT) {
      throw new IOException(
          "it has format %s, which needs a newer version; this one reads 1 to %s"
              .formatted(format, FORMAT));
    }
    return format;
  }

  private void requireRequested(ByteBuffer stored) throws IOException {
    ByteBuffer own = ByteBuffer.wrap(requestedStamp);
    if (variables(stored) != variables(own) || constraints(stored) != constraints(own)) {
      throw new IOException(
          "it belongs to another problem, with %s variables and %s constraints in place of %s and %s"
              .formatted(variables(stored), constraints(stored), variables(own), constraints(own)));
    }
    if (!stored.equals(own)) {
      throw new IOException("it belongs to another problem, or to other parameters or data");
    }
  }

  private static long variables(ByteBuffer stamp) {
    return stamp.getLong(DIGEST_BYTES);
  }

  private static long constraints(ByteBuffer stamp) {
    return stamp.getLong(DIGEST_BYTES + Long.BYTES);
  }

  /** An identity may cost an evaluation, so the requested problem is asked once. */
  private byte[] stamp(Problem problem) {
    return problem == requested ? requestedStamp : newStamp(problem);
  }

  private byte[] newStamp(Problem problem) {
    try {
      byte[] identity = problem.identity().getBytes(StandardCharsets.UTF_8);
      return ByteBuffer.allocate(STAMP_BYTES)
          .put(MessageDigest.getInstance("SHA-256").digest(identity))
          .putLong((long) space.sum(problem.variables()))
          .putLong((long) space.sum(problem.constraints()))
          .array();
    } catch (NoSuchAlgorithmException impossible) {
      throw new AssertionError("every Java runtime has SHA-256", impossible);
    }
  }
}
