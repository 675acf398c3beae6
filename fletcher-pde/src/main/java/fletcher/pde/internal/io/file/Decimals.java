package fletcher.pde.internal.io.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

/**
 * Reads decimal numbers to the same bits as {@link Double#parseDouble}, which takes a third of the
 * time of reading a large mesh when the numbers have 16 digits.
 */
public final class Decimals {
  private static final int MOST_DIGITS = 18;

  /** The powers of ten that a double holds exactly. */
  private static final double[] POWERS = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22
  };

  private Decimals() {}

  /** Returns the number in ASCII text such as -1.5e3, or NaN if the text is anything else. */
  public static double parse(byte[] text, int length) {
    int i = length > 0 && (text[0] == '-' || text[0] == '+') ? 1 : 0;
    long mantissa = 0;
    int digits = 0;
    int significant = 0;
    int beforePoint = -1;
    for (; i < length && (isDigit(text[i]) || (text[i] == '.' && beforePoint < 0)); i++) {
      if (text[i] == '.') {
        beforePoint = digits;
      } else {
        mantissa = 10 * mantissa + (text[i] - '0');
        significant += significant > 0 || text[i] != '0' ? 1 : 0;
        digits++;
      }
    }
    int decimals = beforePoint < 0 ? 0 : digits - beforePoint;
    if (digits == 0 || (i < length && !isExponent(text, i, length))) {
      return Double.NaN;
    }
    double value =
        i == length && significant <= MOST_DIGITS && decimals < POWERS.length
            ? quotient(mantissa, POWERS[decimals])
            : Double.NaN;
    if (Double.isNaN(value)) {
      return Double.parseDouble(new String(text, 0, length, ISO_8859_1));
    }
    return text[0] == '-' ? -value : value;
  }

  /** Returns the correctly rounded quotient, or NaN if it lies too near a tie to be sure. */
  private static double quotient(long mantissa, double power) {
    double high = (double) mantissa;
    long low = mantissa - (long) high;
    double quotient = high / power;
    if (low == 0) {
      return quotient;
    }
    double correction = (Math.fma(-quotient, power, high) + (double) low) / power;
    double value = quotient + correction * (1 + 1e-9);
    return value == quotient + correction * (1 - 1e-9) ? value : Double.NaN;
  }

  private static boolean isExponent(byte[] text, int start, int length) {
    int first =
        start + 1 < length && (text[start + 1] == '-' || text[start + 1] == '+')
            ? start + 2
            : start + 1;
    boolean valid = (text[start] == 'e' || text[start] == 'E') && first < length;
    for (int i = first; i < length; i++) {
      valid &= isDigit(text[i]);
    }
    return valid;
  }

  private static boolean isDigit(byte c) {
    return c >= '0' && c <= '9';
  }
}
