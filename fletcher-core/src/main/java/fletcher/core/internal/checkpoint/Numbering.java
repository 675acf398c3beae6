package fletcher.core.internal.checkpoint;

import fletcher.core.problem.Problem;
import fletcher.krylov.space.Communicator;
import fletcher.krylov.space.Space;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.IntToLongFunction;

/** Moves a distributed vector to or from its global order, one short piece at a time. */
final class Numbering {
  static final int PIECE = 1 << 15;

  /** Takes or fills the next piece. It is called on every rank. */
  @FunctionalInterface
  interface Pieces {
    void next(double[] piece, int size) throws IOException;
  }

  private final Communicator ranks;
  private final IntToLongFunction global;
  private final long total;

  /** The local entries grouped by piece, and where each group starts. */
  private final int[] entries;

  private final int[] starts;

  static Numbering ofVariables(Problem problem, Space space) {
    return new Numbering(problem, space, 0, problem.variables());
  }

  static Numbering ofConstraints(Problem problem, Space space) {
    return new Numbering(problem, space, problem.variables(), problem.constraints());
  }

  private Numbering(Problem problem, Space space, int offset, int size) {
    ranks = space.communicator();
    double[] sizes = new double[ranks.size()];
    sizes[ranks.rank()] = size;
    ranks.sum(sizes, sizes.length);
    total = (long) Arrays.stream(sizes).sum();
    long first = (long) Arrays.stream(sizes, 0, ranks.rank()).sum();
    long[] given = problem.globalIndices().orElse(null);
    int expected = problem.variables() + problem.constraints();
    if (space.any(given != null && given.length != expected)) {
      throw new IllegalArgumentException("globalIndices must have length n + m on every rank");
    }
    global = given == null ? i -> first + i : i -> given[offset + i];

    starts = new int[(int) (total / PIECE) + 2];
    boolean outside = false;
    for (int i = 0; i < size && !outside; i++) {
      long index = global.applyAsLong(i);
      outside = index < 0 || index >= total;
      if (!outside) {
        starts[(int) (index / PIECE) + 1]++;
      }
    }
    if (space.any(outside)) {
      throw new IllegalArgumentException("globalIndices has an entry outside 0 to " + (total - 1));
    }
    for (int k = 1; k < starts.length; k++) {
      starts[k] += starts[k - 1];
    }
    entries = new int[size];
    int[] next = starts.clone();
    for (int i = 0; i < size; i++) {
      entries[next[(int) (global.applyAsLong(i) / PIECE)]++] = i;
    }
  }

  /** Hands the whole vector to {@code sink}. */
  void gather(double[] local, Pieces sink) throws IOException {
    double[] piece = new double[PIECE + 1];
    for (int p = 0; (long) p * PIECE < total; p++) {
      int size = sizeOf(p);
      // Adding −0 changes no value, not even the sign of a zero.
      Arrays.fill(piece, -0.0);
      for (int k = starts[p]; k < starts[p + 1]; k++) {
        int place = placeOf(entries[k]);
        piece[place] = local[entries[k]];
        piece[size] += place + 1;
      }
      ranks.sum(piece, size + 1);
      if (piece[size] != size * (size + 1.0) / 2) {
        throw new IllegalArgumentException("globalIndices gives the same place to two entries");
      }
      sink.next(piece, size);
    }
  }

  /** Fills this rank's slice from a source that writes each piece on one rank only. */
  void scatter(Pieces source, double[] local) throws IOException {
    double[] piece = new double[PIECE];
    for (int p = 0; (long) p * PIECE < total; p++) {
      Arrays.fill(piece, -0.0);
      source.next(piece, sizeOf(p));
      ranks.sum(piece, sizeOf(p));
      for (int k = starts[p]; k < starts[p + 1]; k++) {
        local[entries[k]] = piece[placeOf(entries[k])];
      }
    }
  }

  private int sizeOf(int piece) {
    return (int) Math.min(PIECE, total - (long) piece * PIECE);
  }

  private int placeOf(int entry) {
    return (int) (global.applyAsLong(entry) % PIECE);
  }
}
