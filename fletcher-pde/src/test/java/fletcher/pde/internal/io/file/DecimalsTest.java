package fletcher.pde.internal.io.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DecimalsTest {
  private static double parse(String text) {
    return Decimals.parse(text.getBytes(ISO_8859_1), text.length());
  }

  @Test
  void numbersHaveTheBitsThatTheJdkReads() {
    var random = new Random(1);
    Stream<String> generated =
        Stream.generate(
                () ->
                    BigDecimal.valueOf(random.nextLong() >> random.nextInt(16), random.nextInt(25))
                        .toPlainString())
            .limit(30_000);
    Stream<String> special =
        Stream.of(
            "-0",
            "+.5",
            "5.",
            "1E+3",
            "1e-400",
            "1e400",
            "9007199254740993",
            "4503599627370497.5",
            "18446744073709551616");
    assertThat(
            Stream.concat(generated, special)
                .filter(s -> Double.compare(parse(s), Double.parseDouble(s)) != 0))
        .isEmpty();
  }

  @Test
  void otherTextIsNaN() {
    assertThat(
            Stream.of(
                "",
                "-",
                ".",
                "1.2.3",
                "1e",
                "1e+",
                "e5",
                "1f",
                "1d",
                "0x10",
                "Infinity",
                "1 ",
                "1e1.5"))
        .allMatch(text -> Double.isNaN(parse(text)));
  }
}
