package fletcher.pde.internal.io.file;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;

/** Decodes text whose encoding is not declared. */
public final class Encodings {
  private Encodings() {}

  /**
   * Reads UTF-16 of either byte order, UTF-8, or failing those Windows-1252, and drops byte-order
   * marks. UTF-16 without a mark shows by the zero bytes of its ASCII characters.
   */
  public static String decode(byte[] bytes) {
    var zeros = new int[2];
    for (int i = 0; i < bytes.length; i++) {
      zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
    }
    int mark = bytes.length < 2 ? 0 : (bytes[0] & 0xff) << 8 | (bytes[1] & 0xff);
    boolean marked = mark == 0xfeff || mark == 0xfffe;
    String text;
    if (marked || Math.abs(zeros[0] - zeros[1]) > bytes.length / 8 + 1) {
      boolean bigEndian = marked ? mark == 0xfeff : zeros[0] > zeros[1];
      text = new String(bytes, bigEndian ? UTF_16BE : UTF_16LE);
    } else {
      try {
        text = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      } catch (CharacterCodingException e) {
        text = new String(bytes, mark == 0xefbb ? UTF_8 : Charset.forName("windows-1252"));
      }
    }
    return text.replace("\ufeff", "");
  }
}
