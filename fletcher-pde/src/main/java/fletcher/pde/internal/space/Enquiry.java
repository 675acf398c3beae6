package fletcher.pde.internal.space;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.halo.Messages;
import fletcher.pde.internal.mesh.CellFinder;
import fletcher.pde.internal.mesh.LocalMesh;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Reads functions at points that may lie in any rank's cells. A point is sent to the ranks whose
 * shares have it in their bounding box, and the one with the lowest cell around it supplies it.
 */
final class Enquiry {
  private final Communicator ranks;
  private final int dimension;

  /** The ranks that this one asks or is asked by, which may include itself. */
  private final int[] partners;

  /** The points that are sent to each partner. */
  private final int[][] asked;

  /** Each partner's points here. */
  private final Places[] served;

  /** For each point, the partner that supplies it, or -1. */
  private final int[] supplier;

  /** Takes this rank's points. Collective. */
  Enquiry(FunctionSpace space, CellFinder finder, int count, Places.Positions points) {
    LocalMesh mesh = space.mesh();
    ranks = mesh.communicator();
    dimension = mesh.dimension();
    double[][] shares = gather(bounds(mesh.nodeCount(), mesh::coordinate, mesh.geometry().slack()));
    double[][] wanted = gather(bounds(count, points, 0));
    int me = ranks.rank();
    partners =
        IntStream.range(0, ranks.size())
            .filter(r -> meet(wanted[me], shares[r]) || meet(wanted[r], shares[me]))
            .toArray();
    asked = new int[partners.length][];
    var questions = new double[partners.length][];
    for (int p = 0; p < partners.length; p++) {
      double[] box = shares[partners[p]];
      int[] inside = IntStream.range(0, count).filter(i -> holds(box, points, i)).toArray();
      asked[p] = inside;
      questions[p] = new double[inside.length * dimension];
      Arrays.setAll(questions[p], i -> points.coordinate(inside[i / dimension], i % dimension));
    }
    served =
        Arrays.stream(exchange(questions))
            .map(
                x ->
                    new Places(space, finder, x.length / dimension, (i, a) -> x[i * dimension + a]))
            .toArray(Places[]::new);
    supplier = new int[count];
    choose(exchange(Arrays.stream(served).map(Places::globalCells).toArray(double[][]::new)));
  }

  /** Returns the lower and the upper end along each axis. */
  private double[] bounds(int count, Places.Positions points, double margin) {
    var box = new double[2 * dimension];
    for (int axis = 0; axis < dimension; axis++) {
      double least = Double.POSITIVE_INFINITY;
      double most = Double.NEGATIVE_INFINITY;
      for (int i = 0; i < count; i++) {
        double x = points.coordinate(i, axis);
        least = x < least ? x : least;
        most = x > most ? x : most;
      }
      box[2 * axis] = least - margin;
      box[2 * axis + 1] = most + margin;
    }
    return box;
  }

  private double[][] gather(double[] box) {
    var counts = new int[ranks.size()];
    Arrays.fill(counts, box.length);
    var all = new double[counts.length * box.length];
    ranks.gatherAll(box, counts, all);
    var boxes = new double[counts.length][];
    Arrays.setAll(boxes, r -> Arrays.copyOfRange(all, r * box.length, (r + 1) * box.length));
    return boxes;
  }

  private boolean meet(double[] a, double[] b) {
    return IntStream.range(0, dimension)
        .allMatch(axis -> a[2 * axis] <= b[2 * axis + 1] && b[2 * axis] <= a[2 * axis + 1]);
  }

  private boolean holds(double[] box, Places.Positions points, int point) {
    boolean holds = true;
    for (int axis = 0; axis < dimension; axis++) {
      double x = points.coordinate(point, axis);
      holds &= x >= box[2 * axis] && x <= box[2 * axis + 1];
    }
    return holds;
  }

  private void choose(double[][] cells) {
    var lowest = new double[supplier.length];
    Arrays.fill(lowest, Double.POSITIVE_INFINITY);
    Arrays.fill(supplier, -1);
    for (int p = 0; p < partners.length; p++) {
      for (int k = 0; k < asked[p].length; k++) {
        if (cells[p][k] < lowest[asked[p][k]]) {
          lowest[asked[p][k]] = cells[p][k];
          supplier[asked[p][k]] = p;
        }
      }
    }
  }

  /** Sends a message of any length to each partner, and returns theirs. */
  private double[][] exchange(double[][] messages) {
    int[] others =
        IntStream.range(0, partners.length).filter(p -> partners[p] != ranks.rank()).toArray();
    double[][] received =
        Messages.exchange(
            ranks,
            Arrays.stream(others).map(p -> partners[p]).toArray(),
            Arrays.stream(others).mapToObj(p -> messages[p]).toArray(double[][]::new));
    double[][] theirs = messages.clone();
    for (int i = 0; i < others.length; i++) {
      theirs[others[i]] = received[i];
    }
    return theirs;
  }

  /** Returns the first point that lies in no cell of any rank, or -1. */
  int firstUnanswered() {
    return IntStream.range(0, supplier.length).filter(i -> supplier[i] < 0).findFirst().orElse(-1);
  }

  /** Returns a function's value at each point. Collective. */
  double[] valuesOf(double[] values) {
    double[][] answers =
        exchange(Arrays.stream(served).map(at -> at.valuesOf(values)).toArray(double[][]::new));
    var result = new double[supplier.length];
    for (int p = 0; p < partners.length; p++) {
      for (int k = 0; k < asked[p].length; k++) {
        if (supplier[asked[p][k]] == p) {
          result[asked[p][k]] = answers[p][k];
        }
      }
    }
    return result;
  }
}
