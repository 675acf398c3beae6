package fletcher.core.internal.checkpoint;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Reads what a {@link ChecksummedOutput} wrote. */
final class ChecksummedInput implements AutoCloseable {
  private final Path file;
  private final ByteBuffer buffer = ByteBuffer.allocate(Numbering.PIECE * Double.BYTES);
  private @Nullable FileChannel channel;
  private long length;
  private long position;

  ChecksummedInput(Path file) {
    this.file = file;
  }

  void open() throws IOException {
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new IOException("it is not a file");
    }
    channel = FileChannel.open(file);
    length = channel.size() - Integer.BYTES;
  }

  /** Returns the number of bytes left to read before the checksum. */
  long remaining() {
    return length - position;
  }

  /** Returns whether the whole file matches its checksum. The next read is not affected. */
  boolean isIntact() throws IOException {
    if (length <= 0) {
      return false;
    }
    CRC32C checksum = new CRC32C();
    for (long at = 0; at < length; at += buffer.capacity()) {
      checksum.update(fill(buffer, at, (int) Math.min(buffer.capacity(), length - at)));
    }
    return fill(buffer, length, Integer.BYTES).getInt() == (int) checksum.getValue();
  }

  ByteBuffer read(int bytes) throws IOException {
    position += bytes;
    return fill(ByteBuffer.allocate(bytes), position - bytes, bytes);
  }

  void read(double[] values, int count) throws IOException {
    int bytes = count * Double.BYTES;
    fill(buffer, position, bytes).asDoubleBuffer().get(values, 0, count);
    position += bytes;
  }

  private ByteBuffer fill(ByteBuffer target, long start, int bytes) throws IOException {
    target.clear().limit(bytes);
    while (target.hasRemaining()) {
      if (Objects.requireNonNull(channel).read(target, start + target.position()) < 0) {
        throw new IOException("it is damaged: it ends too early");
      }
    }
    return target.flip();
  }

  @Override
  public void close() throws IOException {
    if (channel != null) {
      channel.close();
    }
  }
}
