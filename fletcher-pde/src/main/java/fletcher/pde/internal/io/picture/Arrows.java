package fletcher.pde.internal.io.picture;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Path2D;

/**
 * A vector field's directions, as one arrow in each square of a coarse lattice. An arrow's length
 * grows as the square root of the vector's, so that a weak eddy shows beside a strong jet; the
 * colours give the true length.
 */
final class Arrows {
  /** The side of a square, and the length of the longest arrow, in pixels. */
  private static final int SPACING = 21;

  /** A shorter arrow is a dot, whose direction is mostly noise. */
  private static final double SHORTEST = 2;

  private static final double HEAD = 0.3;
  private static final Color RIM = new Color(0, 0, 0, 120);

  private Arrows() {}

  static void paint(Graphics2D canvas, Raster raster) {
    if (raster.arrows.isEmpty()) {
      return;
    }
    var path = new Path2D.Double();
    for (int top = 0; top < raster.frame.height(); top += SPACING) {
      for (int left = 0; left < raster.frame.width(); left += SPACING) {
        int pixel = nearestToCentre(raster, left, top);
        if (pixel >= 0) {
          add(path, raster, pixel);
        }
      }
    }
    var g = (Graphics2D) canvas.create();
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    g.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    // White with a dark rim shows on both ends of the colour scale.
    g.setColor(RIM);
    g.setStroke(new BasicStroke(2.6f, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
    g.draw(path);
    g.setColor(Color.WHITE);
    g.setStroke(new BasicStroke(1.1f, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
    g.draw(path);
    g.dispose();
  }

  /**
   * Returns a square's pixel that has a value, or -1. A band along the boundary misses the centre.
   */
  private static int nearestToCentre(Raster raster, int left, int top) {
    int best = -1;
    int least = Integer.MAX_VALUE;
    for (int row = top; row < Math.min(top + SPACING, raster.frame.height()); row++) {
      for (int column = left; column < Math.min(left + SPACING, raster.frame.width()); column++) {
        int pixel = row * raster.frame.width() + column;
        int distance = Math.abs(row - top - SPACING / 2) + Math.abs(column - left - SPACING / 2);
        if (distance < least && !Double.isNaN(raster.values[pixel])) {
          best = pixel;
          least = distance;
        }
      }
    }
    return best;
  }

  private static void add(Path2D path, Raster raster, int pixel) {
    Frame frame = raster.frame;
    double right = raster.arrows.get(0)[pixel];
    double up = raster.arrows.get(1)[pixel];
    double length = SPACING * Math.sqrt(Math.hypot(right, up) / raster.highest);
    if (!(length >= SHORTEST)) {
      return;
    }
    // A stretched picture stretches directions too.
    double angle =
        Math.atan2(
            -up * frame.height() / (frame.top() - frame.bottom()),
            right * frame.width() / (frame.right() - frame.left()));
    double dx = length * Math.cos(angle);
    double dy = length * Math.sin(angle);
    int row = pixel / frame.width();
    double tipX = pixel % frame.width() + 0.5 + dx / 2;
    double tipY = row + 0.5 + dy / 2;
    path.moveTo(tipX - dx, tipY - dy);
    path.lineTo(tipX, tipY);
    path.moveTo(tipX - HEAD * (dx + dy / 2), tipY - HEAD * (dy - dx / 2));
    path.lineTo(tipX, tipY);
    path.lineTo(tipX - HEAD * (dx - dy / 2), tipY - HEAD * (dy + dx / 2));
  }
}
