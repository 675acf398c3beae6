package fletcher.pde.internal.io.output;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.halo.Courier;
import java.io.IOException;
import java.util.List;

/**
 * Passes arrays to rank 0 in pieces of bounded size, array after array in the order of the ranks.
 * So one process writes one file, yet none holds a whole field or the whole mesh.
 */
final class Funnel {
  private static final int ROWS_AT_ONCE = 1 << 13;
  private static final double[] NOTHING = {};

  /** Writes the numbers of a row, such as a node or a cell, from an offset on. */
  interface Rows {
    void write(int row, double[] out, int offset);
  }

  /** This rank's rows of an array, each of {@code width} numbers. */
  record Part(int count, int width, Rows rows) {
    static Part of(double[] values) {
      return new Part(values.length, 1, (row, out, offset) -> out[offset] = values[row]);
    }
  }

  /** Is given the numbers of an array, a piece at a time. */
  interface Sink {
    void accept(double[] piece) throws IOException;
  }

  private final Communicator ranks;
  private final List<Part> parts;

  /** The rows of each array on each rank. */
  private final double[] counts;

  private int array;
  private int rank;
  private int done;

  /** Takes this rank's part of each array. Collective. */
  Funnel(Communicator ranks, List<Part> parts) {
    this.ranks = ranks;
    this.parts = parts;
    counts = new double[parts.size() * ranks.size()];
    for (int i = 0; i < parts.size(); i++) {
      counts[i * ranks.size() + ranks.rank()] = parts.get(i).count();
    }
    ranks.sum(counts, counts.length);
  }

  /** Passes on the next array, on rank 0. */
  void pour(Sink sink) throws IOException {
    for (int current = array; array == current; ) {
      sink.accept(next());
    }
  }

  private double[] next() {
    Part part = parts.get(array);
    int share = (int) counts[array * ranks.size() + rank];
    int count = Math.min(ROWS_AT_ONCE, share - done);
    double[] piece = NOTHING;
    if (rank == ranks.rank()) {
      piece = new double[count * part.width()];
      for (int i = 0; i < count; i++) {
        part.rows().write(done + i, piece, i * part.width());
      }
      if (rank != 0) {
        // Waiting for a request keeps the pieces from piling up in rank 0's MPI buffers.
        var first = new Courier(ranks, 0);
        first.take(1);
        first.put(piece);
      }
    } else if (ranks.rank() == 0) {
      var owner = new Courier(ranks, rank);
      owner.put(new double[1]);
      piece = owner.take(count * part.width());
    }
    done += count;
    if (done == share) {
      done = 0;
      rank = (rank + 1) % ranks.size();
      array += rank == 0 ? 1 : 0;
    }
    return piece;
  }

  /** Sends this rank's pieces; on rank 0, discards those that a failed write left. Collective. */
  void finish() {
    while (array < parts.size()) {
      next();
    }
  }
}
