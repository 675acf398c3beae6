package fletcher.pde.internal.halo;

import fletcher.krylov.space.Communicator;
import java.util.BitSet;

/** Copies values from owned nodes to their ghosts on neighbouring ranks. Not thread-safe. */
public final class Halo {
  private final Communicator communicator;
  private final int[] neighbours;
  private final int[][] sent;
  private final int[][] received;
  private final double[][] outgoing;
  private final double[][] incoming;

  /**
   * Keeps the arrays. The values at {@code sent[i]} go to rank {@code neighbours[i]}, and its
   * values arrive at {@code received[i]}.
   */
  public Halo(Communicator communicator, int[] neighbours, int[][] sent, int[][] received) {
    this.communicator = communicator;
    this.neighbours = neighbours;
    this.sent = sent;
    this.received = received;
    outgoing = new double[neighbours.length][];
    incoming = new double[neighbours.length][];
    for (int i = 0; i < neighbours.length; i++) {
      outgoing[i] = new double[sent[i].length];
      incoming[i] = new double[received[i].length];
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

  /** Returns the ghosts that neighbour i owns, in ascending order. */
  public int[] received(int i) {
    return received[i].clone();
  }

  /** Fills the ghosts of a vector over the local nodes. Collective; allocates nothing. */
  public void update(double[] values) {
    for (int i = 0; i < neighbours.length; i++) {
      for (int k = 0; k < sent[i].length; k++) {
        outgoing[i][k] = values[sent[i][k]];
      }
    }
    exchange();
    for (int i = 0; i < neighbours.length; i++) {
      for (int k = 0; k < received[i].length; k++) {
        values[received[i][k]] = incoming[i][k];
      }
    }
  }

  /** Puts each ghost in the set exactly if its owner has it there. Collective. */
  public void update(BitSet nodes) {
    for (int i = 0; i < neighbours.length; i++) {
      for (int k = 0; k < sent[i].length; k++) {
        outgoing[i][k] = nodes.get(sent[i][k]) ? 1 : 0;
      }
    }
    exchange();
    for (int i = 0; i < neighbours.length; i++) {
      for (int k = 0; k < received[i].length; k++) {
        nodes.set(received[i][k], incoming[i][k] != 0);
      }
    }
  }

  private void exchange() {
    if (neighbours.length > 0) {
      communicator.exchange(neighbours, outgoing, incoming);
    }
  }
}
