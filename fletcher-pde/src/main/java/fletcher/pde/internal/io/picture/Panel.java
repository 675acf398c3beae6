package fletcher.pde.internal.io.picture;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import javax.imageio.ImageIO;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** One plot of a picture, which paints itself from the origin. */
record Panel(int width, int height, Consumer<Graphics2D> painter) {
  /** Returns a PNG file of panels in rows. */
  static byte[] png(List<Panel> panels) throws IOException {
    int columns = panels.size() <= 3 ? panels.size() : (int) Math.ceil(Math.sqrt(panels.size()));
    return png(panels, columns);
  }

  static byte[] png(List<Panel> panels, int columns) throws IOException {
    int rows = (panels.size() + columns - 1) / columns;
    int width = panels.stream().mapToInt(Panel::width).max().orElseThrow();
    int height = panels.stream().mapToInt(Panel::height).max().orElseThrow();
    var image = new BufferedImage(columns * width, rows * height, BufferedImage.TYPE_INT_RGB);
    Graphics2D canvas = image.createGraphics();
    canvas.setColor(Color.WHITE);
    canvas.fillRect(0, 0, image.getWidth(), image.getHeight());
    canvas.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    for (int i = 0; i < panels.size(); i++) {
      var part =
          (Graphics2D) canvas.create(i % columns * width, i / columns * height, width, height);
      panels.get(i).painter().accept(part);
      part.dispose();
    }
    canvas.dispose();
    var bytes = new ByteArrayOutputStream();
    try (var stream = new MemoryCacheImageOutputStream(bytes)) {
      ImageIO.write(image, "png", stream);
    }
    return bytes.toByteArray();
  }
}
