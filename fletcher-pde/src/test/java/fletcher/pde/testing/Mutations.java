package fletcher.pde.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;

/** Random damage to a file's bytes. */
public final class Mutations {
  private static final List<String> INSERTS =
      List.of(
          "-1",
          "0",
          "2000000000",
          "99999999999999999999",
          "1e999",
          "nan",
          "\n",
          "\r",
          " ",
          "\t",
          "\"",
          ",",
          ";",
          ".",
          "$",
          "\0",
          "\u00ff\u00ff\u00ff\u007f");

  private Mutations() {}

  /** Returns a copy with one to three bytes or spans changed, removed, repeated or inserted. */
  public static byte[] of(byte[] original, Random random) {
    var text = new StringBuilder(new String(original, ISO_8859_1));
    for (int left = 1 + random.nextInt(3); left > 0 && !text.isEmpty(); left--) {
      int from = random.nextInt(text.length());
      int to = Math.min(text.length(), from + 1 + random.nextInt(20));
      String insert = INSERTS.get(random.nextInt(INSERTS.size()));
      switch (random.nextInt(6)) {
        case 0 -> text.setCharAt(from, (char) random.nextInt(256));
        case 1 -> text.setCharAt(from, (char) ('0' + random.nextInt(10)));
        case 2 -> text.delete(from, to);
        case 3 -> text.insert(from, text.substring(from, to));
        case 4 -> text.insert(from, insert);
        default -> text.replace(from, from + insert.length(), insert);
      }
    }
    return text.toString().getBytes(ISO_8859_1);
  }

  /** Writes a file anew. Some file systems wait for the disk when one is truncated instead. */
  public static Path rewrite(Path file, byte[] bytes) throws IOException {
    Files.deleteIfExists(file);
    return Files.write(file, bytes);
  }
}
