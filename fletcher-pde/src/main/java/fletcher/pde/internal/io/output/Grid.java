package fletcher.pde.internal.io.output;

import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.mesh.Plane;
import fletcher.pde.internal.mesh.Simplex;
import fletcher.pde.internal.space.FunctionSpace;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The points and cells of a VTU file: the whole mesh, linear or quadratic, in its file's place. */
final class Grid {
  /** VTK's numbers for a line, a triangle and a tetrahedron, and for their quadratic kinds. */
  private static final byte[][] CELL_TYPES = {{3, 5, 10}, {21, 22, 24}};

  private final Geometry mesh;
  private final Plane plane;
  private final int dimension;
  private final int[] places;

  /** Linear cells need no numbering but the mesh's own, whose cells may be too many for one. */
  private final @Nullable FunctionSpace quadratic;

  Grid(FunctionSpace space, Plane plane) {
    this.plane = plane;
    mesh = space.mesh().geometry();
    dimension = mesh.dimension();
    places = space.basis().places(dimension + 1);
    quadratic = space.basis().degree() == 2 ? space.whole() : null;
  }

  int pointCount() {
    return quadratic == null ? mesh.nodeCount() : quadratic.nodeCount();
  }

  long cellCount() {
    return mesh.cellCount();
  }

  int pointsPerCell() {
    return places.length;
  }

  byte cellType() {
    return CELL_TYPES[quadratic == null ? 0 : 1][dimension - 1];
  }

  void writePoints(PackedArray out) throws IOException {
    var p = new double[3];
    for (int node = 0, count = pointCount(); node < count; node++) {
      for (int axis = 0; axis < dimension; axis++) {
        p[axis] =
            quadratic == null ? mesh.coordinate(node, axis) : quadratic.coordinate(node, axis);
      }
      for (int axis = 0; axis < 3; axis++) {
        out.next()
            .putDouble(
                dimension == 2
                    ? plane.origin()[axis] + plane.component(axis, p[0], p[1])
                    : p[axis]);
      }
    }
  }

  /** VTK's volumes and normals are signed, so every cell is written in positive orientation. */
  void writeCells(PackedArray out) throws IOException {
    var corners = new int[dimension + 1];
    var points = new double[corners.length * dimension];
    for (long cell = 0, count = cellCount(); cell < count; cell++) {
      for (int k = 0; k < corners.length; k++) {
        corners[k] = mesh.corner(cell, k);
        for (int axis = 0; axis < dimension; axis++) {
          points[k * dimension + axis] = mesh.coordinate(corners[k], axis);
        }
      }
      boolean mirror = Simplex.determinant(dimension, points) < 0;
      for (int given : places) {
        int place = mirror ? withFirstCornersSwapped(given) : given;
        out.next()
            .putInt(
                quadratic == null
                    ? corners[Integer.numberOfTrailingZeros(place)]
                    : quadratic.nodeAt((int) cell, place));
      }
    }
  }

  private static int withFirstCornersSwapped(int place) {
    return (place & ~3) | ((place & 1) << 1) | ((place & 2) >> 1);
  }
}
