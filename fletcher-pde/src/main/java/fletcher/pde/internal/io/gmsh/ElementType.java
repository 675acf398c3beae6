package fletcher.pde.internal.io.gmsh;

import java.io.IOException;

/** One of Gmsh's elements of order 1 to 5. Its corners are its first nodes. */
record ElementType(Shape shape, int nodeCount) {
  /** For each shape, pairs of Gmsh's number for a type and its count of nodes. */
  private static final int[][] TYPES = {
    {15, 1},
    {1, 2, 8, 3, 26, 4, 27, 5, 28, 6},
    {2, 3, 9, 6, 20, 9, 21, 10, 22, 12, 23, 15, 24, 15, 25, 21},
    {3, 4, 16, 8, 10, 9, 39, 12, 36, 16, 40, 16, 41, 20, 37, 25, 38, 36},
    {4, 4, 11, 10, 137, 16, 29, 20, 32, 22, 33, 28, 30, 35, 31, 56},
    {7, 5, 19, 13, 14, 14, 125, 21, 126, 29, 118, 30, 127, 37, 119, 55, 120, 91},
    {6, 6, 18, 15, 13, 18, 111, 24, 112, 33, 90, 40, 113, 42, 91, 75, 106, 126},
    {5, 8, 17, 20, 12, 27, 99, 32, 100, 44, 101, 56, 92, 64, 93, 125, 94, 216}
  };

  /** Returns the type with Gmsh's number. */
  static ElementType of(long number, MshInput in) throws IOException {
    for (int shape = 0; shape < TYPES.length; shape++) {
      for (int i = 0; i < TYPES[shape].length; i += 2) {
        if (TYPES[shape][i] == number) {
          return new ElementType(Shape.ALL.get(shape), TYPES[shape][i + 1]);
        }
      }
    }
    throw in.error("element type " + number + " is not supported; use cells of order 1 to 5");
  }
}
