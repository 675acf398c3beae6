package fletcher.core.internal.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.core.run.Iteration.Kind;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointFileTest {
  private static final Problem SMALL = new Shape(3, 1, "rod α=2", Optional.empty());
  private static final Snapshot SAVED =
      new Snapshot(new double[] {1.5, -0.0, 1e300}, new double[] {-4}, 7, 2, 10, 0.25, 3, 1e-5);

  private static final Work DONE =
      new Work(
          new long[] {1, 2, 3, 4, 5, 1L << 40},
          2.5,
          List.of(new HistoryLine(Kind.RESTORATION, 1, 7, -3, 0.5, Double.NaN, 10, 0.25, 3, 9, 2)));

  @TempDir Path folder;
  private Path file;

  @BeforeEach
  void writeSmallCheckpoint() throws IOException {
    file = folder.resolve("run.checkpoint");
    write(file, SMALL, SAVED);
  }

  private static void write(Path path, Problem problem, Snapshot snapshot) throws IOException {
    new CheckpointFile(path, problem).writer(0, problem).write(snapshot, DONE);
  }

  private static Snapshot read(Path path, Problem problem) throws IOException {
    return new CheckpointFile(path, problem).read(problem).orElseThrow().snapshot();
  }

  private void copy(String fixture) throws IOException {
    try (InputStream bytes = getClass().getResourceAsStream(fixture)) {
      Files.write(file, bytes.readAllBytes());
    }
  }

  @Test
  void formatOneIsStillRead() throws IOException {
    copy("format-1.checkpoint");
    assertThat(new CheckpointFile(file, SMALL).level()).isZero();
    assertThat(read(file, SMALL)).usingRecursiveComparison().isEqualTo(SAVED);
  }

  @Test
  void formatTwoHoldsACoarsePointAndTheWork() throws IOException {
    Problem fine = new Shape(9, 4, "rod α=2, fine", Optional.empty());
    var checkpoint = new CheckpointFile(file, fine);
    checkpoint.writer(1, SMALL).write(SAVED, DONE);
    byte[] written = Files.readAllBytes(file);
    copy("format-2.checkpoint");
    assertThat(file).hasBinaryContent(written);
    assertThat(checkpoint.level()).isEqualTo(1);
    assertThat(checkpoint.read(fine)).isEmpty();
    CheckpointFile.Saved saved = checkpoint.read(SMALL).orElseThrow();
    assertThat(saved.snapshot()).usingRecursiveComparison().isEqualTo(SAVED);
    assertThat(saved.work().counts()).isEqualTo(DONE.counts());
    assertThat(saved.work().history()).isEqualTo(DONE.history());
    assertRefused(file, SMALL, "another problem");
  }

  @Test
  void longVectorsAreStoredInTheGlobalOrder() throws IOException {
    int n = 3 * Numbering.PIECE + 5;
    long[] reversed = LongStream.range(0, n).map(i -> n - 1 - i).toArray();
    double[] x = new Random(5).doubles(n).toArray();
    write(file, new Shape(n, 0, "", Optional.of(reversed)), of(x));
    double[] read = read(file, new Shape(n, 0, "", Optional.empty())).x();
    assertThat(read).isEqualTo(Arrays.stream(reversed).mapToDouble(i -> x[(int) i]).toArray());
  }

  @Test
  void everyChangedByteAndEveryTruncationIsDamage() throws IOException {
    byte[] whole = Files.readAllBytes(file);
    for (int i = 0; i < whole.length; i++) {
      byte[] changed = whole.clone();
      changed[i] ^= 0x10;
      assertRefused(Files.write(file, changed), SMALL, "damaged");
      assertRefused(Files.write(file, Arrays.copyOf(whole, i)), SMALL, "damaged");
    }
  }

  @Test
  void namesWhyAnIntactFileIsRefused() throws IOException {
    assertRefused(file, new Shape(3, 1, "rod α=3", Optional.empty()), "another problem");
    assertRefused(file, new Shape(4, 1, "rod α=2", Optional.empty()), "with 3 variables");
    assertRefused(folder.resolve("none"), SMALL, "no such file");
    assertRefused(folder, SMALL, "not a file");

    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).putInt(8, 3);
    var checksum = new CRC32C();
    checksum.update(bytes.array(), 0, bytes.capacity() - 4);
    Files.write(file, bytes.putInt(bytes.capacity() - 4, (int) checksum.getValue()).array());
    assertRefused(file, SMALL, "newer version");
  }

  @Test
  void failedWriteKeepsTheEarlierFileAndLeavesNothingElse() throws IOException {
    Files.writeString(folder.resolve("run.checkpoint.part"), "left by a killed run");
    Problem repeated = new Shape(2, 0, "", Optional.of(new long[] {1, 1}));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> write(file, repeated, of(new double[2])))
        .withMessageContaining("globalIndices");
    assertThat(folder.toFile().list()).containsExactly("run.checkpoint");
    assertThat(read(file, SMALL).iterations()).isEqualTo(7);

    Path nowhere = folder.resolve("missing").resolve("run.checkpoint");
    assertThatIOException()
        .isThrownBy(() -> write(nowhere, SMALL, SAVED))
        .withMessageContaining(nowhere.toString());
  }

  private static void assertRefused(Path path, Problem problem, String cause) {
    assertThatIOException()
        .isThrownBy(() -> read(path, problem))
        .withMessageContainingAll(path.toString(), cause);
  }

  private static Snapshot of(double[] x) {
    return new Snapshot(x, new double[0], 0, 0, 1, 0, 1, 0);
  }

  private record Shape(
      int variables, int constraints, String identity, Optional<long[]> globalIndices)
      implements Problem {
    @Override
    public double[] start() {
      return new double[variables];
    }

    @Override
    public Evaluation evaluate(double[] x) {
      throw new UnsupportedOperationException();
    }
  }
}
