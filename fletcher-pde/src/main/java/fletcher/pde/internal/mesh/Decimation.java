package fletcher.pde.internal.mesh;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;

/**
 * Makes a coarser triangulation of the same domain, by moving nodes onto their neighbours.
 *
 * <p>Nodes on the boundary, on a named boundary or between regions stay, so every name keeps its
 * exact shape. So does an independent set of the others. Each remaining node moves onto the staying
 * neighbour that leaves the best cells, unless all such moves would fold or flatten a cell.
 */
final class Decimation {
  /** A coarser mesh must have at most this share of the cells, or it is not worth solving on. */
  private static final double LARGEST_SHARE = 0.5;

  // The least quality of a new cell. A regular triangle has 0.87, and a regular tetrahedron 0.71.
  private static final double FLATTEST_TRIANGLE = 0.15;
  private static final double FLATTEST_TETRAHEDRON = 0.02;

  private static final int END = -1;

  private final Triangulation mesh;
  private final int dimension;
  private final int width;
  private final double[] coordinates;

  /** The corners of each cell, in positive orientation. */
  private final int[] cells;

  private final BitSet removed = new BitSet();
  private final BitSet staying = new BitSet();

  // For each node, a linked list of its places in the cells.
  private final int[] firstPlace;
  private final int[] nextPlace;

  private final int[] triedFor;
  private final double[] corners;

  private Decimation(Triangulation mesh) {
    this.mesh = mesh;
    dimension = mesh.dimension();
    width = dimension + 1;
    coordinates = new double[mesh.nodeCount() * dimension];
    Arrays.setAll(coordinates, i -> mesh.coordinate(i / dimension, i % dimension));
    corners = new double[width * dimension];
    cells = mesh.corners().clone();
    for (int first = 0; first < cells.length; first += width) {
      if (quality(first / width) < 0) {
        cells[first] = cells[first + 1];
        cells[first + 1] = mesh.corners()[first];
      }
    }
    firstPlace = new int[mesh.nodeCount()];
    Arrays.fill(firstPlace, END);
    triedFor = firstPlace.clone();
    nextPlace = new int[cells.length];
    for (int place = 0; place < cells.length; place++) {
      nextPlace[place] = firstPlace[cells[place]];
      firstPlace[cells[place]] = place;
    }
  }

  /** Returns a mesh with about a quarter of the cells in 2D, or nothing if too many must stay. */
  static Optional<Triangulation> of(Triangulation mesh) {
    return new Decimation(mesh).run();
  }

  private Optional<Triangulation> run() {
    keepShapes();
    keepIndependentSet();
    for (int node = staying.nextClearBit(0);
        node < mesh.nodeCount();
        node = staying.nextClearBit(node + 1)) {
      int target = bestTarget(node);
      if (target == END) {
        staying.set(node);
      } else {
        move(node, target);
      }
    }
    return mesh.cellCount() - removed.cardinality() > LARGEST_SHARE * mesh.cellCount()
        ? Optional.empty()
        : Optional.of(draft().build(false, notice -> {}));
  }

  private void keepShapes() {
    Arrays.stream(nodesOf(mesh.boundary())).forEach(staying::set);
    for (String name : mesh.boundaryNames()) {
      Arrays.stream(nodesOf(mesh.boundary(name))).forEach(staying::set);
    }
    for (String name : mesh.regionNames()) {
      BitSet region = mesh.region(name);
      var inside = new BitSet();
      var outside = new BitSet();
      for (int place = 0; place < cells.length; place++) {
        (region.get(place / width) ? inside : outside).set(cells[place]);
      }
      inside.and(outside);
      staying.or(inside);
    }
  }

  private int[] nodesOf(Facets facets) {
    var nodes = new int[facets.count() * dimension];
    Arrays.setAll(
        nodes,
        i ->
            mesh.corner(
                facets.cell(i / dimension), facets.cellCorner(i / dimension, i % dimension)));
    return nodes;
  }

  private void keepIndependentSet() {
    for (int node = 0; node < firstPlace.length; node++) {
      if (!touchesStaying(node)) {
        staying.set(node);
      }
    }
  }

  private boolean touchesStaying(int node) {
    for (int place = firstPlace[node]; place != END; place = nextPlace[place]) {
      int first = place - place % width;
      for (int k = first; k < first + width; k++) {
        if (staying.get(cells[k])) {
          return true;
        }
      }
    }
    return false;
  }

  private int bestTarget(int node) {
    int best = END;
    double bestQuality = dimension == 3 ? FLATTEST_TETRAHEDRON : FLATTEST_TRIANGLE;
    for (int place = firstPlace[node]; place != END; place = nextPlace[place]) {
      int first = place - place % width;
      for (int k = first; k < first + width && !removed.get(place / width); k++) {
        int target = cells[k];
        if (staying.get(target) && triedFor[target] != node) {
          triedFor[target] = node;
          double quality = worstAfterMove(node, target, bestQuality);
          if (quality > bestQuality) {
            best = target;
            bestQuality = quality;
          }
        }
      }
    }
    return best;
  }

  /** Returns the least quality of the cells that a move would leave, or one below the floor. */
  private double worstAfterMove(int node, int target, double floor) {
    double worst = Double.POSITIVE_INFINITY;
    for (int place = firstPlace[node]; place != END && worst > floor; place = nextPlace[place]) {
      int cell = place / width;
      if (!removed.get(cell) && !hasCorner(cell, target)) {
        cells[place] = target;
        worst = Math.min(worst, quality(cell));
        cells[place] = node;
      }
    }
    return worst;
  }

  private void move(int node, int target) {
    for (int place = firstPlace[node]; place != END; place = nextPlace[place]) {
      if (hasCorner(place / width, target)) {
        removed.set(place / width);
      } else if (!removed.get(place / width)) {
        cells[place] = target;
      }
    }
  }

  private boolean hasCorner(int cell, int node) {
    for (int k = cell * width; k < (cell + 1) * width; k++) {
      if (cells[k] == node) {
        return true;
      }
    }
    return false;
  }

  /** Returns the signed size over the root-mean-square edge to the power of the dimension. */
  private double quality(int cell) {
    Simplex.gather(dimension, coordinates, cells, cell, corners);
    double squares = 0;
    for (int j = dimension; j < corners.length; j++) {
      for (int i = j - dimension; i >= 0; i -= dimension) {
        squares += (corners[j] - corners[i]) * (corners[j] - corners[i]);
      }
    }
    double mean = 2 * squares / (dimension * width);
    double scale = dimension == 2 ? mean : Math.sqrt(mean) * (dimension == 3 ? mean : 1);
    return Simplex.determinant(dimension, corners) / scale;
  }

  private Draft draft() {
    var kept = new BitSet();
    kept.set(0, cells.length / width);
    kept.andNot(removed);
    int[] oldCell = kept.stream().toArray();
    var coarse = new int[oldCell.length * width];
    Arrays.setAll(coarse, i -> cells[oldCell[i / width] * width + i % width]);
    var draft = new Draft(dimension, coordinates, coarse);
    for (String name : mesh.regionNames()) {
      BitSet region = mesh.region(name);
      var members = new BitSet();
      for (int cell = 0; cell < oldCell.length; cell++) {
        members.set(cell, region.get(oldCell[cell]));
      }
      draft.addRegion(name, members);
    }
    for (String name : mesh.boundaryNames()) {
      draft.addBoundary(name, nodesOf(mesh.boundary(name)));
    }
    return draft;
  }
}
