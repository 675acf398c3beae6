package fletcher.pde.internal.io.picture;

import fletcher.pde.internal.io.picture.Ticks.Tick;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;

/**
 * A field over a plane in colours, with labelled axes and a colour bar. Holes stay white, and the
 * rest of the mesh where it does not live is grey.
 */
final class ColourMap {
  /** From dark blue through green to yellow with rising lightness, so it also reads in grey. */
  private static final int[] SCALE = {0x2a1458, 0x35518f, 0x22898d, 0x55bd6b, 0xf7e432};

  private static final Color NO_VALUE = new Color(0xe4e4e4);

  private static final int LEFT = 84;
  private static final int TOP = 54;
  private static final int RIGHT = 124;
  private static final int BOTTOM = 54;
  private static final int BAR_GAP = 22;
  private static final int BAR_WIDTH = 16;
  private static final int TICK = 4;

  private final Raster raster;
  private final Frame frame;
  private final int width;
  private final int height;
  private final double lowest;
  private final double highest;

  private ColourMap(Raster raster) {
    this.raster = raster;
    frame = raster.frame;
    width = frame.width();
    height = frame.height();
    lowest = raster.lowest;
    highest = raster.highest;
  }

  static Panel panel(Raster raster) {
    return new Panel(
        LEFT + raster.frame.width() + RIGHT,
        TOP + raster.frame.height() + BOTTOM,
        new ColourMap(raster)::paint);
  }

  private void paint(Graphics2D g) {
    g.translate(LEFT, TOP);
    double[] values = raster.values;
    var image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    for (int i = 0; i < values.length; i++) {
      double place =
          highest > lowest ? (values[i] / 2 - lowest / 2) / (highest / 2 - lowest / 2) : 0.5;
      Color blank = raster.inside.get(i) ? NO_VALUE : Color.WHITE;
      image.setRGB(i % width, i / width, Double.isNaN(values[i]) ? blank.getRGB() : colour(place));
    }
    g.drawImage(image, 0, 0, null);
    Arrows.paint(g, raster);
    g.setColor(Color.BLACK);
    g.setFont(new Font(Font.SANS_SERIF, Font.BOLD, 16));
    text(g, raster.title, width / 2, -36, 0.5);
    g.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, 13));
    text(g, "from " + Ticks.label(lowest) + " to " + Ticks.label(highest), width / 2, -16, 0.5);
    if (!frame.axes().isEmpty()) {
      paintAxes(g);
    }
    paintBar(g);
  }

  private void paintAxes(Graphics2D g) {
    g.drawRect(-1, -1, width + 1, height + 1);
    for (Tick tick : Ticks.between(frame.left(), frame.right(), Math.max(2, width / 80))) {
      int x = (int) Math.round(tick.place() * (width + 1)) - 1;
      g.drawLine(x, height, x, height + TICK);
      text(g, tick.label(), x, height + 15, 0.5);
    }
    int widest = 0;
    for (Tick tick : Ticks.between(frame.bottom(), frame.top(), Math.max(4, height / 60))) {
      g.drawLine(-1 - TICK, row(tick), -1, row(tick));
      text(g, tick.label(), -2 * TICK, row(tick), 1);
      widest = Math.max(widest, g.getFontMetrics().stringWidth(tick.label()));
    }
    text(g, frame.axes().get(0), width / 2, height + 36, 0.5);
    text(g, frame.axes().get(1), Math.max(6 - LEFT, -widest - 26), height / 2, 0.5);
  }

  private void paintBar(Graphics2D g) {
    int left = width + BAR_GAP;
    for (int y = 0; y < height; y++) {
      g.setColor(new Color(colour(highest > lowest ? 1 - y / (height - 1.0) : 0.5)));
      g.fillRect(left, y, BAR_WIDTH, 1);
    }
    g.setColor(Color.BLACK);
    g.drawRect(left - 1, -1, BAR_WIDTH + 1, height + 1);
    for (Tick tick : Ticks.between(lowest, highest, Math.max(5, height / 45))) {
      g.drawLine(left + BAR_WIDTH, row(tick), left + BAR_WIDTH + TICK, row(tick));
      text(g, tick.label(), left + BAR_WIDTH + 2 * TICK, row(tick), 0);
    }
  }

  private int row(Tick tick) {
    return height - (int) Math.round(tick.place() * (height + 1));
  }

  /** Centres text on the row y, with the fraction {@code anchor} of its width left of x. */
  private static void text(Graphics2D g, String text, int x, int y, double anchor) {
    var metrics = g.getFontMetrics();
    g.drawString(
        text,
        x - (int) (anchor * metrics.stringWidth(text)),
        y + (metrics.getAscent() - metrics.getDescent()) / 2);
  }

  private static int colour(double place) {
    double scaled = Math.max(0, Math.min(1, place)) * (SCALE.length - 1);
    int below = Math.min((int) scaled, SCALE.length - 2);
    int rgb = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      int from = (SCALE[below] >> shift) & 0xff;
      int to = (SCALE[below + 1] >> shift) & 0xff;
      rgb |= (int) Math.round(from + (scaled - below) * (to - from)) << shift;
    }
    return rgb;
  }
}
