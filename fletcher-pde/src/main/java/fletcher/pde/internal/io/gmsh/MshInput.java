package fletcher.pde.internal.io.gmsh;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import fletcher.pde.internal.io.file.Decimals;
import fletcher.pde.internal.io.file.Encodings;
import fletcher.pde.internal.io.file.FileErrors;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * The words and numbers of a mesh file, as text or binary. A <em>place</em> in it is a line number,
 * or a byte offset once the file has turned out to be binary.
 */
final class MshInput {
  private static final int END = -1;

  private final Path file;
  private final InputStream stream;
  private final long size;
  private final byte[] buffer = new byte[1 << 16];
  private final ByteBuffer numbers = ByteBuffer.wrap(buffer).order(ByteOrder.LITTLE_ENDIAN);
  private final byte[] token = new byte[1024];
  private int position;
  private int limit;
  private long bufferOffset;
  private long line = 1;
  private long place = 1;
  private boolean binary;
  private int sizeBytes = Long.BYTES;

  MshInput(Path file, InputStream stream) throws IOException {
    this.file = file;
    this.stream = stream;
    size = Files.isRegularFile(file) ? Files.size(file) : Long.MAX_VALUE;
  }

  /** Reads the binary 1 that tells the byte order. From here on the numbers are binary. */
  void startBinary(int sizeBytes) throws IOException {
    this.sizeBytes = sizeBytes;
    binary = true;
    startData();
    long one = bits(Integer.BYTES);
    if (one == 1 << 24) {
      numbers.order(ByteOrder.BIG_ENDIAN);
    } else if (one != 1) {
      throw error("the header says binary, but no binary 1 follows it");
    }
  }

  boolean isBinary() {
    return binary;
  }

  /** In a binary file, passes the line end between a line of text and the data. */
  void startData() throws IOException {
    while (binary && isSpace(peek()) && next() != '\n') {
      place = offset();
    }
  }

  /** Returns the next word, or the empty string at the end of the file. */
  String word() throws IOException {
    return new String(token, 0, scan(), ISO_8859_1);
  }

  void expect(String expected) throws IOException {
    String word = word();
    if (!word.equals(expected)) {
      throw unexpected(word, expected);
    }
  }

  /** Returns what is left of the line, trimmed. */
  String restOfLine() throws IOException {
    int length = 0;
    while (!isLineEnd(peek())) {
      length = append(length);
    }
    return Encodings.decode(Arrays.copyOf(token, length)).strip();
  }

  /** Says whether only spaces are left on a line of text. Binary data has no lines. */
  boolean atLineEnd() throws IOException {
    while (!binary && (peek() == ' ' || peek() == '\t')) {
      next();
    }
    return binary || isLineEnd(peek());
  }

  /** Passes everything up to and including a marker, which starts with its only dollar sign. */
  void skipPast(String marker) throws IOException {
    for (int matched = 0; matched < marker.length(); ) {
      int c = next();
      if (c == END) {
        throw unexpected("", FileErrors.quote(marker));
      }
      matched = c == marker.charAt(matched) ? matched + 1 : c == '$' ? 1 : 0;
    }
  }

  /** Reads a whole number that is text even in a binary file. */
  long textInteger(String what) throws IOException {
    int length = scan();
    int start = length > 1 && (token[0] == '-' || token[0] == '+') ? 1 : 0;
    // No file ends with a number, so one that touches the end has been cut.
    boolean valid = length > 0 && length <= 18 && peek() != END;
    long value = 0;
    for (int i = start; i < length; i++) {
      valid &= token[i] >= '0' && token[i] <= '9';
      value = 10 * value + token[i] - '0';
    }
    if (!valid) {
      throw unexpected(new String(token, 0, length, ISO_8859_1), what);
    }
    return token[0] == '-' ? -value : value;
  }

  /** Reads what the format calls an {@code int}. */
  long integer(String what) throws IOException {
    return binary ? (int) bits(Integer.BYTES) : textInteger(what);
  }

  /** Reads what the format calls a {@code size_t}. */
  long size(String what) throws IOException {
    return binary ? bits(sizeBytes) : textInteger(what);
  }

