package fletcher.pde.internal.operator;

import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.form.Program;
import fletcher.pde.internal.mesh.Facets;
import fletcher.pde.internal.mesh.LocalMesh;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;

/** Cells or facets of any mesh, with a list of nodes for each corner. */
final class SimplexBatch extends Batch {
  private final LocalMesh mesh;
  private final int[] cells;
  private final int[][] nodes;
  private final int lowest;
  private final int highest;

  private SimplexBatch(
      LocalMesh mesh, int first, int count, IntUnaryOperator cellOf, IntBinaryOperator cornerOf) {
    this.mesh = mesh;
    cells = new int[count];
    nodes = new int[mesh.dimension() + 1][count];
    int low = Integer.MAX_VALUE;
    int high = 0;
    for (int i = 0; i < count; i++) {
      cells[i] = cellOf.applyAsInt(first + i);
      for (int k = 0; k < nodes.length; k++) {
        nodes[k][i] = mesh.corner(cells[i], cornerOf.applyAsInt(first + i, k));
        low = Math.min(low, nodes[k][i]);
        high = Math.max(high, nodes[k][i]);
      }
    }
    lowest = low;
    highest = high;
  }

  static List<Batch> ofCells(LocalMesh mesh) {
    return cut(mesh, mesh.cellCount(), cell -> cell, (cell, k) -> k);
  }

  /** A facet's unit is its cell, with the corner off the facet last. */
  static List<Batch> ofFacets(LocalMesh mesh, Facets facets) {
    return cut(
        mesh,
        facets.count(),
        facets::cell,
        (facet, k) -> k < mesh.dimension() ? facets.cellCorner(facet, k) : facets.opposite(facet));
  }

  private static List<Batch> cut(
      LocalMesh mesh, int size, IntUnaryOperator cellOf, IntBinaryOperator cornerOf) {
    int firstOwned = 0;
    while (firstOwned < size && cellOf.applyAsInt(firstOwned) < mesh.firstOwnedCell()) {
      firstOwned++;
    }
    List<Batch> batches = new ArrayList<>();
    for (int first = 0; first < size; ) {
      int count = Math.min(Program.WIDTH, (first < firstOwned ? firstOwned : size) - first);
      batches.add(new SimplexBatch(mesh, first, count, cellOf, cornerOf));
      first += count;
    }
    return batches;
  }

  @Override
  int count() {
    return cells.length;
  }

  @Override
  boolean isOwned() {
    return cells[0] >= mesh.firstOwnedCell();
  }

  @Override
  int lowestVertex() {
    return lowest;
  }

  @Override
  int highestVertex() {
    return highest;
  }

  @Override
  int[] findNodes(Site site) {
    if (site.space().basis() == LinearBasis.P1) {
      return nodes[Integer.numberOfTrailingZeros(site.place())];
    }
    var found = new int[cells.length];
    Arrays.setAll(found, i -> site.space().nodeAt(cells[i], placeInCell(i, site.place())));
    return found;
  }

  /** A facet's unit has its cell's corners in another order. */
  private int placeInCell(int unit, int place) {
    int inCell = 0;
    for (int k = 0; k < nodes.length; k++) {
      for (int corner = 0; ((place >> k) & 1) == 1 && corner < nodes.length; corner++) {
        inCell |= mesh.corner(cells[unit], corner) == nodes[k][unit] ? 1 << corner : 0;
      }
    }
    return inCell;
  }

  @Override
  void position(int corner, int axis, double[] out) {
    int[] at = nodes[corner];
    for (int i = 0; i < at.length; i++) {
      out[i] = mesh.coordinate(at[i], axis);
    }
  }

  @Override
  void membership(int cell, BitSet members, double[] out) {
    for (int i = 0; i < cells.length; i++) {
      out[i] = members.get(cells[i]) ? 1 : 0;
    }
  }
}
