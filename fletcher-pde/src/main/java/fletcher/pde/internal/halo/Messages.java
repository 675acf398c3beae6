package fletcher.pde.internal.halo;

import fletcher.krylov.space.Communicator;
import java.util.Arrays;

/** Messages whose lengths the receivers do not know. */
public final class Messages {
  private Messages() {}

  /** Sends a message to each of some other ranks, which do the same, and returns theirs. */
  public static double[][] exchange(Communicator ranks, int[] others, double[][] messages) {
    double[][] theirs = new double[others.length][];
    if (others.length > 0) {
      double[][] lengths = new double[others.length][];
      Arrays.setAll(lengths, i -> new double[] {messages[i].length});
      double[][] theirLengths = new double[others.length][1];
      ranks.exchange(others, lengths, theirLengths);
      Arrays.setAll(theirs, i -> new double[(int) theirLengths[i][0]]);
      ranks.exchange(others, messages, theirs);
    }
    return theirs;
  }
}
