package fletcher.pde.internal.space;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.mesh.Box;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.mesh.Slab;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Evaluates a P1 function on a box at the nodes of a slab inside it. A node's cube and its place in
 * the cube come from one table for each axis, so nothing is searched or divided per node.
 */
final class GridRemeshing implements UnaryOperator<double[]> {
  private final Slab from;
  private final Box source;

  /** For each axis and local index, the source cube's index times the stride, and the fraction. */
  private final int[][] offsets = {{0}, {0}, {0}};

  private final double[][] fractions = {{0}, {0}, {0}};

  GridRemeshing(Slab from, Slab target) {
    this.from = from;
    source = from.geometry();
    Box box = target.geometry();
    for (int axis = 0; axis < box.dimension(); axis++) {
      boolean last = axis == box.dimension() - 1;
      int first = last ? target.firstLayer() : 0;
      int count = last ? target.layerCount() : box.nodes(axis);
      offsets[axis] = new int[count];
      fractions[axis] = new double[count];
      for (int i = 0; i < count; i++) {
        double t = (box.position(axis, first + i) - source.lower(axis)) / source.spacing(axis);
        int cube = Math.min((int) t, source.cells(axis) - 1);
        offsets[axis][i] = cube * source.stride(axis);
        fractions[axis][i] = Math.min(1, t - cube);
      }
    }
  }

  static boolean covers(Box source, Box target) {
    return IntStream.range(0, source.dimension())
        .allMatch(a -> source.lower(a) <= target.lower(a) && target.upper(a) <= source.upper(a));
  }

  /** Each rank fetches only the layers of the source that it reads. Collective. */
  @Override
  public double[] apply(double[] values) {
    if (from.communicator().size() == 1) {
      return evaluate(values, 0);
    }
    int axis = source.dimension() - 1;
    int first = offsets[axis][0];
    int end = offsets[axis][offsets[axis].length - 1] + 2 * source.stride(axis);
    return evaluate(fetch(from, values, first, end), first);
  }

  private double[] evaluate(double[] window, int first) {
    var result = new double[offsets[0].length * offsets[1].length * offsets[2].length];
    int node = 0;
    for (int k = 0; k < offsets[2].length; k++) {
      for (int j = 0; j < offsets[1].length; j++) {
        line(
            window,
            offsets[1][j] + offsets[2][k] - first,
            fractions[1][j],
            fractions[2][k],
            result,
            node);
        node += offsets[0].length;
      }
    }
    return result;
  }

  /**
   * A point's cell walks the axes in descending order of its fractions; x comes 1st, 2nd or 3rd.
   */
  private void line(double[] v, int start, double y, double z, double[] out, int node) {
    double high = Math.max(y, z);
    double low = Math.min(y, z);
    int one = source.stride(y >= z ? 1 : 2);
    int both = source.stride(1) + source.stride(2);
    for (int i = 0; i < offsets[0].length; i++) {
      int c = start + offsets[0][i];
      double x = fractions[0][i];
      double sum;
      if (x >= high) {
        sum = term(1 - x, v, c) + term(x - high, v, c + 1) + term(high - low, v, c + 1 + one);
      } else if (x >= low) {
        sum = term(1 - high, v, c) + term(high - x, v, c + one) + term(x - low, v, c + 1 + one);
      } else {
        sum = term(1 - high, v, c) + term(high - low, v, c + one) + term(low - x, v, c + both);
      }
      out[node + i] = sum + term(Math.min(x, low), v, c + 1 + both);
    }
  }

  /** A corner of weight 0 is not read: it may be infinite, like an absent bound, or not exist. */
  private static double term(double weight, double[] values, int node) {
    return weight > 0 ? weight * values[node] : 0;
  }

  /** Returns the values at the global nodes from first up to end, sent by their owners. */
  private static double[] fetch(LocalMesh mesh, double[] values, int first, int end) {
    Communicator ranks = mesh.communicator();
    int rank = ranks.rank();
    var wanted = new double[2 * ranks.size()];
    wanted[2 * rank] = first;
    wanted[2 * rank + 1] = end;
    ranks.sum(wanted, wanted.length);

    int ownedStart = mesh.firstGlobalNode(rank);
    int shift = mesh.firstOwned() - ownedStart;
    var send = new double[ranks.size()][];
    var receive = new double[ranks.size()][];
    for (int r = 0; r < ranks.size(); r++) {
      int from = Math.max((int) wanted[2 * r], ownedStart);
      int to = Math.min((int) wanted[2 * r + 1], ownedStart + mesh.ownedCount());
      send[r] = from < to ? Arrays.copyOfRange(values, from + shift, to + shift) : new double[0];
      int count =
          Math.min(end, mesh.firstGlobalNode(r + 1)) - Math.max(first, mesh.firstGlobalNode(r));
      receive[r] = r == rank ? send[r] : new double[Math.max(0, count)];
    }
    int[] partners =
        IntStream.range(0, ranks.size())
            .filter(r -> r != rank && send[r].length + receive[r].length > 0)
            .toArray();
    ranks.exchange(
        partners,
        Arrays.stream(partners).mapToObj(r -> send[r]).toArray(double[][]::new),
        Arrays.stream(partners).mapToObj(r -> receive[r]).toArray(double[][]::new));
    var window = new double[Arrays.stream(receive).mapToInt(part -> part.length).sum()];
    for (int r = 0, at = 0; r < receive.length; at += receive[r++].length) {
      System.arraycopy(receive[r], 0, window, at, receive[r].length);
    }
    return window;
  }
}
