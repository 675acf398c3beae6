package fletcher.pde.internal.io.picture;

import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.mesh.Plane;
import java.util.BitSet;
import java.util.List;

/** Views of a mesh's inside: all of it in 1D and 2D, and a plane z = constant in 3D. */
final class Slice {
  private Slice() {}

  /** Returns the view of the whole mesh, in 3D at the middle of z. Collective. */
  static View of(LocalMesh mesh, Plane plane) {
    Geometry whole = mesh.geometry();
    if (whole.dimension() < 3) {
      return at(mesh, plane, 0);
    }
    View middle = at(mesh, plane, whole.lower(2) + (whole.upper(2) - whole.lower(2)) / 2);
    if (!middle.inside().isEmpty()) {
      return middle;
    }
    // The middle plane passes between two bodies; any cell's centre lies in one.
    int cell = mesh.localCell(whole.cellCount() / 2);
    var level = new double[1];
    for (int k = 0; cell >= mesh.firstOwnedCell() && k < 4; k++) {
      level[0] += mesh.coordinate(mesh.corner(cell, k), 2) / 4;
    }
    mesh.communicator().sum(level, 1);
    return at(mesh, plane, level[0]);
  }

  /** Returns a view in 3D through the middle of some cells. Collective. */
  static View through(LocalMesh mesh, BitSet cells) {
    double[] ends = {Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY};
    for (int cell = cells.nextSetBit(0); cell >= 0; cell = cells.nextSetBit(cell + 1)) {
      for (int k = 0; k < 4; k++) {
        double z = mesh.coordinate(mesh.corner(cell, k), 2);
        ends[0] = Math.max(ends[0], -z);
        ends[1] = Math.max(ends[1], z);
      }
    }
    mesh.communicator().max(ends, ends.length);
    return at(mesh, Plane.STANDARD, ends[1] / 2 - ends[0] / 2);
  }

  private static View at(LocalMesh mesh, Plane plane, double z) {
    Geometry whole = mesh.geometry();
    List<String> axes = plane.axes().size() == 2 ? plane.axes() : Plane.STANDARD.axes();
    Frame frame =
        whole.dimension() == 1
            ? Frame.ofCurve(whole.lower(0), whole.upper(0))
            : Frame.of(whole.lower(0), whole.upper(0), whole.lower(1), whole.upper(1), axes);
    var spots = new Spots(mesh, frame.pixels());
    var inside = new BitSet();
    int dimension = whole.dimension();
    var row = new double[frame.width() * dimension];
    for (int first = 0; first < frame.pixels(); first += frame.width()) {
      double[] point = {0, frame.y(first / frame.width()), z};
      for (int column = 0; column < frame.width(); column++) {
        point[0] = frame.x(column);
        System.arraycopy(point, 0, row, column * dimension, dimension);
      }
      int start = first;
      whole.locateAll(
          row,
          (column, cell, barycentric) -> {
            if (cell >= 0) {
              inside.set(start + column);
              spots.offer(start + column, mesh.localCell(cell), barycentric, 0);
            }
          });
    }
    String caption = whole.dimension() == 3 ? " on the plane z = " + Ticks.label(z) : "";
    return new View(frame, caption, inside, spots, View.X_AND_Y);
  }
}
