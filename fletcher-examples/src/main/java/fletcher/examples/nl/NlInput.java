package fletcher.examples.nl;

import java.io.IOException;

/**
 * The fields of a .nl file, in either encoding. A record is a line of a text file; a binary file
 * has the same fields with nothing between them.
 */
interface NlInput {
  /** Returns whether no record is left. Call it between records. */
  boolean atEnd();

  /** Returns the number of bytes not yet read. */
  int remaining();

  /** Reads the one character that says what a record holds. */
  char key() throws IOException;

  int integer() throws IOException;

  /** Reads an integer that a binary file stores in two bytes. */
  int shortInteger() throws IOException;

  /** Reads a number, which may be infinite but is never NaN. */
  double real() throws IOException;

  /** Reads a name, with anything unprintable replaced. */
  String name() throws IOException;

  /** Passes the end of a record whose fields have all been read. */
  void endRecord() throws IOException;

  /** Returns an exception that names the file, the place of the last field read, and the cause. */
  IOException error(String cause);

  /** Reads an integer from 0 up to, but not including, {@code limit}. */
  default int index(int limit, String what) throws IOException {
    int index = integer();
    if (index < 0 || index >= limit) {
      throw error("there is no " + what + " " + index + "; the header declares " + limit);
    }
    return index;
  }

  /** Reads the number of items that follow, each of which takes at least a byte. */
  default int count(String what) throws IOException {
    int count = integer();
    if (count < 0 || count > remaining()) {
      throw error("the file is truncated or damaged: it has no room for " + count + " " + what);
    }
    return count;
  }

  default double finite(String what) throws IOException {
    double value = real();
    if (!Double.isFinite(value)) {
      throw error(what + " must be finite, but is " + value);
    }
    return value;
  }

  /** Returns the start of a text from the file in a form that is safe to show on one line. */
  static String printable(String text) {
    int shown = 40;
    String start = text.length() > shown ? text.substring(0, shown) + "..." : text;
    return start.replaceAll("[^ -~]", "?");
  }
}
