package fletcher.pde.internal.halo;

import fletcher.krylov.space.Communicator;
import java.util.Arrays;

/**
 * Passes arrays and text between this rank and one other, which receives what was sent in the same
 * order. Long arrays go in pieces, so that no buffer grows with them.
 */
public final class Courier {
  private static final int PIECE = 1 << 16;
  private static final double[] NOTHING = {};

  private final Communicator ranks;
  private final int[] other;

  public Courier(Communicator ranks, int other) {
    this.ranks = ranks;
    this.other = new int[] {other};
  }

  public void send(double[] values) {
    put(new double[] {values.length});
    for (int from = 0; from < values.length; from += PIECE) {
      put(Arrays.copyOfRange(values, from, from + Math.min(PIECE, values.length - from)));
    }
  }

  public double[] receiveDoubles() {
    var values = new double[(int) take(1)[0]];
    for (int from = 0; from < values.length; from += PIECE) {
      double[] piece = take(Math.min(PIECE, values.length - from));
      System.arraycopy(piece, 0, values, from, piece.length);
    }
    return values;
  }

  public void send(int... values) {
    put(new double[] {values.length});
    for (int from = 0; from < values.length; from += PIECE) {
      var piece = new double[Math.min(PIECE, values.length - from)];
      for (int i = 0; i < piece.length; i++) {
        piece[i] = values[from + i];
      }
      put(piece);
    }
  }

  public int[] receiveInts() {
    var values = new int[(int) take(1)[0]];
    for (int from = 0; from < values.length; from += PIECE) {
      double[] piece = take(Math.min(PIECE, values.length - from));
      for (int i = 0; i < piece.length; i++) {
        values[from + i] = (int) piece[i];
      }
    }
    return values;
  }

  public void send(String text) {
    send(text.codePoints().toArray());
  }

  public String receiveText() {
    int[] codePoints = receiveInts();
    return new String(codePoints, 0, codePoints.length);
  }

  /** Sends values whose number the other rank knows. */
  public void put(double[] values) {
    ranks.exchange(other, new double[][] {values}, new double[][] {NOTHING});
  }

  /** Receives so many values. */
  public double[] take(int count) {
    var values = new double[count];
    ranks.exchange(other, new double[][] {NOTHING}, new double[][] {values});
    return values;
  }
}
