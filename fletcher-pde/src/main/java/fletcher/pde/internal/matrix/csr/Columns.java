package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.halo.Shares;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The entries of a distributed vector that one rank reads: its own, numbered from 0, and after them
 * its ghosts, which other ranks own. It has message buffers, so one thread uses it at a time.
 */
public final class Columns {
  private final Shares shares;

  /** Global numbers, ascending, and so grouped by owner. */
  private final int[] ghosts;

  private final int[] neighbours;

  /** For each neighbour, the owned entries that are its ghosts. */
  private final int[][] exported;

  private final double[][] ownedBuffers;
  private final double[][] ghostBuffers;

  private Columns(Shares shares, int[] ghosts) {
    this.shares = shares;
    this.ghosts = ghosts;
    neighbours = findNeighbours();
    ghostBuffers = new double[neighbours.length][];
    for (int p = 0; p < neighbours.length; p++) {
      ghostBuffers[p] =
          Arrays.stream(ghosts, firstGhost(neighbours[p]), firstGhost(neighbours[p] + 1))
              .asDoubleStream()
              .toArray();
    }
    ownedBuffers = exchange(ghostBuffers);
    exported = new int[neighbours.length][];
    for (int p = 0; p < neighbours.length; p++) {
      exported[p] =
          Arrays.stream(ownedBuffers[p])
              .mapToInt(global -> (int) global - shares.first())
              .toArray();
    }
  }

  /** Returns the halo that holds the given global numbers, which may repeat. Collective. */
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

  int global(int local) {
    return local < owned() ? shares.first() + local : ghosts[local - owned()];
  }

  int local(int global) {
    return shares.owns(global)
        ? global - shares.first()
        : owned() + Arrays.binarySearch(ghosts, global);
  }

  /** Reads the vector at {@code x[offset]}, and writes its ghosts at {@code out[outOffset]}. */
  public void fetch(double[] x, int offset, double[] out, int outOffset) {
    if (neighbours.length == 0) {
      return;
    }
    for (int p = 0; p < neighbours.length; p++) {
      for (int k = 0; k < exported[p].length; k++) {
        ownedBuffers[p][k] = x[offset + exported[p][k]];
      }
    }
    shares.ranks().exchange(neighbours, ownedBuffers, ghostBuffers);
    int next = outOffset;
    for (double[] buffer : ghostBuffers) {
      for (double value : buffer) {
        out[next++] = value;
      }
    }
  }

  /** Returns the owned entries followed by their ghosts; without ghosts, the array itself. */
  public double[] extend(double[] x) {
    double[] extended = ghosts.length == 0 ? x : Arrays.copyOf(x, size());
    fetch(x, 0, extended, owned());
    return extended;
  }

  int neighbourCount() {
    return neighbours.length;
  }

  int[] exportedTo(int neighbour) {
    return exported[neighbour];
  }

  /** Returns the local number of a neighbour's first entry, or with the next rank, its end. */
  int firstOf(int neighbour) {
    return neighbour == neighbours.length ? size() : owned() + firstGhost(neighbours[neighbour]);
  }

  /** Sends a message of any length to each neighbour, and returns theirs. */
  double[][] exchange(double[][] messages) {
    double[][] received = new double[neighbours.length][];
    if (neighbours.length > 0) {
      double[][] lengths = new double[neighbours.length][];
      Arrays.setAll(lengths, p -> new double[] {messages[p].length});
      double[][] theirLengths = new double[neighbours.length][1];
      shares.ranks().exchange(neighbours, lengths, theirLengths);
      Arrays.setAll(received, p -> new double[(int) theirLengths[p][0]]);
      shares.ranks().exchange(neighbours, messages, received);
    }
    return received;
  }
}
