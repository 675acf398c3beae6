package fletcher.pde.internal.halo;

import fletcher.krylov.space.Communicator;
import java.util.Arrays;

/** A global numbering in which each rank owns one range, in rank order. */
public final class Shares {
  private final Communicator ranks;
  private final int[] counts;
  private final int[] first;

  private Shares(Communicator ranks, int[] counts) {
    this.ranks = ranks;
    this.counts = counts;
    first = new int[counts.length + 1];
    for (int r = 0; r < counts.length; r++) {
      first[r + 1] = Math.addExact(first[r], counts[r]);
    }
  }

  /** Returns the numbering in which this rank owns so many entries. Collective. */
  public static Shares of(Communicator ranks, int owned) {
    double[] counts = new double[ranks.size()];
    counts[ranks.rank()] = owned;
    ranks.sum(counts, counts.length);
    return new Shares(ranks, Arrays.stream(counts).mapToInt(count -> (int) count).toArray());
  }

  public Communicator ranks() {
    return ranks;
  }

  public int owned() {
    return counts[ranks.rank()];
  }

  /** Returns the global number of this rank's first entry. */
  public int first() {
    return first(ranks.rank());
  }

  public int first(int rank) {
    return first[rank];
  }

  public int total() {
    return first[counts.length];
  }

  public boolean owns(int global) {
    return global >= first() && global < first() + owned();
  }

  /** Fills {@code all} with the entries of every rank. Collective. */
  public void gather(double[] mine, double[] all) {
    ranks.gatherAll(mine, counts, all);
  }

  /** Returns the entries of every rank. Collective. */
  public double[] gather(double[] mine) {
    double[] all = new double[total()];
    gather(mine, all);
    return all;
  }
}