  /** Reads a finite {@code double}. */
  double real(String what) throws IOException {
    int length = binary ? 0 : scan();
    double value =
        binary ? Double.longBitsToDouble(bits(Double.BYTES)) : Decimals.parse(token, length);
    if (!Double.isFinite(value) || peek() == END) {
      throw unexpected(
          binary ? Double.toString(value) : new String(token, 0, length, ISO_8859_1), what);
    }
    return value;
  }

  /** Passes doubles whose values do not matter. */
  void skipReals(long count) throws IOException {
    for (long i = 0; i < count; i++) {
      if (binary) {
        bits(Double.BYTES);
      } else if (scan() == 0) {
        throw unexpected("", "a number");
      }
    }
  }

  /** Returns a count just read, unless the rest of the file is too short for so many items. */
  int checkCount(long count, String items) throws IOException {
    if (count < 0) {
      throw error("the number of " + items + " is negative: " + count);
    }
    if (count > (size - offset()) / 2 || count > Integer.MAX_VALUE) {
      throw error(
          count
              + " "
              + items
              + " are declared, but the file is too short for them: it is truncated or the count is"
              + " wrong");
    }
    return (int) count;
  }

  /** Returns the place of the last word or number. */
  long place() {
    return place;
  }

  IOException error(String cause) {
    return error(place, cause);
  }

  IOException error(long at, String cause) {
    return new IOException(file + (binary ? ", byte " : ", line ") + at + ": " + cause);
  }

  IOException fileError(String cause) {
    return new IOException(file + ": " + cause);
  }

  IOException unexpected(String found, String expected) throws IOException {
    if (found.isEmpty() || peek() == END) {
      return error("the file is truncated: it ends where " + expected + " should be");
    }
    return error("expected " + expected + ", but found " + FileErrors.quote(found));
  }

  private long bits(int bytes) throws IOException {
    place = offset();
    if (limit - position < bytes) {
      require(bytes);
    }
    position += bytes;
    return bytes == Long.BYTES
        ? numbers.getLong(position - bytes)
        : Integer.toUnsignedLong(numbers.getInt(position - bytes));
  }

  private void require(int bytes) throws IOException {
    while (limit - position < bytes) {
      if (!refill()) {
        throw unexpected("", "binary data");
      }
    }
  }

  /** Reads the next word into the token and returns its length. */
  private int scan() throws IOException {
    while (isSpace(peek())) {
      next();
    }
    if (peek() != END) {
      place = binary ? offset() : line;
    }
    // Most of a word is copied at once, and what lies past the buffer byte by byte.
    int end = position;
    for (int last = Math.min(limit, position + token.length); end < last && buffer[end] > ' '; ) {
      end++;
    }
    int length = end - position;
    System.arraycopy(buffer, position, token, 0, length);
    position = end;
    for (int c = peek(); c != END && !isSpace(c); c = peek()) {
      length = append(length);
    }
    return length;
  }

  private int append(int length) throws IOException {
    if (length == token.length) {
      throw error("a word is longer than " + length + " bytes; this is no valid Gmsh mesh");
    }
    token[length] = buffer[position++];
    return length + 1;
  }

  private int next() throws IOException {
    int c = peek();
    if (c != END) {
      position++;
      if (c == '\n' || (c == '\r' && peek() != '\n')) {
        line++;
      }
    }
    return c;
  }

  private int peek() throws IOException {
    return position < limit || refill() ? buffer[position] & 0xff : END;
  }

  /** Reads more, behind what is left in the buffer. */
  private boolean refill() throws IOException {
    System.arraycopy(buffer, position, buffer, 0, limit - position);
    bufferOffset += position;
    limit -= position;
    position = 0;
    try {
      int count = Math.max(0, stream.read(buffer, limit, buffer.length - limit));
      limit += count;
      return count > 0;
    } catch (IOException e) {
      throw new IOException(file + ": cannot be read: " + FileErrors.reason(e), e);
    }
  }

  /** Returns the number of bytes read. */
  long offset() {
    return bufferOffset + position;
  }

  private static boolean isSpace(int c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
  }

  private static boolean isLineEnd(int c) {
    return c == '\n' || c == '\r' || c == END;
  }
}
