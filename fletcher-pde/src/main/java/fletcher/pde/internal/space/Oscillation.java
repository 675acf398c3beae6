package fletcher.pde.internal.space;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.mesh.CellPairs;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.mesh.Sorted;
import fletcher.pde.internal.mesh.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.LongStream;

/**
 * Finds where nodal values zigzag. A <em>tooth</em> is an edge along which they rise steeply, with
 * a steep fall just before it and just after it in the same direction. A jump, a kink and a lone
 * peak have none.
 */
public final class Oscillation {
  /** An edge is steep if it spans this much of the range, which a picture shows clearly. */
  private static final double STEEP = 0.05;

  /** Differences below this fraction of the values are the solver's own error. */
  private static final double NOISE = 1e-5;

  /** The cosine of the greatest turn between two edges that counts as going on. */
  private static final double STRAIGHT = 0.7;

  /**
   * The ringing beside a jump in the data, or in a thin layer, lines a surface of the domain. So it
   * has about n^(1 − 1/d) teeth on n nodes, and only this many times as much counts as oscillation.
   */
  private static final double SURFACES = 3;

  private static final int FEW_TEETH = 8;

  private static final int CELLS_AT_ONCE = 1024;

  private final FunctionSpace space;
  private final LocalMesh mesh;
  private final double[] values;
  private final double steep;
  private final LongStream.Builder found = LongStream.builder();

  /** Each steep edge from either end, as one node in the high half and one in the low, sorted. */
  private final long[] edges;

  private Oscillation(FunctionSpace space, double[] values, double steep) {
    this.space = space;
    this.values = values;
    this.steep = steep;
    mesh = space.mesh();
    if (space.basis().isContinuous()) {
      offerNeighbouringNodes();
    } else {
      CellPairs.forEach(mesh, this::offer);
    }
    long[] once = Sorted.distinct(found.build().toArray());
    edges = Arrays.copyOf(once, 2 * once.length);
    for (int i = 0; i < once.length; i++) {
      edges[once.length + i] = Long.rotateLeft(once[i], Integer.SIZE);
    }
    Arrays.sort(edges);
  }

  /** Nodes of a quadratic cell are neighbours if their places share a corner. */
  private void offerNeighbouringNodes() {
    int[] places = space.basis().places(mesh.dimension() + 1);
    var nodes = new int[CELLS_AT_ONCE * places.length];
    for (int first = 0; first < mesh.cellCount(); first += CELLS_AT_ONCE) {
      int count = Math.min(CELLS_AT_ONCE, mesh.cellCount() - first);
      space.nodeMap().cellNodes(first, count, nodes);
      for (int i = 1; i < places.length; i++) {
        for (int j = 0; j < i; j++) {
          if (space.basis().degree() == 1 || (places[i] & places[j]) != 0) {
            offerAll(nodes, count * places.length, places.length, i, j);
          }
        }
      }
    }
  }

  private void offerAll(int[] nodes, int end, int width, int i, int j) {
    for (int cell = 0; cell < end; cell += width) {
      offer(nodes[cell + i], nodes[cell + j]);
    }
  }

  private void offer(int a, int b) {
    if (Math.abs(values[a] - values[b]) > steep) {
      found.add((long) Math.min(a, b) << 32 | Math.max(a, b));
    }
  }

  /**
   * Returns the top of the largest tooth, if there are many. Collective.
   *
   * @param values those at the local nodes, and 0 where the field does not live
   */
  public static Optional<double[]> find(FunctionSpace space, double[] values) {
    double[] ends = {Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY};
    double live = 0;
    for (int node = space.firstOwned(), end = node + space.ownedCount(); node < end; node++) {
      double value = values[node];
      if (value != 0) {
        ends[0] = -value > ends[0] ? -value : ends[0];
        ends[1] = value > ends[1] ? value : ends[1];
        live++;
      }
    }
    space.mesh().communicator().max(ends, ends.length);
    double range = ends[0] + ends[1];
    if (!(range > NOISE * Math.max(ends[0], ends[1]))) {
      return Optional.empty();
    }
    return new Oscillation(space, values, STEEP * range).largestTooth(live);
  }

  private Optional<double[]> largestTooth(double liveNodes) {
    double[] counts = {0, liveNodes};
    double largest = 0;
    int top = -1;
    for (long edge : edges) {
      int high = (int) (edge >> 32);
      int low = (int) edge;
      double rise = values[high] - values[low];
      if (space.owns(high) && rise > 0 && turnsBack(low, high) && turnsBack(high, low)) {
        counts[0]++;
        top = rise > largest ? high : top;
        largest = Math.max(largest, rise);
      }
    }
    mesh.communicator().sum(counts, counts.length);
    double surface = Math.pow(counts[1], 1 - 1.0 / mesh.dimension());
    if (counts[0] < Math.max(FEW_TEETH, SURFACES * surface)) {
      return Optional.empty();
    }
    Communicator ranks = mesh.communicator();
    double[] best = {largest};
    ranks.max(best, 1);
    best[0] = best[0] == largest ? ranks.rank() : -1;
    ranks.max(best, 1);
    var place = new double[mesh.dimension()];
    for (int axis = 0; best[0] == ranks.rank() && axis < place.length; axis++) {
      place[axis] = space.coordinate(top, axis);
    }
    ranks.sum(place, place.length);
    return Optional.of(place);
  }

  /** Returns whether a steep edge goes on from this one, with the opposite slope. */
  private boolean turnsBack(int from, int to) {
    double[] heading = direction(from, to);
    int at = Arrays.binarySearch(edges, (long) to << 32);
    for (int i = at < 0 ? -at - 1 : at; i < edges.length && edges[i] >> 32 == to; i++) {
      int next = (int) edges[i];
      if ((values[next] > values[to]) == (values[from] > values[to])
          && Vectors.dot(heading, direction(to, next)) > STRAIGHT) {
        return true;
      }
    }
    return false;
  }

  private double[] direction(int from, int to) {
    var edge = new double[mesh.dimension()];
    Arrays.setAll(edge, axis -> space.coordinate(to, axis) - space.coordinate(from, axis));
    return Vectors.unit(edge);
  }
}
