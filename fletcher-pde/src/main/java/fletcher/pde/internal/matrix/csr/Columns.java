package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.halo.Halo;
import fletcher.pde.internal.halo.Shares;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The entries of a distributed vector that one rank reads: its own, numbered from 0, and after them
 * its ghosts, which other ranks own.
 */
public final class Columns {
  private final Shares shares;

  /** Global numbers, ascending, and so grouped by owner. */
  private final int[] ghosts;

  private final Halo halo;

  private Columns(Shares shares, int[] ghosts) {
    this.shares = shares;
    this.ghosts = ghosts;
    int[] neighbours = findNeighbours();
    int[][] received = new int[neighbours.length][];
    double[][] wanted = new double[neighbours.length][];
    for (int p = 0; p < neighbours.length; p++) {
      received[p] =
          IntStream.range(firstGhost(neighbours[p]), firstGhost(neighbours[p] + 1)).toArray();
      wanted[p] = Arrays.stream(received[p]).mapToDouble(k -> ghosts[k]).toArray();
    }
    int[][] none = new int[neighbours.length][0];
    int[][] sent =
        Arrays.stream(new Halo(shares.ranks(), neighbours, none, none).exchange(wanted))
            .map(list -> Arrays.stream(list).mapToInt(global -> local((int) global)).toArray())
            .toArray(int[][]::new);
    halo = new Halo(shares.ranks(), neighbours, sent, received);
  }

  /** Returns the columns that hold the given global numbers, which may repeat. Collective. */
  public static Columns around(Shares shares, IntStream globals) {
    return new Columns(
        shares, globals.filter(global -> !shares.owns(global)).sorted().distinct().toArray());
  }

  /** Returns the ranks that own this one's ghosts, or that have ghosts here. */
  private int[] findNeighbours() {
    Communicator ranks = shares.ranks();
    double[] owners =
        IntStream.range(0, ranks.size())
            .filter(rank -> firstGhost(rank) < firstGhost(rank + 1))
            .asDoubleStream()
            .toArray();
    Shares lists = Shares.of(ranks, owners.length);
    double[] allOwners = lists.gather(owners);
    return IntStream.range(0, ranks.size())
        .filter(
            rank ->
                firstGhost(rank) < firstGhost(rank + 1)
                    || Arrays.binarySearch(
                            allOwners, lists.first(rank), lists.first(rank + 1), ranks.rank())
                        >= 0)
        .toArray();
  }

  private int firstGhost(int rank) {
    int place = Arrays.binarySearch(ghosts, shares.first(rank));
    return place >= 0 ? place : -place - 1;
  }

  public Shares shares() {
    return shares;
  }

  public int owned() {
    return shares.owned();
  }

  public int ghosts() {
    return ghosts.length;
  }

  /** Returns the number of owned entries and ghosts. */
  public int size() {
    return owned() + ghosts.length;
  }

  public int global(int local) {
    return local < owned() ? shares.first() + local : ghosts[local - owned()];
  }

  int local(int global) {
    return shares.owns(global)
        ? global - shares.first()
        : owned() + Arrays.binarySearch(ghosts, global);
  }

  /** Returns the exchange, in which the ghosts count from 0. */
  public Halo halo() {
    return halo;
  }

  /** Returns the owned entries followed by their ghosts; without ghosts, the array itself. */
  public double[] extend(double[] x) {
    double[] extended = ghosts.length == 0 ? x : Arrays.copyOf(x, size());
    halo.fetch(x, 0, extended, owned());
    return extended;
  }

  /** Returns the local number of a rank's first ghost, or of the place where it would be. */
  int firstOf(int rank) {
    return owned() + firstGhost(rank);
  }
}
