package fletcher.pde.internal.mesh;

import fletcher.krylov.space.Communicator;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Carries a piecewise-linear function from one mesh to another of the same domain. */
public final class Interpolation {
  private final LocalMesh from;
  private final Weights weights;

  /**
   * Prepares the evaluation at the local nodes of another mesh, finer or coarser. Collective.
   *
   * @throws IllegalArgumentException on every rank, if a node is outside {@code from}
   */
  public Interpolation(LocalMesh from, LocalMesh to) {
    if (from.dimension() != to.dimension()) {
      throw new IllegalArgumentException(
          "a function on a "
              + from.dimension()
              + "D mesh cannot be used on a "
              + to.dimension()
              + "D mesh");
    }
    this.from = from;
    weights =
        from.geometry() instanceof Box box
                && to instanceof Slab slab
                && GridWeights.covers(box, slab.geometry())
            ? new GridWeights(box, slab)
            : new LocatedWeights(from.geometry(), to);
  }

  /** Interpolates just one function. Collective. */
  public static double[] apply(LocalMesh from, double[] values, LocalMesh to) {
    return new Interpolation(from, to).apply(values);
  }

  /**
   * Returns a function at the target's local nodes, ghosts included. Collective.
   *
   * @param values the function at the source's local nodes; its ghosts are not read
   */
  public double[] apply(double[] values) {
    if (from.communicator().size() == 1) {
      return weights.apply(values, 0);
    }
    int first = weights.first();
    return weights.apply(fetch(from, values, first, weights.end()), first);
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
    return Arrays.stream(receive).flatMapToDouble(Arrays::stream).toArray();
  }
}
