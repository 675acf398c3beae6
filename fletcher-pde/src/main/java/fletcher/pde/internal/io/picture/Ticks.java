package fletcher.pde.internal.io.picture;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;

/** Round numbers to mark on an axis or a colour bar. */
final class Ticks {
  /** A label, and its place from 0 at the lower end to 1 at the upper. */
  record Tick(String label, double place) {}

  private Ticks() {}

  /** Returns at most {@code gaps + 1} multiples of 1, 2 or 5 times a power of ten. */
  static List<Tick> between(double lower, double upper, int gaps) {
    if (!(upper > lower)) {
      return List.of(new Tick(label(lower), 0.5));
    }
    var from = BigDecimal.valueOf(lower);
    var to = BigDecimal.valueOf(upper);
    BigDecimal span = to.subtract(from);
    BigDecimal least = span.divide(BigDecimal.valueOf(gaps), new MathContext(3));
    BigDecimal power = BigDecimal.ONE.scaleByPowerOfTen(least.precision() - least.scale() - 1);
    BigDecimal step = power;
    for (int factor : new int[] {2, 5, 10}) {
      step = step.compareTo(least) < 0 ? power.multiply(BigDecimal.valueOf(factor)) : step;
    }
    var ticks = new ArrayList<Tick>();
    BigDecimal first = from.divide(step, 0, RoundingMode.CEILING).multiply(step);
    for (BigDecimal tick = first; tick.compareTo(to) <= 0; tick = tick.add(step)) {
      ticks.add(
          new Tick(
              label(tick), tick.subtract(from).divide(span, MathContext.DECIMAL64).doubleValue()));
    }
    return ticks;
  }

  /** Returns a number to four digits. */
  static String label(double number) {
    return label(BigDecimal.valueOf(number).round(new MathContext(4)));
  }

  private static String label(BigDecimal number) {
    BigDecimal stripped = number.stripTrailingZeros();
    int exponent = stripped.precision() - stripped.scale() - 1;
    if (exponent >= -3 && exponent < 7) {
      return stripped.toPlainString();
    }
    return stripped.movePointLeft(exponent).stripTrailingZeros().toPlainString() + "e" + exponent;
  }
}
