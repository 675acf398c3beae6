package fletcher.krylov.internal.mpi;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.locks.LockSupport;

/**
 * Tells a rank that waits in vain from one that waits long. A rank whose program has ended sends
 * each other rank the number of its collectives, and of the messages between the two. Whoever has
 * started more than that will never be answered; no clock is involved, so a slow machine ends no
 * sound job.
 */
public final class Farewells {
  private static final int TAG = 1;
  private static final long NAP_NANOS = 1_000_000;

  /** A farewell holds its sender, and its counts of collectives, receives and sends. */
  private static final int LENGTH = 4;

  private final MpiLibrary library;
  private final long[] sends;
  private final long[] receives;
  private final List<double[]> arrived = new ArrayList<>();
  private final double[] message = new double[LENGTH];
  private long collectives;

  public Farewells(MpiLibrary library) {
    this.library = library;
    sends = new long[library.size()];
    receives = new long[library.size()];
  }

  public void countCollective() {
    collectives++;
  }

  public void countSend(int rank) {
    sends[rank]++;
  }

  public void countReceive(int rank) {
    receives[rank]++;
  }

  /** Returns a rank that has ended without its part in something that this rank has started. */
  public OptionalInt missedRank() {
    collect();
    for (double[] farewell : arrived) {
      int rank = (int) farewell[0];
      if (collectives > farewell[1] || sends[rank] > farewell[2] || receives[rank] > farewell[3]) {
        return OptionalInt.of(rank);
      }
    }
    return OptionalInt.empty();
  }

  private void collect() {
    while (library.poll(TAG, message)) {
      arrived.add(message.clone());
    }
  }

  /** Says that this rank has ended, and waits until all have. */
  public void exchange() {
    DoubleBuffer buffer = library.buffer(LENGTH * sends.length);
    for (int rank = 0; rank < sends.length; rank++) {
      double[] counts = {
        library.rank(), (double) collectives, (double) receives[rank], (double) sends[rank]
      };
      buffer.put(LENGTH * rank, counts);
      library.startSend(LENGTH * rank, LENGTH, rank, TAG);
    }
    while (!library.allDone() || arrived.size() < sends.length) {
      collect();
      LockSupport.parkNanos(NAP_NANOS);
    }
  }
}
