package fletcher.pde.internal.io.file;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * New versions of some files. They are written under other names and renamed only once all of them
 * are complete, so a failed write leaves the earlier versions as they were.
 */
public final class Replacement implements AutoCloseable {
  /** Writes one file's content. */
  public interface Content {
    /** Writes to an empty file, which the caller closes. */
    void writeTo(FileChannel channel) throws IOException;
  }

  private final Map<Path, Path> staged = new LinkedHashMap<>();

  /** Writes the new version of a file beside it. */
  public void stage(Path file, Content content) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException(file + ": cannot be written: a folder is in the way");
    }
    removeLeftovers(file);
    String unique =
        ProcessHandle.current().pid()
            + "-"
            + Long.toHexString(ThreadLocalRandom.current().nextLong());
    Path temporary = file.resolveSibling("." + file.getFileName() + "." + unique + ".part");
    try (FileChannel channel = FileChannel.open(temporary, CREATE_NEW, WRITE)) {
      staged.put(file, temporary);
      content.writeTo(channel);
      channel.force(false);
    } catch (IOException e) {
      throw failure(file, e);
    }
  }

  /** Writes the new version of a file beside it. */
  public void stage(Path file, byte[] bytes) throws IOException {
    stage(file, channel -> write(channel, bytes));
  }

  /** A process that was killed while it wrote this file could not clean up after itself. */
  private static void removeLeftovers(Path file) {
    var pattern =
        Pattern.compile(
            Pattern.quote("." + file.getFileName() + ".") + "(?:(\\d{1,18})-)?\\p{XDigit}+\\.part");
    try (DirectoryStream<Path> parts =
        Files.newDirectoryStream(file.resolveSibling("."), ".*.part")) {
      for (Path part : parts) {
        Matcher name = pattern.matcher(part.getFileName().toString());
        if (name.matches()
            && (name.group(1) == null || !isOtherProcess(Long.parseLong(name.group(1))))) {
          Files.deleteIfExists(part);
        }
      }
    } catch (IOException | DirectoryIteratorException ignored) {
      // A leftover does no harm, and the write itself reports a folder that refuses.
    }
  }

  /** In a container every run has the same number, so our own counts as that of a killed one. */
  private static boolean isOtherProcess(long pid) {
    return pid != ProcessHandle.current().pid() && ProcessHandle.of(pid).isPresent();
  }

  /** Writes all the bytes at the channel's position. */
  public static void write(FileChannel channel, byte[] bytes) throws IOException {
    for (ByteBuffer buffer = ByteBuffer.wrap(bytes); buffer.hasRemaining(); ) {
      channel.write(buffer);
    }
  }

  /** Puts each new version in place, atomically. */
  public void commit() throws IOException {
    for (var entry : staged.entrySet()) {
      try {
        Files.move(entry.getValue(), entry.getKey(), ATOMIC_MOVE);
      } catch (IOException e) {
        throw failure(entry.getKey(), e);
      }
    }
  }

  /** Deletes what was not committed. */
  @Override
  public void close() throws IOException {
    for (Path temporary : staged.values()) {
      Files.deleteIfExists(temporary);
    }
  }

  private static IOException failure(Path file, IOException cause) {
    return new IOException(file + ": cannot be written: " + FileErrors.reason(cause), cause);
  }
}
