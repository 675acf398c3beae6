package fletcher.pde.internal.io.picture;

import fletcher.core.run.Iteration;
import java.awt.AWTError;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;
import org.knowm.xchart.style.Styler.LegendLayout;
import org.knowm.xchart.style.Styler.LegendPosition;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** The pictures of a solve, as PNG files. */
public final class Pictures {
  private static final int WIDTH = 560;
  private static final int HEIGHT = 420;

  /** A field on the ends of an interval is this many points, and no curve. */
  private static final int LONE_POINTS = 2;

  private Pictures() {}

  /** Returns why this machine cannot draw text, if so. Minimal containers often have no fonts. */
  public static Optional<String> obstacle() {
    try {
      Graphics2D g = new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB).createGraphics();
      g.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, 12));
      g.drawString("0", 0, 0);
      g.dispose();
      return Optional.empty();
    } catch (AWTError e) {
      return Optional.of("Java cannot reach the display; run it with -Djava.awt.headless=true");
    } catch (RuntimeException | LinkageError | InternalError e) {
      return Optional.of(
          "Java finds no fonts; on Debian, install fontconfig, fonts-dejavu-core and"
              + " libharfbuzz0b");
    }
  }

  /** Draws one panel for each raster: a curve in 1D, otherwise a colour map. */
  public static byte[] fields(List<Raster> rasters) throws IOException {
    return Panel.png(panels(rasters));
  }

  /** Draws the same in rows of a given length. */
  public static byte[] fields(List<Raster> rasters, int columns) throws IOException {
    return Panel.png(panels(rasters), columns);
  }

  private static List<Panel> panels(List<Raster> rasters) {
    return rasters.stream()
        .map(raster -> raster.frame.isCurve() ? curve(raster) : ColourMap.panel(raster))
        .toList();
  }

  private static Panel curve(Raster raster) {
    XYChart chart = chart(raster.title, "x", raster.title);
    long finite = Arrays.stream(raster.values).filter(Double::isFinite).count();
    if (finite > 0) {
      // The first point is repeated, or XChart would put its ticks on evenly spaced data.
      int[] points = IntStream.range(-1, raster.values.length).map(i -> Math.max(0, i)).toArray();
      chart
          .addSeries(
              raster.title,
              Arrays.stream(points).mapToDouble(raster.frame::x).toArray(),
              Arrays.stream(points).mapToDouble(i -> raster.values[i]).toArray())
          .setMarker(finite <= LONE_POINTS ? SeriesMarkers.CIRCLE : SeriesMarkers.NONE);
    }
    return panel(chart);
  }

  /**
   * Draws the residuals on a logarithmic axis, and the objective, against the iteration's number.
   * Steps that only restore feasibility share the number of the iteration before them.
   */
  public static byte[] convergence(List<Iteration> history) throws IOException {
    XYChart residuals = chart("Residuals", "iteration", "norm");
    residuals.getStyler().setYAxisLogarithmic(true).setLegendVisible(true);
    residuals.getStyler().setYAxisDecimalPattern("0E0");
    addSeries(residuals, "primal", history, step -> positive(step.primal()));
    addSeries(residuals, "dual", history, step -> positive(step.dual()));
    XYChart objective = chart("Objective", "iteration", "f");
    addSeries(objective, "f", history, Iteration::objective);
    return Panel.png(List.of(panel(residuals), panel(objective)));
  }

  /**
   * Draws the sizes of a posterior's eigenvalues, and the level at which data and prior weigh
   * alike.
   */
  public static byte[] spectrum(double[] eigenvalues) throws IOException {
    XYChart chart = chart("Eigenvalues of the misfit against the prior", "number", "size");
    chart.getStyler().setYAxisLogarithmic(true).setYAxisDecimalPattern("0E0");
    int[] shown = IntStream.range(0, eigenvalues.length).filter(k -> eigenvalues[k] != 0).toArray();
    if (shown.length > 0) {
      chart.addSeries(
          "eigenvalues",
          Arrays.stream(shown).mapToDouble(k -> k + 1).toArray(),
          Arrays.stream(shown).mapToDouble(k -> Math.abs(eigenvalues[k])).toArray());
      chart
          .addSeries("one", new double[] {0, eigenvalues.length}, new double[] {1, 1})
          .setMarker(SeriesMarkers.NONE);
    }
    return Panel.png(List.of(panel(chart)));
  }

  private static double positive(double value) {
    return value > 0 ? value : Double.NaN;
  }

  private static void addSeries(
      XYChart chart, String name, List<Iteration> history, ToDoubleFunction<Iteration> value) {
    double[] all = history.stream().mapToDouble(value).toArray();
    int[] steps = IntStream.range(0, all.length).filter(i -> Double.isFinite(all[i])).toArray();
    if (steps.length > 0) {
      chart.addSeries(
          name,
          Arrays.stream(steps).mapToDouble(i -> history.get(i).number()).toArray(),
          Arrays.stream(steps).mapToDouble(i -> all[i]).toArray());
    }
    int last = history.stream().mapToInt(Iteration::number).max().orElse(0);
    chart.getStyler().setXAxisMin(0.0).setXAxisMax(Math.max(1.0, last));
    chart
        .getStyler()
        .setxAxisTickLabelsFormattingFunction(
            x -> x == Math.rint(x) ? Long.toString(Math.round(x)) : " ");
  }

  private static XYChart chart(String title, String xTitle, String yTitle) {
    XYChart chart =
        new XYChartBuilder()
            .width(WIDTH)
            .height(HEIGHT)
            .title(title)
            .xAxisTitle(xTitle)
            .yAxisTitle(yTitle)
            .build();
    var style = chart.getStyler();
    style.setLocale(Locale.ROOT);
    style.setChartBackgroundColor(Color.WHITE);
    style.setPlotGridLinesColor(new Color(0xe0e0e0));
    style.setSeriesColors(new Color[] {new Color(0x35518f), new Color(0xd9730d)});
    style.setLegendVisible(false);
    style.setLegendPosition(LegendPosition.OutsideS).setLegendLayout(LegendLayout.Horizontal);
    style.setMarkerSize(6);
    return chart;
  }

  private static Panel panel(XYChart chart) {
    return new Panel(
        WIDTH,
        HEIGHT,
        g -> {
          if (chart.getSeriesMap().isEmpty()) {
            g.setColor(Color.BLACK);
            g.drawString(chart.getTitle() + ": no values to draw", WIDTH / 3, HEIGHT / 2);
          } else {
            chart.paint(g, WIDTH, HEIGHT);
          }
        });
  }
}
