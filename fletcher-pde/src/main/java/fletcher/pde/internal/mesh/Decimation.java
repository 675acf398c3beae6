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

  private static final int NONE = -1;

  private final Triangulation mesh;
  private final int dimension;
  private final int width;
  private final double[] coordinates;

  /** The corners of each cell, in positive orientation. */
  private final int[] cells;

  private final boolean[] removed;
  private final boolean[] staying;

  /** The cells around each node at the start. Only a node that stays gains others. */
  private final int[] start;

  private final int[] around;
  private final int[] triedFor;
  private int remaining;

  private Decimation(Triangulation mesh) {
    this.mesh = mesh;
    dimension = mesh.dimension();
    width = dimension + 1;
    coordinates = mesh.coordinates();
    cells = mesh.corners().clone();
    remaining = cells.length / width;
    removed = new boolean[remaining];
    staying = new boolean[mesh.nodeCount()];
    triedFor = new int[staying.length];
    Arrays.fill(triedFor, NONE);
    Buckets places = Buckets.of(cells, 0, 1, staying.length);
    start = places.start();
    around = places.items();
    turnPlacesIntoCells();
    orient();
  }

  private void turnPlacesIntoCells() {
    for (int i = 0; i < around.length; i++) {
      around[i] /= width;
    }
  }

  private void orient() {
    for (int first = 0; first < cells.length; first += width) {
      if (Simplex.determinant(dimension, coordinates, cells, first) < 0) {
        cells[first] = cells[first + 1];
        cells[first + 1] = mesh.corners()[first];
      }
    }
  }

  /** Returns a mesh with about a quarter of the cells in 2D, or nothing if too many must stay. */
  static Optional<Triangulation> of(Triangulation mesh) {
    return new Decimation(mesh).run();
  }

  private Optional<Triangulation> run() {
    keepShapes();
    keepIndependentSet();
    moveTheOthers();
    return remaining > LARGEST_SHARE * mesh.cellCount()
        ? Optional.empty()
        : Optional.of(draft().buildCoarser(mesh));
  }

  private void keepShapes() {
    keep(mesh.boundary());
    mesh.boundaryNames().forEach(name -> keep(mesh.boundary(name)));
    for (String name : mesh.regionNames()) {
      if (mesh.region(name).cardinality() < remaining) {
        keepEdge(mesh.region(name));
      }
    }
  }

  private void keep(Facets facets) {
    for (int node : facets.nodes(dimension, mesh.corners())) {
      staying[node] = true;
    }
  }

  /** A node is on a region's edge if the region has some of its cells, and not all. */
  private void keepEdge(BitSet region) {
    var inside = new int[staying.length];
    for (int cell = region.nextSetBit(0); cell >= 0; cell = region.nextSetBit(cell + 1)) {
      for (int k = cell * width; k < (cell + 1) * width; k++) {
        inside[cells[k]]++;
      }
    }
    for (int node = 0; node < inside.length; node++) {
      staying[node] |= inside[node] > 0 && inside[node] < start[node + 1] - start[node];
    }
  }

  private void keepIndependentSet() {
    for (int node = 0; node < staying.length; node++) {
      staying[node] |= !touchesStaying(node);
    }
  }

  private boolean touchesStaying(int node) {
    for (int i = start[node]; i < start[node + 1]; i++) {
      for (int k = 0; k < width; k++) {
        if (staying[cells[around[i] * width + k]]) {
          return true;
        }
      }
    }
    return false;
  }

  private void moveTheOthers() {
    for (int node = 0; node < staying.length; node++) {
      int target = staying[node] ? NONE : bestTarget(node);
      if (target == NONE) {
        staying[node] = true;
      } else {
        move(node, target);
      }
    }
  }

  private int bestTarget(int node) {
    int best = NONE;
    double bestQuality = dimension == 3 ? FLATTEST_TETRAHEDRON : FLATTEST_TRIANGLE;
    for (int i = start[node + 1] - 1; i >= start[node]; i--) {
      for (int k = 0; k < width && !removed[around[i]]; k++) {
        int target = cells[around[i] * width + k];
        if (staying[target] && triedFor[target] != node) {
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
    for (int i = start[node]; i < start[node + 1] && worst > floor; i++) {
      int place = survivingPlace(around[i], node, target);
      if (place != NONE) {
        cells[place] = target;
        worst = Math.min(worst, quality(around[i] * width));
        cells[place] = node;
      }
    }
    return worst;
  }

  private void move(int node, int target) {
    for (int i = start[node]; i < start[node + 1]; i++) {
      int place = survivingPlace(around[i], node, target);
      if (place != NONE) {
        cells[place] = target;
      } else if (!removed[around[i]]) {
        removed[around[i]] = true;
        remaining--;
      }
    }
  }

  /** Returns where a node is among the corners, unless the cell is gone after its move. */
  private int survivingPlace(int cell, int node, int target) {
    boolean gone = removed[cell];
    int place = NONE;
    for (int k = cell * width; k < (cell + 1) * width; k++) {
      gone |= cells[k] == target;
      place = cells[k] == node ? k : place;
    }
    return gone ? NONE : place;
  }

  /** Returns the signed size over the root-mean-square edge to the power of the dimension. */
  private double quality(int first) {
    double size = Simplex.determinant(dimension, coordinates, cells, first);
    if (dimension == 1) {
      return Math.signum(size);
    }
    double squares = square(first, 0, 1) + square(first, 0, 2) + square(first, 1, 2);
    if (dimension == 2) {
      return 3 * size / squares;
    }
    double mean = (squares + square(first, 0, 3) + square(first, 1, 3) + square(first, 2, 3)) / 6;
    return size / (mean * Math.sqrt(mean));
  }

  /** Returns the squared length of an edge of a triangle or a tetrahedron. */
  private double square(int first, int from, int to) {
    int a = cells[first + from] * dimension;
    int b = cells[first + to] * dimension;
    double x = coordinates[b] - coordinates[a];
    double y = coordinates[b + 1] - coordinates[a + 1];
    double z = dimension == 3 ? coordinates[b + 2] - coordinates[a + 2] : 0;
    return x * x + y * y + z * z;
  }

  private Draft draft() {
    var oldCell = new int[remaining];
    var coarse = new int[remaining * width];
    for (int cell = 0, count = 0; cell < removed.length; cell++) {
      if (!removed[cell]) {
        System.arraycopy(cells, cell * width, coarse, count * width, width);
        oldCell[count++] = cell;
      }
    }
    var draft = new Draft(dimension, coordinates, coarse);
    for (String name : mesh.regionNames()) {
      draft.addRegion(name, Selection.among(mesh.region(name), oldCell));
    }
    for (String name : mesh.boundaryNames()) {
      draft.addBoundary(name, mesh.boundary(name).nodes(dimension, mesh.corners()));
    }
    return draft;
  }
}
