package fletcher.pde.internal.io.gmsh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The shape of an element, with its corners numbered as Gmsh does. */
enum Shape {
  POINT(0, 1, "points", ""),
  LINE(1, 2, "lines", ""),
  TRIANGLE(2, 3, "triangles", ""),
  QUADRILATERAL(2, 4, "quadrilaterals", ""),
  TETRAHEDRON(3, 4, "tetrahedra", ""),
  PYRAMID(3, 5, "pyramids", "0321 014 124 234 304"),
  PRISM(3, 6, "prisms", "021 345 0143 1254 2035"),
  HEXAHEDRON(3, 8, "hexahedra", "0321 4567 0154 1265 2376 3047");

  static final List<Shape> ALL = List.of(values());

  final int dimension;
  final int corners;
  final String plural;

  private final String faces;

  Shape(int dimension, int corners, String plural, String faces) {
    this.dimension = dimension;
    this.corners = corners;
    this.plural = plural;
    this.faces = faces;
  }

  /** Returns the nodes around each face of a solid that is split, anticlockwise from outside. */
  List<int[]> faces(int[] nodes) {
    var rings = new ArrayList<int[]>();
    for (String face : faces.split(" ", -1)) {
      var ring = new int[face.length()];
      Arrays.setAll(ring, k -> nodes[face.charAt(k) - '0']);
      rings.add(ring);
    }
    return rings;
  }

  boolean isSimplex() {
    return corners == dimension + 1;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
