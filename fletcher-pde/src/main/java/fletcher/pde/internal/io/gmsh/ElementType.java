package fletcher.pde.internal.io.gmsh;

import java.io.IOException;

/** One of Gmsh's points, lines, triangles or tetrahedra. Its corners are its first nodes. */
record ElementType(int dimension, int nodeCount) {
  /** Returns the type with Gmsh's number, or refuses it by name. */
  static ElementType of(long number, MshInput in) throws IOException {
    return switch (number == (int) number ? (int) number : 0) {
      case 15 -> new ElementType(0, 1);
      case 1 -> new ElementType(1, 2);
      case 8 -> new ElementType(1, 3);
      case 26 -> new ElementType(1, 4);
      case 27 -> new ElementType(1, 5);
      case 28 -> new ElementType(1, 6);
      case 2 -> new ElementType(2, 3);
      case 9 -> new ElementType(2, 6);
      case 20 -> new ElementType(2, 9);
      case 21 -> new ElementType(2, 10);
      case 22 -> new ElementType(2, 12);
      case 23, 24 -> new ElementType(2, 15);
      case 25 -> new ElementType(2, 21);
      case 4 -> new ElementType(3, 4);
      case 11 -> new ElementType(3, 10);
      case 137 -> new ElementType(3, 16);
      case 29 -> new ElementType(3, 20);
      case 32 -> new ElementType(3, 22);
      case 33 -> new ElementType(3, 28);
      case 30 -> new ElementType(3, 35);
      case 31 -> new ElementType(3, 56);
      case 3, 10, 16, 36, 37, 38, 39, 40, 41 -> throw refusal("quadrilaterals", in);
      case 5, 12, 17, 92, 93 -> throw refusal("hexahedra", in);
      case 6, 13, 18 -> throw refusal("prisms", in);
      case 7, 14, 19 -> throw refusal("pyramids", in);
      default ->
          throw in.error(
              "element type "
                  + number
                  + " is not supported; use triangles or tetrahedra of order 1 to 5");
    };
  }

  private static IOException refusal(String shapes, MshInput in) {
    return in.error(
        shapes + " are not supported; use triangles or tetrahedra (mesh without Recombine)");
  }
}
