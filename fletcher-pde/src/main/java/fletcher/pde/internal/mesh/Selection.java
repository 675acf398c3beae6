package fletcher.pde.internal.mesh;

import java.util.BitSet;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Picks cells and facets by a test of their centres. */
final class Selection {
  private static final int NO_CORNER = -1;

  private Selection() {}

  static BitSet cells(LocalMesh mesh, Predicate<double[]> test) {
    var cells = new BitSet(mesh.cellCount());
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      cells.set(cell, test.test(centre(mesh, cell, NO_CORNER)));
    }
    return cells;
  }

  /** Returns the places in a list whose cells are in a set. */
  static BitSet among(BitSet members, int[] cells) {
    var words = new long[cells.length / Long.SIZE + 1];
    for (int i = 0; i < cells.length; i++) {
      words[i / Long.SIZE] |= members.get(cells[i]) ? 1L << i : 0;
    }
    return BitSet.valueOf(words);
  }

  static Facets facets(LocalMesh mesh, Predicate<double[]> test) {
    Facets all = mesh.boundary();
    return new Facets(
        IntStream.range(0, all.count())
            .filter(facet -> test.test(centre(mesh, all.cell(facet), all.opposite(facet))))
            .mapToLong(all::codeOf));
  }

  /** Averages offsets from one corner, so a coordinate that all corners share comes out exactly. */
  private static double[] centre(LocalMesh mesh, int cell, int skipped) {
    int dimension = mesh.dimension();
    int count = skipped == NO_CORNER ? dimension + 1 : dimension;
    var centre = new double[dimension];
    for (int axis = 0; axis < dimension; axis++) {
      double origin = mesh.coordinate(mesh.corner(cell, skipped == 0 ? 1 : 0), axis);
      double sum = 0;
      for (int k = 0; k <= dimension; k++) {
        sum += k == skipped ? 0 : mesh.coordinate(mesh.corner(cell, k), axis) - origin;
      }
      centre[axis] = origin + sum / count;
    }
    return centre;
  }
}
