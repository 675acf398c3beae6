package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.krylov.space.Space;
import java.util.function.IntConsumer;

/** A fixed division of a level's rows among the threads. A small level stays in one part. */
final class RowRanges {
  private static final int LEAST_ROWS = 1500;

  private final Space space;
  private final int rows;
  private final int count;

  RowRanges(Space space, int rows) {
    this.space = space;
    this.rows = rows;
    count = Math.max(1, Math.min(space.threads(), rows / LEAST_ROWS));
  }

  int count() {
    return count;
  }

  /** Returns a part's first row, which is the end of the part before it. */
  int first(int part) {
    return (int) ((long) rows * part / count);
  }

  /** Returns a task that does the step for all parts at once, and allocates nothing. */
  Runnable task(IntConsumer step) {
    Space.Loop loop =
        (thread, from, to) -> {
          for (int part = from; part < to; part++) {
            step.accept(part);
          }
        };
    return () -> space.forRange(count, count > 1 ? Integer.MAX_VALUE : 0, loop);
  }
}
