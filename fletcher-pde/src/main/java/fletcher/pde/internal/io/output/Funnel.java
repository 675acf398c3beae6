package fletcher.pde.internal.io.output;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.halo.Shares;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * Passes fields to rank 0 in pieces of bounded size, field after field in the order of the nodes.
 * So one process writes one file, yet none holds a whole field.
 */
final class Funnel {
  private static final int PIECE = 1 << 16;
  private static final double[] NOTHING = {};

  private final Communicator ranks;
  private final List<Shares> shares;
  private final List<double[]> fields;
  private int field;
  private int rank;
  private int done;

  /** Takes this rank's part of each field. Collective. */
  Funnel(Communicator ranks, List<double[]> fields) {
    this.ranks = ranks;
    shares = fields.stream().map(part -> Shares.of(ranks, part.length)).toList();
    this.fields = fields;
  }

  /** Writes the next field on rank 0. */
  void pour(PackedArray out) throws IOException {
    for (int current = field; field == current; ) {
      for (double value : next()) {
        out.next().putDouble(value);
      }
    }
  }

  private double[] next() {
    int share = shares.get(field).first(rank + 1) - shares.get(field).first(rank);
    int count = Math.min(PIECE, share - done);
    double[] piece = NOTHING;
    if (rank == ranks.rank()) {
      piece = Arrays.copyOfRange(fields.get(field), done, done + count);
      if (rank != 0) {
        // Waiting for a request keeps the pieces from piling up in rank 0's MPI buffers.
        exchange(0, NOTHING, new double[1]);
        exchange(0, piece, NOTHING);
      }
    } else if (ranks.rank() == 0) {
      piece = new double[count];
      exchange(rank, new double[1], NOTHING);
      exchange(rank, NOTHING, piece);
    }
    done += count;
    if (done == share) {
      done = 0;
      rank = (rank + 1) % ranks.size();
      field += rank == 0 ? 1 : 0;
    }
    return piece;
  }

  private void exchange(int other, double[] send, double[] receive) {
    ranks.exchange(new int[] {other}, new double[][] {send}, new double[][] {receive});
  }

  /** Sends this rank's pieces; on rank 0, discards those that a failed write left. Collective. */
  void finish() {
    while (field < fields.size()) {
      next();
    }
  }
}
