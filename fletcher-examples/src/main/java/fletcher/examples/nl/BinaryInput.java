package fletcher.examples.nl;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/** Reads binary records: keys of one byte, integers of four, and IEEE doubles. */
final class BinaryInput implements NlInput {
  private final String file;
  private final ByteBuffer buffer;
  private int offsetOfField;

  BinaryInput(String file, byte[] bytes, int start, ByteOrder order) {
    this.file = file;
    buffer = ByteBuffer.wrap(bytes).order(order).position(start);
    offsetOfField = start;
  }

  @Override
  public boolean atEnd() {
    return !buffer.hasRemaining();
  }

  @Override
  public int remaining() {
    return buffer.remaining();
  }

  @Override
  public char key() throws IOException {
    return (char) Byte.toUnsignedInt(field(1).get());
  }

  @Override
  public int integer() throws IOException {
    return field(Integer.BYTES).getInt();
  }

  @Override
  public int shortInteger() throws IOException {
    return field(Short.BYTES).getShort();
  }

  @Override
  public double real() throws IOException {
    double value = field(Double.BYTES).getDouble();
    if (Double.isNaN(value)) {
      throw error("expected a number, but found NaN");
    }
    return value;
  }

  @Override
  public String name() throws IOException {
    byte[] name = new byte[count("characters")];
    buffer.get(name);
    return NlInput.printable(new String(name, StandardCharsets.ISO_8859_1));
  }

  @Override
  public void endRecord() {}

  @Override
  public IOException error(String cause) {
    return new IOException(file + ", offset " + offsetOfField + ": " + cause);
  }

  private ByteBuffer field(int size) throws IOException {
    offsetOfField = buffer.position();
    if (buffer.remaining() < size) {
      throw error("the file is truncated");
    }
    return buffer;
  }
}
