package fletcher.pde.internal.io.picture;

import fletcher.pde.internal.mesh.Facets;
import fletcher.pde.internal.mesh.LocalMesh;

/**
 * Shows facets of a 2D mesh as a band, since they have no width; and those of a 1D mesh as points.
 */
final class Outline {
  /** The band's width in pixels. */
  private static final int REACH = 9;

  private Outline() {}

  /** Returns the nearest point of the facets for each pixel of the band. Collective. */
  static Spots of(LocalMesh mesh, Facets facets, Frame frame) {
    var spots = new Spots(mesh, frame.pixels());
    for (int facet = 0; facet < facets.count(); facet++) {
      int cell = facets.cell(facet);
      int from = facets.cellCorner(facet, 0);
      if (frame.isCurve()) {
        var barycentric = new double[2];
        barycentric[from] = 1;
        double column = frame.column(mesh.coordinate(mesh.corner(cell, from), 0));
        spots.offer((int) Math.round(column), cell, barycentric, 0);
      } else {
        addEdge(mesh, frame, cell, from, facets.cellCorner(facet, 1), spots);
      }
    }
    spots.settle();
    return spots;
  }

  private static void addEdge(
      LocalMesh mesh, Frame frame, int cell, int from, int to, Spots spots) {
    double x = frame.column(mesh.coordinate(mesh.corner(cell, from), 0));
    double y = frame.row(mesh.coordinate(mesh.corner(cell, from), 1));
    double dx = frame.column(mesh.coordinate(mesh.corner(cell, to), 0)) - x;
    double dy = frame.row(mesh.coordinate(mesh.corner(cell, to), 1)) - y;
    int firstRow = Math.max(0, (int) Math.min(y, y + dy) - REACH);
    int lastRow = Math.min(frame.height() - 1, (int) Math.max(y, y + dy) + REACH);
    int firstColumn = Math.max(0, (int) Math.min(x, x + dx) - REACH);
    int lastColumn = Math.min(frame.width() - 1, (int) Math.max(x, x + dx) + REACH);
    var barycentric = new double[3];
    for (int row = firstRow; row <= lastRow; row++) {
      for (int column = firstColumn; column <= lastColumn; column++) {
        double along = ((column - x) * dx + (row - y) * dy) / (dx * dx + dy * dy);
        double t = Math.max(0, Math.min(1, along));
        double distance = Math.hypot(column - x - t * dx, row - y - t * dy);
        if (distance < REACH) {
          barycentric[from] = 1 - t;
          barycentric[to] = t;
          spots.offer(row * frame.width() + column, cell, barycentric, -distance);
        }
      }
    }
  }
}
