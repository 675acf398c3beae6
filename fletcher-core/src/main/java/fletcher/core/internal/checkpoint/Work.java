package fletcher.core.internal.checkpoint;

import fletcher.core.run.Iteration;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What a solve has done so far, for a resumed one to count on from.
 *
 * @param counts evaluations, Hv, Av, Aᵀv, preconditioner applications and state solves
 * @param seconds the wall time, with that of coarser problems
 */
public record Work(long[] counts, double seconds, List<Iteration> history) {
  private static final int COUNTS = 6;
  private static final int PER_LINE = 11;

  /** A kind's place here is its number in a file, so new ones go last. */
  private static final List<Iteration.Kind> KINDS =
      List.of(
          Iteration.Kind.START,
          Iteration.Kind.STATE_SOLVE,
          Iteration.Kind.RESTORATION,
          Iteration.Kind.ACCEPTED,
          Iteration.Kind.REJECTED);

  public static Work none() {
    return new Work(new long[COUNTS], 0, List.of());
  }

  /** Returns whether so many numbers can be a record of work. */
  static boolean isLength(int length) {
    return length > COUNTS && (length - COUNTS - 1) % PER_LINE == 0;
  }

  /** Returns the counts, the seconds, and the components of each {@link HistoryLine} in order. */
  double[] toNumbers() {
    var numbers = DoubleBuffer.allocate(COUNTS + 1 + PER_LINE * history.size());
    numbers.put(Arrays.stream(counts).asDoubleStream().toArray()).put(seconds);
    for (Iteration line : history) {
      numbers.put(KINDS.indexOf(line.kind())).put(line.level()).put(line.number());
      numbers.put(line.objective()).put(line.primal()).put(line.dual());
      numbers.put(line.penalty()).put(line.regularization()).put(line.radius());
      numbers.put((double) line.adjointProducts()).put(line.seconds());
    }
    return numbers.array();
  }

  static Work of(double[] numbers) {
    var history = new ArrayList<Iteration>();
    for (int i = COUNTS + 1; i < numbers.length; i += PER_LINE) {
      history.add(
          new HistoryLine(
              KINDS.get((int) numbers[i]),
              (int) numbers[i + 1],
              (int) numbers[i + 2],
              numbers[i + 3],
              numbers[i + 4],
              numbers[i + 5],
              numbers[i + 6],
              numbers[i + 7],
              numbers[i + 8],
              (long) numbers[i + 9],
              numbers[i + 10]));
    }
    long[] counts = Arrays.stream(numbers, 0, COUNTS).mapToLong(count -> (long) count).toArray();
    return new Work(counts, numbers[COUNTS], history);
  }
}
