package fletcher.pde.internal.halo;

import fletcher.krylov.space.Communicator;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntUnaryOperator;

/**
 * Copies owned values to their ghosts on neighbouring ranks, for meshes, layouts, matrices and
 * grids alike. It has message buffers, so one thread uses it at a time.
 */
public final class Halo {
  private final Communicator communicator;
  private final int[] neighbours;
  private final int[][] sent;
  private final int[][] received;
  private final double[][] ownedValues;
  private final double[][] ghostValues;

  /**
   * Keeps the arrays. The values at {@code sent[i]} go to rank {@code neighbours[i]}, and its
   * values arrive at {@code received[i]}.
   */
  public Halo(Communicator communicator, int[] neighbours, int[][] sent, int[][] received) {
    this.communicator = communicator;
    this.neighbours = neighbours;
    this.sent = sent;
    this.received = received;
    ownedValues = new double[neighbours.length][];
    ghostValues = new double[neighbours.length][];
    for (int i = 0; i < neighbours.length; i++) {
      ownedValues[i] = new double[sent[i].length];
      ghostValues[i] = new double[received[i].length];
    }
  }

  /** Returns the ranks that own a ghost of this one, in ascending order. */
  public int[] neighbours() {
    return neighbours.clone();
  }

  /** Returns the owned nodes that are ghosts of neighbour i, in ascending order. */
  public int[] sent(int i) {
    return sent[i].clone();
  }

  /** Returns the exchange for other numbers, which drops the places that map to −1. */
  public Halo renumbered(IntUnaryOperator ofSent, IntUnaryOperator ofReceived) {
    return new Halo(communicator, neighbours, map(sent, ofSent), map(received, ofReceived));
  }

  private static int[][] map(int[][] lists, IntUnaryOperator number) {
    return Arrays.stream(lists)
        .map(list -> Arrays.stream(list).map(number).filter(place -> place >= 0).toArray())
        .toArray(int[][]::new);
  }

  /** Fills the ghosts of a vector that holds the owned values too. Collective. */
  public void update(double[] values) {
    fetch(values, 0, values, 0);
  }

  /** Puts each ghost in the set exactly if its owner has it there. Collective. */
  public void update(BitSet nodes) {
    for (int i = 0; i < neighbours.length; i++) {
      for (int k = 0; k < sent[i].length; k++) {
        ownedValues[i][k] = nodes.get(sent[i][k]) ? 1 : 0;
      }
    }
    swap(ownedValues, ghostValues);
    for (int i = 0; i < neighbours.length; i++) {
      for (int k = 0; k < received[i].length; k++) {
        nodes.set(received[i][k], ghostValues[i][k] != 0);
      }
    }
  }

  /** Fills the ghosts from their owners. Places count from the offsets. Collective. */
  public void fetch(double[] owned, int ownedOffset, double[] ghosts, int ghostOffset) {
    pack(owned, ownedOffset, sent, ownedValues);
    swap(ownedValues, ghostValues);
    for (int i = 0; i < neighbours.length; i++) {
      for (int k = 0; k < received[i].length; k++) {
        ghosts[ghostOffset + received[i][k]] = ghostValues[i][k];
      }
    }
  }

  /** Adds the ghosts to their owners: the transpose of {@link #fetch}. Collective. */
  public void addToOwners(double[] owned, int ownedOffset, double[] ghosts, int ghostOffset) {
    pack(ghosts, ghostOffset, received, ghostValues);
    swap(ghostValues, ownedValues);
    for (int i = 0; i < neighbours.length; i++) {
      for (int k = 0; k < sent[i].length; k++) {
        owned[ownedOffset + sent[i][k]] += ownedValues[i][k];
      }
    }
  }

  /** Sends a message of any length to each neighbour, and returns theirs. Collective. */
  public double[][] exchange(double[][] messages) {
    return Messages.exchange(communicator, neighbours, messages);
  }

  private static void pack(double[] values, int offset, int[][] places, double[][] buffers) {
    for (int i = 0; i < places.length; i++) {
      for (int k = 0; k < places[i].length; k++) {
        buffers[i][k] = values[offset + places[i][k]];
      }
    }
  }

  private void swap(double[][] mine, double[][] theirs) {
    if (neighbours.length > 0) {
      communicator.exchange(neighbours, mine, theirs);
    }
  }
}
