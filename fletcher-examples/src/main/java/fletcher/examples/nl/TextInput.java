package fletcher.examples.nl;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Locale;

/** Reads text records. Lines end in LF, CRLF or CR, and # starts a comment. */
final class TextInput implements NlInput {
  private final String file;
  private final byte[] bytes;
  private int position;
  private int line = 1;
  private int lineOfField = 1;

  TextInput(String file, byte[] bytes) {
    this.file = file;
    this.bytes = bytes;
    boolean byteOrderMark =
        bytes.length >= 3
            && bytes[0] == (byte) 0xEF
            && bytes[1] == (byte) 0xBB
            && bytes[2] == (byte) 0xBF;
    position = byteOrderMark ? 3 : 0;
  }

  /** Returns a reader of the rest of the file as binary records. */
  NlInput restAsBinary(ByteOrder order) {
    return new BinaryInput(file, bytes, position, order);
  }

  @Override
  public boolean atEnd() {
    while (!hasField() && position < bytes.length) {
      skipLine();
    }
    return position == bytes.length;
  }

  @Override
  public int remaining() {
    return bytes.length - position;
  }

  @Override
  public char key() throws IOException {
    if (atEnd()) {
      throw error("the file is truncated");
    }
    lineOfField = line;
    return (char) Byte.toUnsignedInt(bytes[position++]);
  }

  @Override
  public int integer() throws IOException {
    String field = field("a whole number");
    try {
      return Integer.parseInt(field);
    } catch (NumberFormatException e) {
      throw unexpected("a whole number below 2^31", field);
    }
  }

  @Override
  public int shortInteger() throws IOException {
    return integer();
  }

  @Override
  public double real() throws IOException {
    String field = field("a number");
    char last = field.charAt(field.length() - 1);
    // Java would also take NaN and the suffixes d and f.
    if (last == '.' || (last >= '0' && last <= '9')) {
      try {
        return Double.parseDouble(field);
      } catch (NumberFormatException e) {
        throw unexpected("a number", field);
      }
    }
    return switch (field.toLowerCase(Locale.ROOT)) {
      case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
      case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
      default -> throw unexpected("a number", field);
    };
  }

  @Override
  public String name() throws IOException {
    return NlInput.printable(field("a name"));
  }

  @Override
  public void endRecord() throws IOException {
    if (hasField()) {
      throw unexpected("the end of the line", field("more"));
    }
    skipRecord();
  }

  /** Passes the end of a record, whatever fields are left. */
  void skipRecord() throws IOException {
    if (!skipLine()) {
      throw error("the last line has no line end, so the file may be truncated");
    }
  }

  /** Returns whether this line has another field. */
  boolean hasField() {
    while (position < bytes.length && isBlank(bytes[position])) {
      position++;
    }
    return position < bytes.length && !endsFields(bytes[position]);
  }

  @Override
  public IOException error(String cause) {
    return new IOException(file + ", line " + lineOfField + ": " + cause);
  }

  private IOException unexpected(String expected, String field) {
    return error("expected " + expected + ", but found '" + NlInput.printable(field) + "'");
  }

  private String field(String expected) throws IOException {
    lineOfField = line;
    if (!hasField()) {
      String reason = position == bytes.length ? "the file is truncated" : "the line ends";
      throw error("expected " + expected + ", but " + reason);
    }
    int start = position;
    while (position < bytes.length && !isBlank(bytes[position]) && !endsFields(bytes[position])) {
      position++;
    }
    return new String(bytes, start, position - start, StandardCharsets.ISO_8859_1);
  }

  /** Moves to the next line, or returns false if the file ends first. */
  private boolean skipLine() {
    while (position < bytes.length) {
      byte next = bytes[position++];
      boolean lineFeedFollows = position < bytes.length && bytes[position] == '\n';
      if (next == '\n' || (next == '\r' && !lineFeedFollows)) {
        line++;
        return true;
      }
    }
    return false;
  }

  private static boolean isBlank(byte character) {
    return character == ' ' || character == '\t';
  }

  private static boolean endsFields(byte character) {
    return character == '\n' || character == '\r' || character == '#';
  }
}
