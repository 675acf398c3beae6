package fletcher.pde;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import fletcher.pde.testing.MshText;
import fletcher.pde.testing.Mutations;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ObservationsTest {
  private static final double[] CLEAN = {0.5, -0.25, 1.125, 1, 0, 2e-3};
  private static final String UNTIDY =
      """
      Messreihe für 5" Sonde; März

      Nr;Value;Y;X;Notiz
      1;1,125;-0,25;0,5;"a;
      b"
      ;;;;
      2;2,0E-03;0;1;°C
      """
          .replace("\n", "\r\n");

  @TempDir Path folder;

  private Observations read(byte[] bytes) throws IOException {
    return Observations.read(Mutations.rewrite(folder.resolve("d.csv"), bytes), 2);
  }

  private Observations read(String text) throws IOException {
    return read(text.getBytes(UTF_8));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "low"})
  void aNoiseColumnWithoutNumbersIsLeftOutButOneWithGapsIsRefused(String cell) throws IOException {
    Observations data = read("x,y,noise,value\n0,1," + cell + ",2\n");
    assertThat(numbers(data)).containsExactly(0, 1, 2);
    assertThat(data.notices).singleElement().asString().contains("no numbers in its column noise");
    assertThatIOException()
        .isThrownBy(() -> read("x,y,noise,value\n0,1," + cell + ",2\n1,1,0.1,3\n"))
        .withMessageContaining("line 2: noise is not a number");
  }

  private static double[] numbers(Observations data) {
    return IntStream.range(0, data.count())
        .mapToObj(i -> DoubleStream.of(data.coordinate(i, 0), data.coordinate(i, 1), data.value(i)))
        .flatMapToDouble(row -> row)
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x,y,value\n0.5,-0.25,1.125\n1,0,2e-3\n",
        "x,y,value\r0.5,-0.25,1.125\r\r1,0,2e-3",
        "VALUE\t\tY\tX\n1,125\t\t-0,25\t0,5\n0,002\tnote\t0\t1\n",
        " \"x\" , \"y\" ,\"value\"\n \"0,5\" , \"-0,25\",\"1,125\"\n1 ,\u00a00, \"0,002\"\n,,\n",
        "sep=;\nx;y;value;\n.5;\u22120.25;+1.125;\n1.;0;0.002;\n",
        "x, y, value\nmeasured in May\nx;y;value\n0,5;-0,25;1,125\n1;0;0,002\n",
        "\"An unclosed title\n# x,y,value,z\n0.5,-0.25,1.125,7\nx,y,value,z\n1,0,0.002,8\n",
        "\"sensor\nname\",x,y,value\n\"A\" one,0.5,-0.25,1.125\nspare,,,\nB,1,0,0.002,more\n",
        "# x y value\n5.0e-01 -2.5e-01 1.125e+00\n1.0e+00 0.0e+00 2.0e-03\n",
        "# x,y,value\n  0.5   -0.25\t1.125  # good\n\n 1 0 0.002\n",
        "# value x y\n1.125,0.5,-0.25\n0.002,1,0\n",
        "% name  x (m)  y (m)  value [deg C]\n\"north pole\" 0,5 -0,25 1,125\nB 1 0 0,002\n",
        "# made by hand\n0.5 -0.25 1.125\n1 0 0.002\n",
        "X [m];Y/m;Value (K)\n0,5;-0,25;1,125\n1;0;0,002\n",
        "x,y,value,x (raw)\nm,m,K,V\n0.5,-0.25,1.125,7\n1,0,0.002,8\n",
        "x,y,value\n0.5,-0.25,1.125 # good\n# moved, \"a bit\n#9,9,9\n  % and\n1,0,0.002\n# end",
        "n,x,y,value\n#1,0.5,-0.25,1.125\n# 2,9,9,9\n#day two\n#3,1,0,0.002\n",
        "x,y,value,x\n0.5,-0.25,1.125,0.5\n1,0,0.002,1\n\u001a"
      })
  void untidyFilesReadLikeTheCleanOne(String text) throws IOException {
    assertThat(numbers(read(text))).containsExactly(CLEAN);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "UTF-16BE,false",
    "windows-1252,false"
  })
  void encodingsAreRecognizedAndLinesCounted(String charset, boolean marked) throws IOException {
    Observations data =
        read(((marked ? "\ufeff" : "") + UNTIDY).getBytes(Charset.forName(charset)));
    assertThat(numbers(data)).containsExactly(CLEAN);
    assertThat(data.readings.describe(1)).endsWith("d.csv, line 7: the point (1.0, 0.0)");
  }

  @Test
  void otherCellsShowWhichMarkGroupsThousands() throws IOException {
    assertThat(numbers(read("x;y;value\n0;0;1.234\n0;0;12.345,5\n")))
        .containsExactly(0, 0, 1234, 0, 0, 12345.5);
    assertThat(numbers(read("x;y;value\n0;0;1.234\n"))).containsExactly(0, 0, 1.234);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          x;y;value~0;1;1,234        | line 2: there are two readings: value "1,234" is 1.234 with a decimal mark, or 1234
          x;y;value~0,5;1;1.234      | line 2: there are two readings: value "1.234"
          x,y,value~0,5,0,2,1,5      | line 2: there are two readings: "0,5" is one number with a decimal comma, or two cells
          x,y,value,Value~0,0,1,2    | line 2: there are two readings: value is "1" in column 3, or "2" in column 4
          x,y,value~0,0,1~~0,0,NaN   | line 4: value is not a number: "NaN"
          x,y,value~0,0,1~0,1f,2     | line 3: y is not a number: "1f"
          x,y,value~0,0,1~0,0        | line 3: value is not a number: the cell is empty
          x,y,value~0,0,1e999        | line 2: value is too large
          n,x,y,value~a,0,0,1~b;0;0;1 | line 3: x is not a number
          x,y,value,n~0,0,1,"a~0,0,2,b | line 2: a quote is not closed
          x,y,value,n~0,0,1,"a~0,0,2,"b | line 2: a quote is not closed
          title~x,y,temperature~0,0,1 | line 2: the header has no column value
          x y value n~0 0 1 a~0 2 b  | line 3: the row has 3 cells when separated by spaces
          x,y,value~0,0,1~#DIV/0!,0,2 | line 3: x is not a number
          x y value~0 0 1~#N/A 0 2   | line 3: x is not a number
          x,y,value~#~# a~0,0,?      | line 4: value is not a number
          x,y,value~NaN,NaN,NaN~0,0,1 | line 2: x is not a number
          n,x,y,value~1,0,0,1~#2,0,0,1 | line 3: there are two readings: the row is a comment
          0 0 0 1~0 1 0 2            | line 1: no header names the columns x, y, value
          x,y,value~~                | line 1: no rows of numbers
          """)
  void faultsNameTheFileTheLineAndTheCause(String text, String message) {
    assertThatIOException()
        .isThrownBy(() -> read(text.replace('~', '\n')))
        .withMessageContaining("d.csv, " + message);
  }

  @Test
  void theDimensionChoosesTheColumns() throws IOException {
    Path file = Files.writeString(folder.resolve("d.csv"), "z,value,y,x\n3,4,2,1\n");
    assertThat(Observations.read(file, 3).readings.describe(0)).endsWith("(1.0, 2.0, 3.0)");
    assertThat(Observations.read(file, 1).readings.describe(0)).endsWith("(1.0)");
  }

  @Test
  void coordinatesMustShareTheirUnit() {
    assertThatIOException()
        .isThrownBy(() -> read("x [mm],y [m],value\n0,0,1\n"))
        .withMessageContaining("units \"mm\" and \"m\"");
  }

  @Test
  void aFlatMeshsSensorsAreReadInItsFilesCoordinates() throws IOException {
    Mesh square = Mesh.rectangle(0, 1, 0, 1, 2, 2);
    Path file = Files.writeString(folder.resolve("d.csv"), "x,y,z,value\n0.4,0.3,0.75,9\n");
    Mesh upright = Mesh.read(MshText.of(square, p -> new double[] {p[0], 0.3, p[1]}).write(folder));
    assertThat(numbers(Observations.read(file, upright))).containsExactly(0.4, 0.75, 9);
    Mesh tilted =
        Mesh.read(MshText.of(square, p -> new double[] {.8 * p[0], .6 * p[0], p[1]}).write(folder));
    assertThat(numbers(Observations.read(file, tilted)))
        .containsExactly(new double[] {0.5, 0.75, 9}, within(1e-14));
    var model = Model.on(upright);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.fit(model.state("u"), Observations.read(file, 2)))
        .withMessageContaining("Observations.read(file, mesh)");
  }

  @Test
  void arraysAreCheckedAndCopied() {
    double[][] points = {{1, 2}};
    Observations data = Observations.of(points, new double[] {3});
    points[0][0] = 9;
    assertThat(numbers(data)).containsExactly(1, 2, 3);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Observations.of(points, new double[2]))
        .withMessageContaining("values has length 2");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Observations.of(points, new double[] {Double.NaN}))
        .withMessageContaining("values[0]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16"})
  void aMutatedFileGivesFiniteNumbersOrOneLineThatNamesIt(String charset) {
    byte[] original = UNTIDY.getBytes(Charset.forName(charset));
    var random = new Random(6);
    int refused = 0;
    int runs = Integer.getInteger("mutations", 600);
    for (int i = 0; i < runs; i++) {
      try {
        assertThat(DoubleStream.of(numbers(read(Mutations.of(original, random)))))
            .isNotEmpty()
            .allMatch(Double::isFinite);
      } catch (IOException e) {
        assertThat(e.getMessage()).contains("d.csv").hasLineCount(1);
        refused++;
      }
    }
    assertThat(refused).isBetween(runs / 4, runs - 1);
  }
}
