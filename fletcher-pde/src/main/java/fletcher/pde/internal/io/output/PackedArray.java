package fletcher.pde.internal.io.output;

import fletcher.pde.internal.io.file.Replacement;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.Base64;
import java.util.zip.Deflater;

/**
 * Streams one array in VTK's compressed inline form: a header with the sizes of the blocks, then
 * the zlib blocks, each of the two in Base64. The header is filled in last.
 */
final class PackedArray implements AutoCloseable {
  private static final int BLOCK_BYTES = 1 << 18;

  private final FileChannel channel;
  private final long headerPosition;
  private final ByteBuffer header;
  private final ByteBuffer block = ByteBuffer.allocate(BLOCK_BYTES).order(ByteOrder.LITTLE_ENDIAN);
  private final byte[] packed = new byte[2 * BLOCK_BYTES];
  private final Deflater deflater;

  /** The bytes that wait at the start of {@code packed}, since Base64 takes three at a time. */
  private int waiting;

  /** Starts an array of so many bytes, with one of {@link Deflater}'s levels. */
  PackedArray(FileChannel channel, long bytes, int level) throws IOException {
    this.channel = channel;
    int blocks = Math.toIntExact((bytes + BLOCK_BYTES - 1) / BLOCK_BYTES);
    header = ByteBuffer.allocate((3 + blocks) * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    header.putLong(blocks).putLong(BLOCK_BYTES).putLong(bytes - (blocks - 1L) * BLOCK_BYTES);
    headerPosition = channel.position();
    encode(header.array());
    deflater = new Deflater(level);
  }

  /** Returns the buffer for the next number. All numbers of an array have the same width. */
  ByteBuffer next() throws IOException {
    if (!block.hasRemaining()) {
      pack();
    }
    return block;
  }

  /** Writes the last block and the header. */
  void finish() throws IOException {
    pack();
    encode(Arrays.copyOf(packed, waiting));
    long end = channel.position();
    channel.position(headerPosition);
    encode(header.array());
    channel.position(end);
  }

  private void pack() throws IOException {
    deflater.reset();
    deflater.setInput(block.array(), 0, block.position());
    deflater.finish();
    int end = waiting;
    while (!deflater.finished()) {
      end += deflater.deflate(packed, end, packed.length - end);
    }
    block.clear();
    header.putLong(end - waiting);
    waiting = end % 3;
    encode(Arrays.copyOf(packed, end - waiting));
    System.arraycopy(packed, end - waiting, packed, 0, waiting);
  }

  private void encode(byte[] bytes) throws IOException {
    Replacement.write(channel, Base64.getEncoder().encode(bytes));
  }

  @Override
  public void close() {
    deflater.end();
  }
}
