package fletcher.pde.internal.io.output;

import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.mesh.Plane;
import fletcher.pde.internal.mesh.Simplex;
import fletcher.pde.internal.space.FunctionSpace;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/** A rank's own points and cells of a VTU file, linear or quadratic, in their file's place. */
final class Grid {
  /** VTK's numbers for a line, a triangle and a tetrahedron, and for their quadratic kinds. */
  private static final byte[][] CELL_TYPES = {{3, 5, 10}, {21, 22, 24}};

  private final FunctionSpace space;
  private final LocalMesh mesh;
  private final Plane plane;
  private final int dimension;
  private final int[] places;
  private final int pointCount;
  private final IntUnaryOperator globalNode;
  private final double[] corners;

  /** Numbers the space's nodes. Collective. */
  Grid(FunctionSpace space, Plane plane) {
    this.space = space;
    this.plane = plane;
    mesh = space.mesh();
    dimension = mesh.dimension();
    places = space.basis().places(dimension + 1);
    corners = new double[(dimension + 1) * dimension];
    Shares shares = space.shares();
    pointCount = shares.total();
    globalNode = space.basis().degree() == 1 ? mesh::globalNode : numbering(space, shares);
  }

  private static IntUnaryOperator numbering(FunctionSpace space, Shares shares) {
    var numbers = new double[space.nodeCount()];
    Arrays.setAll(numbers, node -> node - space.firstOwned() + shares.first());
    space.nodeMap().halo().update(numbers);
    return node -> (int) numbers[node];
  }

  int pointCount() {
    return pointCount;
  }

  long cellCount() {
    return mesh.geometry().cellCount();
  }

  int pointsPerCell() {
    return places.length;
  }

  byte cellType() {
    return CELL_TYPES[space.basis().degree() - 1][dimension - 1];
  }

  Funnel.Part points() {
    return new Funnel.Part(space.ownedCount(), 3, this::writePoint);
  }

  private void writePoint(int row, double[] out, int offset) {
    for (int axis = 0; axis < dimension; axis++) {
      out[offset + axis] = space.coordinate(space.firstOwned() + row, axis);
    }
    double x = out[offset];
    double y = out[offset + 1];
    for (int axis = 0; dimension == 2 && axis < 3; axis++) {
      out[offset + axis] = plane.origin()[axis] + plane.component(axis, x, y);
    }
  }

  Funnel.Part cells() {
    return new Funnel.Part(
        mesh.cellCount() - mesh.firstOwnedCell(), places.length, this::writeCell);
  }

  /** VTK's volumes and normals are signed, so every cell is written in positive orientation. */
  private void writeCell(int row, double[] out, int offset) {
    int cell = mesh.firstOwnedCell() + row;
    for (int k = 0; k <= dimension; k++) {
      int node = mesh.corner(cell, k);
      for (int axis = 0; axis < dimension; axis++) {
        corners[k * dimension + axis] = mesh.coordinate(node, axis);
      }
    }
    boolean mirror = Simplex.determinant(dimension, corners) < 0;
    for (int k = 0; k < places.length; k++) {
      int place = mirror ? withFirstCornersSwapped(places[k]) : places[k];
      out[offset + k] = globalNode.applyAsInt(space.nodeAt(cell, place));
    }
  }

  private static int withFirstCornersSwapped(int place) {
    return (place & ~3) | ((place & 1) << 1) | ((place & 2) >> 1);
  }
}
