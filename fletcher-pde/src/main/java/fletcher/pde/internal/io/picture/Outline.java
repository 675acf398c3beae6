package fletcher.pde.internal.io.picture;

import fletcher.pde.internal.mesh.Facets;
import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.mesh.LocalMesh;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Shows a 2D field that is 0 at all interior nodes, such as a boundary control, as a band along the
 * boundary. Its own support is one cell wide, which may be less than a pixel.
 */
final class Outline {
  /** The band's width in pixels. */
  private static final int REACH = 9;

  private final LocalMesh mesh;
  private final int width;
  private final int height;
  private final double[] nodal;

  /** For each pixel, minus its distance to the nearest facet so far, and the value there. */
  private final double[] nearness;

  private final double[] values;

  private Outline(LocalMesh mesh, int width, int height, double[] nodal) {
    this.mesh = mesh;
    this.width = width;
    this.height = height;
    this.nodal = nodal;
    nearness = new double[width * height];
    Arrays.fill(nearness, -REACH);
    values = new double[nearness.length];
    Arrays.fill(values, Double.NEGATIVE_INFINITY);
  }

  /** Says whether the field, given at the local nodes, lives on the boundary only. Collective. */
  static boolean suits(LocalMesh mesh, double[] nodal) {
    if (mesh.dimension() != 2) {
      return false;
    }
    BitSet outer = mesh.nodesOf(mesh.boundary());
    double[] largest = {-1, -1};
    for (int node = 0; node < nodal.length; node++) {
      int side = outer.get(node) ? 1 : 0;
      largest[side] = Math.max(largest[side], nodal[node] == 0 ? 0 : 1);
    }
    mesh.communicator().max(largest, largest.length);
    return largest[0] == 0 && largest[1] > 0;
  }

  /**
   * Returns the value of the nearest boundary point in the band, else minus infinity. Collective.
   */
  static double[] sample(LocalMesh mesh, int width, int height, double[] nodal) {
    var band = new Outline(mesh, width, height, nodal);
    Facets facets = mesh.boundary();
    for (int facet = 0; facet < facets.count(); facet++) {
      int cell = facets.cell(facet);
      band.add(
          mesh.corner(cell, facets.cellCorner(facet, 0)),
          mesh.corner(cell, facets.cellCorner(facet, 1)));
    }
    double[] nearest = band.nearness.clone();
    mesh.communicator().max(nearest, nearest.length);
    Arrays.setAll(
        band.values,
        i -> band.nearness[i] == nearest[i] ? band.values[i] : Double.NEGATIVE_INFINITY);
    mesh.communicator().max(band.values, band.values.length);
    return band.values;
  }

  private void add(int from, int to) {
    double x = fraction(from, 0) * width;
    double y = (1 - fraction(from, 1)) * height;
    double dx = fraction(to, 0) * width - x;
    double dy = (1 - fraction(to, 1)) * height - y;
    int lastRow = Math.min(height - 1, (int) Math.max(y, y + dy) + REACH);
    int lastColumn = Math.min(width - 1, (int) Math.max(x, x + dx) + REACH);
    for (int row = Math.max(0, (int) Math.min(y, y + dy) - REACH); row <= lastRow; row++) {
      for (int column = Math.max(0, (int) Math.min(x, x + dx) - REACH);
          column <= lastColumn;
          column++) {
        double px = column + 0.5 - x;
        double py = row + 0.5 - y;
        double t = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy)));
        double distance = Math.hypot(px - t * dx, py - t * dy);
        int pixel = row * width + column;
        if (-distance > nearness[pixel]) {
          nearness[pixel] = -distance;
          values[pixel] = (1 - t) * nodal[from] + t * nodal[to];
        }
      }
    }
  }

  private double fraction(int node, int axis) {
    Geometry whole = mesh.geometry();
    return (mesh.coordinate(node, axis) - whole.lower(axis))
        / (whole.upper(axis) - whole.lower(axis));
  }
}
